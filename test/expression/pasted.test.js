// Hamiltonians as other programs print them, and as they come out of a PDF file or a web page.
const fc = require('fast-check');
const f = require('fockspace/expression');
const { expectError } = require('../support/errors');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { a, aDag, c, cDag, constant, hc, n, op, parseExpression, product, Sm, Sx, Sy, Sz } = f;
const z = (re, im) => ({ re, im });
const hop = cDag(0).mul(c(1));

async function expectRead(text, expected) {
  expect(String(await expectNoWarning(() => parseExpression(text)))).toBe(String(expected));
}

test.each([
  [
    "0.5 + -1*c_dag('up',0)*c('up',1) + 4*c_dag('dn',0)*c_dag('up',0)*c('up',0)*c('dn',0)",
    n('up', 0)
      .mul(n('dn', 0))
      .mul(4)
      .sub(cDag('up', 0).mul(c('up', 1)))
      .add(0.5),
  ],
  ['(0+2j) + (-1-1e-07j)*c_dag(0)*c(1) + (-0+0j)*c()', hop.mul(z(-1, -1e-7)).add(z(0, 2))],
  [
    '3*C^+(up,1)C(up,1) + (0,-1)*C^+()C()',
    n('up', 1)
      .mul(3)
      .add(n().mul(z(0, -1))),
  ],
])('TRIQS: %j', expectRead);

describe('OpenFermion', () => {
  test.each([
    ['-1.0 [0^ 1] +\n-1.0 [1^ 0]', hop.add(hc).neg()],
    ['-1.0 [0^ 1] + -1.0 [1^ 0]', hop.add(hc).neg()],
    [
      '0.7 [] +\n(0.5-2j) [10^ 2] +\n-0.25j [3]',
      cDag(10)
        .mul(c(2))
        .mul(z(0.5, -2))
        .add(0.7)
        .add(c(3).mul(z(0, -0.25))),
    ],
    ['0.3 [0^ 0^ 0 0] +\n4 [0^ 1^ 1 0]', n(0).mul(n(1)).mul(4)],
    ['FermionOperator:\n2.0 [0^ 0] +\n1 [1^]', n(0).mul(2).add(cDag(1))],
    [
      'BosonOperator:\n-1.0 [0 1^] +\n0.5 [0^ 0^ 0 0]',
      product([0.5, aDag(0), aDag(0), a(0), a(0)]).sub(aDag(1).mul(a(0))),
    ],
    ['(0.25+0j) [X0 Z1 Y12] +\n-1.5 [Z0]', product([2, Sx(0), Sz(1), Sy(12)]).sub(Sz(0).mul(3))],
    ['QubitOperator:\n0.5 [X0] +\n-0.5j [Y0]', Sm(0)],
    ['1.5 []', constant(1.5)],
  ])('%j', expectRead);

  test.each([
    ['2.0 [0^ 0] +\n2.0 [1^ 1]', n(0).add(n(1)).mul(2)],
    ['1.0 [3]', c(3)],
    ['-1.0 [0 1^] +\n-1.0 [0^ 1]', hop.sub(hc).neg()],
  ])('%j could be bosons, and warns once', async (text, expected) => {
    const result = await expectWarning(() => parseExpression(text), 'AMBIGUOUS_INPUT', /BosonOperator:/);
    expect(String(result)).toBe(String(expected));
  });

  test('Majorana pairs look like complex numbers, and warn', () =>
    expectWarning(() => parseExpression('1.0 (0, 1) +\n0.5j (2, 3)'), 'AMBIGUOUS_INPUT', /MajoranaOperator/));

  test('quadratures and huge modes are refused', () => {
    expectError(() => parseExpression('0.5 [q0 p1]'), 'PARSE_ERROR', /get_boson_operator/);
    expectError(() => parseExpression(`1 [${'9'.repeat(30)}^ 0]`), 'INVALID_ARGUMENT', /^At column 3/);
    const string = Array.from({ length: 40 }, (_, k) => `X${k}`).join(' ');
    expectError(() => parseExpression(`1 [${string}]`, { maxTerms: 1000 }), 'LIMIT_EXCEEDED', /^At column 3/);
  });

  test.each([
    ['2 [3] n(0)', n(0).mul(6)],
    ['[2^3] + [2]^2 + 2*[3] + [2 ^ 2]', constant(22)],
    ['2 [n(0) + 1]', n(0).add(1).mul(2)],
  ])('square brackets still group in %j', expectRead);
});

