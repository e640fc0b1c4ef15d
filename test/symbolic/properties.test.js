const fc = require('fast-check');
const { HilbertSpace, LOperator, makeMatrix, sum: numericalSum, Expression } = require('fockspace');
const S = require('fockspace/symbolic');
const { applyToState, distance, parameterValue } = require('./reference');
const { a, aDag, expectSame, f, fDag, γ, minus, plus, x, y, z } = require('./support');

const { normalForm, product, substitute, sumOver } = S;
const [[c, cDag], [d, dDag]] = S.fermionGroup(['c', 'd']);
const [h, hDag] = S.fermionOps('h');
const [μ, ν] = S.majoranaGroup(['μ', 'ν'], { square: 0.5 });

const FAMILIES = {
  bosons: [a, aDag],
  fermions: [f, fDag],
  'a group': [c, cDag, d, dDag],
  'commuting fermions': [f, fDag, h, hDag, c, γ],
  'Pauli operators': [x, y, z],
  'ladder operators': [minus, plus],
  Majoranas: [γ],
  'a Majorana group': [μ, ν, γ],
  'all kinds': [a, aDag, f, fDag, x, y, z, minus, plus, γ],
};
const SIZE = 3;
const SYMBOLS = ['i', 'j', 'k'];

/** A term as a function of the names of its symbols, so that it can be built again with others. */
function termBuilders(factories, { maxLength = 6, indices = [0, 1, ...SYMBOLS, ...SYMBOLS] } = {}) {
  const index = fc.constantFrom(...indices);
  const operator = fc.tuple(
    fc.constantFrom(...factories),
    fc.oneof({ weight: 6, arbitrary: fc.tuple(index) }, fc.tuple(index, index)),
  );
  const scalars = [
    (i, j) => S.param('g', i, j),
    (i, j) => S.param('g', i, j).conj(),
    (i) => S.realParam('ω', i),
    S.delta,
  ];
  const scalar = fc.tuple(fc.constantFrom(...scalars), fc.tuple(index, index));
  return fc
    .tuple(
      fc.array(operator, { minLength: 2, maxLength, size: 'max' }),
      fc.array(scalar, { maxLength: 2 }),
      fc.shuffledSubarray(SYMBOLS),
    )
    .map(
      ([operators, numbers, summed]) =>
        (order = summed) =>
          sumOver(
            order === 'reversed' ? summed.toReversed() : order,
            product([...numbers, ...operators].map(([make, slots]) => make(...slots))),
          ),
    );
}

const terms = (...args) => termBuilders(...args).map((build) => build());
const values = fc.record(Object.fromEntries(SYMBOLS.map((symbol) => [symbol, fc.nat(SIZE - 1)])));
const parameters = { g: (...indices) => parameterValue('g', indices), ω: (i) => parameterValue('ω', [i]) };
const check = (numRuns, ...parts) => fc.assert(fc.property(...parts), { seed: 8, numRuns });

const MODES = [...'afcdhστγμν'].flatMap((name) =>
  ['0', '1', '2', '0,1', '1,1'].map((slots) => `${name}(${slots})`),
);
const states = fc
  .array(fc.nat(3), { minLength: MODES.length, maxLength: MODES.length })
  .map((counts) =>
    Object.fromEntries(MODES.map((mode, k) => [mode, mode[0] === 'a' ? counts[k] : counts[k] % 2])),
  );

