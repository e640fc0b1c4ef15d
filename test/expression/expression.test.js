const { inspect } = require('node:util');
const f = require('fockspace/expression');
const { termTable, termText } = require('../../dist/expression/term-table');
const { expectError } = require('../support/errors');
const { phase, range } = require('../support/systems');

const { a, aDag, c, cDag, constant, Expression, hc, Indices, Monomial, n, product, spin, sum, Sx, Sy, Sz } =
  f;
const added = (...values) => values.reduce((total, x) => total.add(n(0).mul(x)), constant(0));

describe('cancellation', () => {
  test('small terms stay', () => {
    expect(String(n(0).mul(1e-20).mul(n(1)).add(1))).toBe('1 + 1e-20*cDag(0)*cDag(1)*c(1)*c(0)');
    expect(added(1, -1, 1e-20).equals(n(0).mul(1e-20))).toBe(true);
    expect(added(3e-300, -1e-300).size).toBe(1);
    expect(added(1 + 1e-14, -1).size).toBe(1);
    expect(added({ re: 1, im: 1e-20 }, 1).isComplex).toBe(true);
  });

  test.each([1, 1e-30, 1e30])('what is left of rounding goes, in units of %d', (unit) => {
    const inUnits = (...values) => added(...values.map((x) => x * unit));
    expect(inUnits(0.1, 0.2, -0.3).size).toBe(0);
    expect(inUnits(1, 0.001, -1, -0.001).size).toBe(0);
    expect(inUnits(...Array(1000).fill(0.1), -100).size).toBe(0);
  });

  test('phases cancel, and so do imaginary parts', () => {
    for (const count of [2, 3, 7])
      expect(added(...range(count).map((k) => phase((2 * Math.PI * k) / count))).size).toBe(0);
    expect(product([phase(0.3), phase(0.4), n(0), phase(-0.7)]).isComplex).toBe(false);
    expect(
      Sx(0)
        .mul(Sx(1))
        .add(Sy(0).mul(Sy(1)))
        .toString(),
    ).toBe('0.5*Sp(0)*Sm(1) + 0.5*Sm(0)*Sp(1)');
  });

  test('a long recurrence keeps its terms', () => {
    let [before, now] = [n(0), n(0).mul(Math.cos(0.3))];
    for (let k = 1; k < 500; k++) [before, now] = [now, now.mul(2 * Math.cos(0.3)).sub(before)];
    expect(now.equals(n(0).mul(Math.cos(150)), { tolerance: 1e-11 })).toBe(true);
    [before, now] = [n(0), n(0).mul(0.3)];
    for (let k = 0; k < 600; k++) [before, now] = [now, now.sub(before)];
    expect(now.equals(n(0).mul(0.3), { tolerance: 1e-12 })).toBe(true);
  });

  test('a term that underflows goes with its mode', () => {
    expect(termTable(n(0).mul(1e-200).add(n(1)).mul(1e-200)).generators.map(String)).toEqual([
      'cDag(1)',
      'c(1)',
    ]);
  });

  test('overflow is an error of the call that causes it', () => {
    const huge = n(0).mul(1e308);
    expectError(() => huge.add(huge), 'NOT_FINITE', /overflow/);
    expectError(() => huge.mul(10), 'NOT_FINITE');
    expectError(() => huge.mul({ re: 0, im: 1 }).mul(huge.mul({ re: 1, im: 1 })), 'NOT_FINITE');
    expectError(() => a(0).pow(200).mul(aDag(0).pow(200)), 'NOT_FINITE');
    expect(huge.sub(huge).size).toBe(0);
  });
});

