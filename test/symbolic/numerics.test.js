const F = require('fockspace');
const { fockSpace, numberConservation, operatorMatrix } = require('fockspace/subsystem');
const S = require('fockspace/symbolic');
const { expectScalarsClose } = require('../support/matchers');
const { a, aDag, f, fDag, I, γ, range, x, z } = require('./support');

const { hc, normalForm, param, product, realParam, substitute, sum, sumOver, toExpression } = S;
const spectrum = (H) => [
  ...F.eigenstatesSync(H, { count: new F.HilbertSpace(H).dim, method: 'dense' }).energies,
];

test('a sum whose index does not occur counts its range', () => {
  const e = sumOver(['i', 'j'], aDag('i').mul(a('i')).mul(-3));
  const expected = F.sum(range(1, 4).map((i) => F.aDag('a', i).mul(F.a('a', i)))).mul(-12);
  for (const form of [e, normalForm(e)]) {
    expect(toExpression(form, { ranges: { from: 1, to: 4 } }).equals(expected)).toBe(true);
    expect(toExpression(form, { ranges: { a: { from: 1, to: 4 } } }).equals(expected)).toBe(true);
  }
});

test('the Hubbard dimer has its spectrum, at a fixed particle number', () => {
  const n = (s) => fDag('i', s).mul(f('i', s));
  const H = sumOver(['i', 'j', 's'], product([param('t', 'i', 'j'), fDag('i', 's'), f('j', 's')])).add(
    sumOver('i', product([realParam('U'), n(0), n(1)])),
  );
  const numerical = toExpression(normalForm(H), {
    ranges: { f: [2, 2] },
    parameters: {
      t: new F.Matrix([
        [0, -1],
        [-1, 0],
      ]),
      U: 4,
    },
    modeLabel: (_, [site, spin]) => [site, ['up', 'dn'][spin]],
  });
  const fix = ['up', 'dn'].map((spin) => ({ operator: F.n(0, spin).add(F.n(1, spin)), value: 1 }));
  const { energies } = F.eigenstatesSync(numerical, { count: 4, basis: F.sector(numerical, { fix }) });
  expectScalarsClose([...energies], [2 - Math.sqrt(8), 0, 4, 2 + Math.sqrt(8)], 1e-12);
});

test('names with one label are different modes, and whole terms act at a fixed number', () => {
  const [[, cDag], [d]] = S.fermionGroup(['c', 'd']);
  const space = fockSpace(
    [
      ['c', 1],
      ['d', 1],
    ],
    { symmetry: numberConservation({ sectors: [1] }) },
  );
  const matrix = operatorMatrix(toExpression(cDag(1).mul(d(1)).add(hc)), space);
  expect([matrix.get(0, 0).re, matrix.get(0, 1).re]).toEqual([0, 1]);
});

test('separate species commute as matrices', () => {
  const [d, dDag] = S.fermionOps('d');
  const [F1, F2, D, G] = toExpression([f(1), fDag(2), d(1).add(dDag(2)), γ(0)]);
  for (const [p, q] of [
    [F1, D],
    [F2, D],
    [F1, G],
    [D, G],
  ])
    expect(F.commutator(p, q).size).toBe(0);
  expect(F.anticommutator(F1, F2).size).toBe(0);
  expect(F.anticommutator(D, D.conj()).equals(2)).toBe(true);
});

test('Majorana operators pair up into fermions', () => {
  const parity = (...mode) =>
    F.n(...mode)
      .mul(-2)
      .add(1);
  expect(toExpression(product([I, γ(0), γ(1)])).equals(parity('γ', 0))).toBe(true);
  expect(toExpression(product([I, γ(3), γ(4)]), { ranges: { from: 1, to: 4 } }).equals(parity('γ', 1))).toBe(
    true,
  );
  const [p, q] = S.majoranaGroup(['p', 'q'], { square: 0.5 });
  expect(toExpression(product([2, I, p(5), q(5)])).equals(parity('p', 5), { tolerance: 1e-15 })).toBe(true);
  // A chain of four has the single-particle energies 4 cos(π/5) and 4 cos(2π/5).
  const chain = toExpression(sum(range(0, 2).map((k) => product([I, γ(k), γ(k + 1)]))));
  expectScalarsClose(spectrum(chain), [-Math.sqrt(5), -1, 1, Math.sqrt(5)], 1e-12);
});

test('ranges go by name, and pass to the parameters that share an index', () => {
  const coupling = sumOver(['i', 'α'], product([param('g', 'i', 'α'), a('i'), x('α')]));
  const options = { ranges: { a: 2, σ: 3 }, parameters: { g: (i, α) => i + 10 * α } };
  const [numerical, shift] = toExpression([coupling, sumOver('α', param('g', 1, 'α'))], options);
  const terms = range(0, 5).map((k) =>
    F.a('a', k % 2)
      .mul(F.Sx('σ', k >> 1))
      .mul(2 * ((k % 2) + 10 * (k >> 1))),
  );
  expect(numerical.equals(F.sum(terms))).toBe(true);
  expect(shift.equals(33)).toBe(true);
  expect(String(substitute(sumOver('α', z('α').pow(0)), { ranges: { a: 2, σ: 3, '#': 3 } }))).toBe('3');
});

test('substitute leaves what has no value, and keeps exact numbers exact', () => {
  const e = sumOver('i', product([param('g', 'i').conj(), realParam('ω'), a('i'), a('n')]));
  expect(String(substitute(e, { parameters: { ω: S.rational(1, 3) }, indices: { n: 'm' } }))).toBe(
    '1/3 ∑(#1) g*(#1) a(#1) a(m)',
  );
  const g = F.ComplexArray.from([I, 2]);
  expect(String(substitute(e, { parameters: { g }, ranges: 2 }))).toBe('-1i ω a(0) a(n) + 2 ω a(1) a(n)');
  expect(substitute(e, { ranges: 0 }).size).toBe(0);
});