describe.each(Object.entries(FAMILIES))('%s', (_, factories) => {
  test('the normal form acts on states as the expression does', () => {
    check(40, terms(factories), values, states, (e, symbols, state) => {
      const [before, after] = [e, normalForm(e)].map((form) => applyToState(form, state, SIZE, symbols));
      expect(distance(before, after)).toBeLessThan(1e-10);
    });
  });

  test('the numerical expression is the same before and after', () => {
    check(15, terms(factories, { maxLength: 4, indices: [0, 'i', 'j', 'k'] }), values, (e, indices) => {
      const bounded = Object.fromEntries(SYMBOLS.map((symbol) => [symbol, indices[symbol] % 2]));
      const [before, after] = S.toExpression([e, normalForm(e)], { ranges: 2, indices: bounded, parameters });
      expect(after.equals(before, { tolerance: 1e-12 })).toBe(true);
    });
  });

  test('the form does not depend on the route, nor on the numbering of the sums', () => {
    const builders = termBuilders(factories, { maxLength: 3 });
    check(20, builders, builders, (first, second) => {
      const direct = normalForm(first().mul(second()));
      expectSame(normalForm(first('reversed')).mul(normalForm(second('reversed'))), direct);
      expect(normalForm(direct).equals(direct)).toBe(true);
      expectSame(normalForm(second().conj().mul(first().conj())).conj(), direct);
    });
  });

  test('conversions and filters give the same whether indices get their values before or after', () => {
    const steps = [
      S.expvalAsCorrs,
      S.corrAsExpvals,
      ...[S.dropcorr(1), S.dropcorr(2), S.droplen(2)].map((filter) => (e) => filter(S.expval(e))),
    ];
    check(25, terms(factories, { maxLength: 4 }), values, fc.constantFrom(...steps), (e, indices, step) => {
      const fix = (form) => substitute(form, { ranges: SIZE, indices });
      expectSame(fix(step(e)), step(fix(e)));
    });
  });

  test('the two cumulant conversions undo each other', () => {
    check(10, terms(factories, { maxLength: 4 }), (e) => {
      const even = S.dropcorr(4)(S.corrAsExpvals(S.expvalAsCorrs(e)));
      const isEven = ({ averages }) =>
        averages.every((word) => word.filter(({ kind }) => /fermion|major/.test(kind)).length % 2 === 0);
      expectSame(
        even,
        normalForm(S.expval(e)).transform((term, w) => (isEven(term) ? w : 0)),
      );
    });
  });

  test('text reads back', () => {
    check(
      10,
      terms(factories, { maxLength: 3 }),
      fc.double({ noNaN: true, min: -1e30, max: 1e30 }),
      (e, number) => {
        const mixed = e
          .mul(number)
          .add(S.expval(e).mul({ re: 0.1, im: -1.5 }))
          .add(S.corr(e).pow(2).div(3));
        expect(S.parseSymbolic(String(mixed), [e]).equals(mixed)).toBe(true);
      },
    );
  });
});

test.each([
  'fermions',
  'a group',
  'commuting fermions',
  'Pauli operators',
  'ladder operators',
  'a Majorana group',
])('matrices of %s have the traces of the reference', (family) => {
  const factories = FAMILIES[family];
  const word = fc.array(fc.tuple(fc.constantFrom(...factories), fc.nat(1)), { minLength: 2, maxLength: 3 });
  check(12, word, fc.nat(5), (factors, turn) => {
    // A word times a rotation of its adjoint has a trace whose sign tests the exchange rules.
    const operators = factors.map(([make, i]) => make(i));
    const adjoints = operators.map((_, k) => operators[(k + turn) % operators.length].conj());
    const e = product([...operators, ...adjoints]);
    const [before, after, ...singles] = S.toExpression([e, normalForm(e), ...operators]);
    const space = new HilbertSpace(
      numericalSum(singles.flatMap((s) => [...s].map(([m], k) => new Expression(1 + k, m)))),
    );
    const [first, second] = [before, after].map((form) => makeMatrix(new LOperator(form, space)));
    const difference = first.sub(second);
    expect(difference.adjoint().mul(difference).trace().re).toBeLessThan(1e-24);

    const modes = [
      ...new Set(operators.map((o) => [...o][0][0].operators[0]).map((o) => `${o.name}(${o.indices})`)),
    ];
    let trace = { re: 0, im: 0 };
    for (let bits = 0; bits < 2 ** modes.length; bits++) {
      const state = Object.fromEntries(modes.map((mode, k) => [mode, (bits >> k) & 1]));
      const [key] = applyToState(S.scalar(1), state, 1, {}).keys();
      const { re = 0, im = 0 } = applyToState(e, state, 1, {}).get(key) ?? {};
      trace = { re: trace.re + re, im: trace.im + im };
    }
    expect(second.trace().re / space.dim).toBeCloseTo(trace.re / 2 ** modes.length, 12);
    expect(second.trace().im / space.dim).toBeCloseTo(trace.im / 2 ** modes.length, 12);
  });
});