describe('where pycommute goes wrong', () => {
  test('spins of different sizes are independent, in either order', () => {
    expect(String(Sz(0).mul(spin(1).Sz(0)))).toBe('Sz(0)*spin(1).Sz(0)');
    expect(String(spin(1).Sz(0).mul(Sz(0)))).toBe('Sz(0)*spin(1).Sz(0)');
  });

  test('transform moves between real and complex, and equality looks at values', () => {
    const imaginary = n(0).transform((_, z) => ({ re: 0, im: z.re }));
    expect(imaginary.isComplex).toBe(true);
    expect(imaginary.transform((_, z) => z.im).equals(n(0))).toBe(true);
    expect(n(0).mul({ re: 1, im: 0 }).equals(n(0))).toBe(true);
    expect(
      String(
        n(0)
          .add(3)
          .transform((m, z) => (m.length ? 0 : z)),
      ),
    ).toBe('3');
  });

  test.each([0, -1, 0.7, NaN, '1'])('spin %p is refused', (size) => {
    expectError(() => spin(size), 'INVALID_ARGUMENT', /0\.5, 1, 1\.5/);
    expectError(() => f.makeSpin(size, 0, 0), 'INVALID_ARGUMENT');
  });

  test('NaN is refused', () => {
    for (const work of [
      () => constant(NaN),
      () => n(0).mul({ re: 0, im: NaN }),
      () => n(0).add(Infinity),
      () => n(0).transform(() => NaN),
    ]) {
      expectError(work, 'NOT_FINITE');
    }
  });

  test("text keeps every digit, tells 1 from '1' and has no -0", () => {
    expect(
      String(
        c(1)
          .mul(1 / 3)
          .add(c('1').mul({ re: -0, im: 0.5 })),
      ),
    ).toBe("0.5i*c('1') + 0.3333333333333333*c(1)");
    expect([...Sy(0).neg()][0][1]).toEqual({ re: 0, im: 0.5 });
  });
});

test('bad operands are refused', () => {
  const mistakes = [
    () => c(0.5),
    () => c(undefined),
    () => c([0, 1]),
    () => n(0).mul(hc),
    () => n(0).add('1'),
    () => n(0).pow(-1),
    () => n(0).pow(1e9),
    () => sum(n(0), n(1)),
    () => sum(3),
    () => product([null]),
    () => constant(),
    () => new Monomial([n(0)]),
    () => new Expression(1, 'c'),
    () => n(0).equals(n(0), { tolerance: -1 }),
    () => f.makeSpin(f.SpinComponent.Z, 7),
    () => f.makeFermion(0, 'up'),
  ];
  for (const work of mistakes) expectError(work, 'INVALID_ARGUMENT');
  expectError(() => n(0).equals(n(0), { tol: 1 }), 'UNKNOWN_OPTION', /tolerance/);
});

test('hc, pow and equals', () => {
  expect(String(cDag(0).mul({ re: 1, im: 2 }).sub(hc))).toBe('(1 + 2i)*cDag(0) + (-1 + 2i)*c(0)');
  expect([0, 1, 2, 10000].map((k) => String(n(0).pow(k)))).toEqual(['1', ...Array(3).fill('cDag(0)*c(0)')]);
  expect(String(a(0).add(aDag(0)).pow(2))).toBe('1 + aDag(0)^2 + 2*aDag(0)*a(0) + a(0)^2');
  expect(n(0).add(c(5).mul(1e-9)).equals(n(0))).toBe(false);
  expect(n(0).equals(n(0).add(c(5).mul(1e-9)), { tolerance: 1e-8 })).toBe(true);
  expect(n(0).equals(n(1))).toBe(false);
  expect([sum([]).equals(0), product([]).equals(1), new Expression().size]).toEqual([true, true, 0]);
  expect(
    String(
      sum(
        range(16).map((k) =>
          aDag(k % 4)
            .mul(a(k % 4))
            .mul(-3),
        ),
      ),
    ),
  ).toMatch(/^(-12\*aDag\(\d\)\*a\(\d\))( - 12\*\S+){3}$/);
});