test.each([
  ['−2.5e−1 × n(−1) – 3·n(0)', n(-1).mul(-0.25).sub(n(0).mul(3))],
  ['Sz(−1) + S−(0) + (0,−1)', Sz(-1).add(Sm(0)).add(z(0, -1))],
  ['c†(0) c(1) + a^†(0) + a^\\dagger(1) + c^{\\dag}(2)', hop.add(aDag(0)).add(aDag(1)).add(cDag(2))],
  ['(2i c(1))† c(0) + a(0)†^2', cDag(1).mul(c(0)).mul(z(0, -2)).add(aDag(0).pow(2))],
  ['1j*n(0) - 2.5e-1j', n(0).mul(z(0, 1)).sub(z(0, 0.25))],
  [
    '\u200e1\u200b0\u00a0*\u202fcD\u00adag(0)\u2060 + Sz(0\u200b) + 2\u20623',
    cDag(0).mul(10).add(Sz(0)).add(6),
  ],
  ["n('a−b·c') − 1", n('a−b·c').sub(1)],
])('typography: %j', expectRead);

test('op reads the same signs around its values', () => {
  expect(op`−${2}·c†(${0}) − 1j`.equals(cDag(0).mul(-2).sub(z(0, 1)))).toBe(true);
});

test.each([
  ['c(0, ‘up’)', /straight quotes/],
  ['Sz(“a”)', /straight quotes/],
  ['n(0)²', /n\(0\)\^2/],
  ['c₀', /c\(0\)/],
  ['c(0, ↑)', /'up' and 'dn'/],
  ['c^+(0)', /cDag/],
  ['a⁺(0)', /aDag/],
  ['j*n(0)', /i or 1j/],
  ['2J*n(0)', /no variables/],
  ['n(0) \u00ad n(1)', /minus as -/],
  ['Sz(\u00ad1)', /minus as -/],
  ['1\u20642', /U\+2064/],
])('%j is refused with the spelling to use', (text, message) => {
  expectError(() => parseExpression(text), 'PARSE_ERROR', message);
});

test("an operator of the caller's keeps its name, unless the syntax has it", async () => {
  expect(parseExpression('2j(0)', { operators: { j: n } }).equals(n(0).mul(2))).toBe(true);
  await expectWarning(() => parseExpression('i(0)', { operators: { i: n } }), 'NO_EFFECT', /operators\.i/);
});

describe('labels', () => {
  test.each(['Sz(i)*Sz(i+1) + Sz(i-1)', 'C+(2*k,up)', 'Sz({i})', 'Sz(０)'])('%j warns once', (text) =>
    expectWarning(() => parseExpression(text), 'AMBIGUOUS_INPUT', /^At column \d+: .* was read as the label/),
  );

  test('in quotes, or without arithmetic, do not warn', () =>
    expectRead(
      "Sz('i+1') + Sz(A) + Sz(K+) + Sz(-)",
      f.sum(['i+1', 'A', 'K+', '-'].map((label) => Sz(label))),
    ));

  test('keep an invisible character with a warning, and are written with an escape for it', async () => {
    const read = await expectWarning(() => parseExpression("n('up\u200b')"), 'AMBIGUOUS_INPUT', /U\+200B/);
    expect(String(read)).toBe("cDag('up\\u200b')*c('up\\u200b')");
  });

  test('of any such characters are read back from toString', () => {
    const label = fc.string({ unit: fc.constantFrom(...'\\\'"−·†‘\u200b\u2062\u{e0041}u') });
    const property = fc.asyncProperty(label, label, (p, q) =>
      expectRead(String(c(p).sub(a(q))), c(p).sub(a(q))),
    );
    return fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

test('an h.c. that doubles other terms warns, unless brackets say that it should', async () => {
  const doubled = hop.add(n(0).mul(4)).add(hc);
  const text = '4*n(0) + cDag(0)*c(1) + h.c.';
  expect(
    (await expectWarning(() => parseExpression(text), 'AMBIGUOUS_INPUT', /brackets/)).equals(doubled),
  ).toBe(true);
  await expectRead(`(${text})`, doubled);
  await expectRead('c(2) + cDag(0)*c(1) + h.c.', hop.add(c(2)).add(hc));
});

test('accumulating with op sums each term a few times, not once for every later one', () => {
  const { native } = require('../../dist/runtime/native');
  const { sumPolynomials } = native;
  const count = 5000;
  const loops = [(H, i) => op`${H} + n(${i})`, (H, i) => op`2 n(${i}) + (${H} - n(${i}))`];
  for (const step of loops) {
    let summed = 0;
    const spy = jest.spyOn(native, 'sumPolynomials').mockImplementation((...args) => {
      for (const block of args[1]) summed += block[0];
      return sumPolynomials(...args);
    });
    let H = constant(0);
    for (let i = 0; i < count; i++) H = step(H, i);
    const { size } = H;
    spy.mockRestore();
    expect(size).toBe(count);
    expect(summed).toBeGreaterThanOrEqual(count);
    expect(summed).toBeLessThan(20 * count);
    expect(H.equals(f.sum(Array.from({ length: count }, (_, i) => n(i))))).toBe(true);
  }
});