test('the vacuum operations agree with acting on the empty state', () => {
  const factories = FAMILIES['all kinds'].filter((make) => make !== γ);
  const words = fc.oneof(
    ...[factories, [x, y, z], [minus, plus], [a, aDag], [f, fDag]].map((list) =>
      terms(list, { maxLength: 4 }),
    ),
  );
  check(100, words, values, (e, symbols) => {
    const apply = (form) => applyToState(form, {}, SIZE, symbols);
    expect(distance(apply(S.Avac(e)), apply(e))).toBeLessThan(1e-10);
    expect(distance(apply(S.vacA(e).conj()), apply(e.conj()))).toBeLessThan(1e-10);
    const average = new Map([...apply(e)].filter(([key]) => key === '[]'));
    expect(distance(apply(S.vacExpVal(e)), average)).toBeLessThan(1e-10);
  });
});

test('a change of the two-level basis keeps the operator, and its cumulant expansion', () => {
  check(25, terms([x, y, z, minus, plus], { maxLength: 4 }), values, states, (e, symbols, state) => {
    for (const basis of ['xyz', 'pm']) {
      const [before, after] = [e, normalForm(e, { basis })].map((form) =>
        applyToState(form, state, SIZE, symbols),
      );
      expect(distance(before, after)).toBeLessThan(1e-10);
    }
  });
  check(8, terms([x, y, z], { maxLength: 2 }), (e) => {
    expectSame(
      normalForm(S.expvalAsCorrs(e), { basis: 'pm' }),
      S.expvalAsCorrs(normalForm(e, { basis: 'pm' })),
    );
  });
});

test('sums over different ranges give the right number or an error', () => {
  const on = (symbols, ...makers) => fc.tuple(fc.constantFrom(...makers), fc.constantFrom(...symbols));
  const operator = fc.oneof(on('ij', a, aDag), on('kl', x, y, z), on('m', γ), on('n', minus, plus));
  const term = fc
    .array(operator, { minLength: 2, maxLength: 4 })
    .map((word) => sumOver([...new Set(word.map(([, i]) => i))], product(word.map(([make, i]) => make(i)))));
  const steps = [normalForm, S.vacExpVal, S.Avac, S.expvalAsCorrs, (e) => S.dropcorr(1)(S.expval(e))];
  const outcomes = { right: 0, refused: 0 };
  check(300, term, term, fc.constantFrom(...steps), fc.constantFrom(1, 2, 3), (first, second, step, idle) => {
    const fix = (e) => substitute(e, { ranges: { a: 2, σ: 3, γ: 1, τ: 3, '#': idle } });
    const e = first.sub(second);
    let actual;
    try {
      actual = fix(step(e));
    } catch (error) {
      expect(error.message).toMatch(/one size/);
      outcomes.refused++;
      return;
    }
    expectSame(actual, step(fix(e)));
    outcomes.right++;
  });
  expect(Math.min(outcomes.right, outcomes.refused)).toBeGreaterThan(20);
});

test('any graph of summed indices has one form, whatever their order', () => {
  const symbols = [...'ijklmn'];
  const edge = fc.tuple(fc.constantFrom(...symbols), fc.constantFrom(...symbols));
  const shuffled = fc.shuffledSubarray(symbols, { minLength: symbols.length });
  check(60, fc.array(edge, { maxLength: 7 }), fc.constantFrom(a, f, γ), shuffled, (edges, make, order) => {
    const e = product([
      ...edges.map(([i, j]) => S.param('g', i, j)),
      ...symbols.slice(0, 4).map((i) => make(i)),
    ]);
    expectSame(sumOver(order, e), sumOver(symbols, e));
  });
});

test('exact coefficients obey the field laws, against bigint fractions', () => {
  const integer = fc.oneof(
    fc.bigInt(-9n, 9n),
    fc.bigInt(-(2n ** 54n), 2n ** 54n),
    fc.constantFrom(2n ** 53n - 1n, 2n ** 30n),
  );
  const fraction = fc.tuple(integer, fc.oneof(fc.constantFrom(1n, 2n, 1024n, 2048n), fc.bigInt(1n, 99n)));
  check(500, fraction, fraction, ([p, q], [r, s]) => {
    const [u, v] = [S.rational(p, q), S.rational(r, s)];
    expect(String(u.add(v))).toBe(String(S.rational(p * s + r * q, q * s)));
    expect(String(u.mul(v))).toBe(String(S.rational(p * r, q * s)));
    const w = u.add(v.mul({ re: 0, im: 1 }));
    if (p !== 0n || r !== 0n) expect(String(v.div(w).mul(w))).toBe(String(v));
  });
});