test('indices sort by length, then integers first, then by UTF-8 bytes', () => {
  const ascending = [
    [],
    [-2],
    [2],
    [10],
    ['10'],
    ['2'],
    ['B'],
    ['a'],
    ['\uffff'],
    ['😀'],
    [0, 'dn'],
    [0, 'up'],
  ];
  const sorted = ascending
    .toReversed()
    .map((list) => new Indices(...list))
    .sort((x, y) => x.compare(y));
  expect(sorted.map((list) => list.indices)).toEqual(ascending);
  expect(c(-0).equals(c(0))).toBe(true);
});

test('a Monomial stays as it was written', () => {
  const [x, y, z] = [f.makeFermion(false, 0), f.makeFermion(true, 0), f.makeBoson(true, 1)];
  const m = new Monomial([x, y]).mul(z).mul(new Monomial([z]));
  expect([String(m), m.length, m.isOrdered, m.at(-1), m.includes(f.makeBoson(true, 1))]).toEqual([
    'c(0)*cDag(0)*aDag(1)^2',
    4,
    false,
    z,
    true,
  ]);
  expect(m.swapGenerators(0, 1).isOrdered).toBe(true);
  expect(
    m
      .slice(0, 2)
      .reversed()
      .equals(new Monomial([y, x])),
  ).toBe(true);
  expect([m.compare(m.slice(1)), m.swapGenerators(0, 1).compare(m), m.compare(m)]).toEqual([1, -1, 0]);
  expectError(() => m.swapGenerators(0, 4), 'INVALID_ARGUMENT');
});

test('LaTeX keeps labels as text', () => {
  const e = f.op`1e-20 - cDag(0, 'up') aDag()^2 + (1 - 2i) spin(3/2).Sp(${'\\a_{$%'})`;
  expect(e.toLatex()).toBe(
    String.raw`1 \times 10^{-20} + (1 - 2i)\, S^{(3/2)+}_{\text{\textbackslash{}a\_\{\$\%}} - c^{\dagger}_{0,\uparrow} (a^{\dagger})^{2}`,
  );
});

test('JSON has a version, and faults are named', () => {
  const json = n(0).toJSON();
  expect(json).toEqual({
    format: 'fockspace/expression',
    version: 1,
    generators: [
      { type: 'cDag', indices: [0] },
      { type: 'c', indices: [0] },
    ],
    terms: [{ coefficient: 1, factors: [0, 1] }],
  });
  expect(Expression.fromJSON(`\ufeff${JSON.stringify(json)}\r\n`).equals(n(0))).toBe(true);
  expectError(() => Expression.fromJSON({ ...json, version: 2 }), 'INVALID_ARGUMENT', /version 2.*Upgrade/);
  expectError(
    () => Expression.fromJSON({ ...json, terms: [{ coefficient: 1, factors: [2] }] }),
    'INVALID_ARGUMENT',
    /terms\[0\]/,
  );
  expectError(
    () => Expression.fromJSON({ ...json, generators: [null] }),
    'INVALID_ARGUMENT',
    /generators\[0\]/,
  );
  expectError(() => Expression.fromJSON(null), 'INVALID_ARGUMENT');
  expectError(() => Expression.fromJSON('{'), 'PARSE_ERROR');
});

test('the console shows the start of a long expression', () => {
  expect(inspect(Sz(0).neg())).toBe('Expression(-Sz(0))');
  expect(inspect(sum(range(500).map((i) => Sz(i))))).toMatch(
    /^Expression\(Sz\(0\) .{20,80} 500 terms in all\)$/,
  );
});

test('the term table lists only what occurs', () => {
  const e = f.op`2 + 3i Sz(0) c(1) + cDag(4) + n(9) - n(9)`;
  const { generators, offsets, factors, coefficients } = termTable(e);
  expect(generators.map(String)).toEqual(['cDag(4)', 'c(1)', 'Sz(0)']);
  expect([offsets, factors, coefficients].map((array) => [...array])).toEqual([
    [0, 0, 1, 3],
    [0, 1, 2],
    [2, 0, 1, 0, 0, 3],
  ]);
  expect(termText(e, 2)).toBe('3i*c(1)*Sz(0)');
});
