const F = require('fockspace');
const { fockSpace, numberConservation, operatorMatrix } = require('fockspace/subsystem');
const S = require('fockspace/symbolic');
const { expectError } = require('../support/errors');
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

describe('sums that lose their index', () => {
  const modes = sumOver('i', S.commutator(a('i'), aDag('i')));
  const atoms = sumOver('i', z('i').pow(2));
  const unequal = { ranges: { a: 2, σ: 3, '#': 3 } };
  const auto = (e) => e.withAutoNormalForm(true);
  const spins = sumOver('i', z('i'));

  test.each([
    ['ordering', () => normalForm(modes.sub(atoms))],
    ['a difference of ordered parts', () => normalForm(modes).sub(normalForm(atoms))],
    ['automatic ordering', () => auto(modes).sub(atoms)],
    ['a product', () => a(0).mul(normalForm(modes).conj()).pow(2).sub(auto(atoms))],
    ['an ordered product', () => auto(a(0)).mul(modes.sub(atoms))],
    ['later steps', () => substitute(sumOver('k', normalForm(modes.sub(atoms))).transform((_, w) => w))],
    ['the vacuum', () => S.vacExpVal(modes.add(spins))],
    ['a change of basis', () => normalForm(modes.add(spins), { basis: 'pm' })],
    ['a filter', () => S.dropcorr(1)(S.expval(spins.pow(2).sub(modes)))],
    [
      'a rate',
      () => S.heisenbergEom(a(0), 0, { lindblad: [{ operator: a(0), rate: normalForm(modes.sub(atoms)) }] }),
    ],
  ])('must have one size after %s', (_, make) => {
    for (const convert of [substitute, toExpression])
      expectError(() => convert(make(), unequal), 'INVALID_ARGUMENT', /one size.*(a has 2)/);
    expect(() => substitute(make(), { ranges: { a: 3, σ: { from: 0, to: 2 } } })).not.toThrow();
  });

  test('also in a system, and in two slots of one name', () => {
    const system = S.heisenbergEomSystem(product([modes.sub(atoms), aDag(0), a(0)]), 1, { seeds: a(0) });
    expectError(() => system.compile(unequal), 'INVALID_ARGUMENT', /one size/);
    const holes = normalForm(sumOver(['i', 's'], f('i', 's').mul(fDag('i', 's'))));
    expectError(() => toExpression(holes, { ranges: { f: [4, 2], '#': 4 } }), 'INVALID_ARGUMENT', /one size/);
    expectError(
      () => toExpression(normalForm(atoms), { ranges: { a: 2 } }),
      'INVALID_ARGUMENT',
      /σ is not given/,
    );
  });

  test('are right before ordering, with a parameter, and where they cancel by themselves', () => {
    expect(toExpression(modes.sub(atoms), unequal).equals(-1)).toBe(true);
    const weighted = sumOver('i', product([realParam('ω', 'i'), a('i'), aDag('i')])).sub(atoms);
    const expected = toExpression(weighted, { ...unequal, parameters: { ω: 1 } });
    expect(toExpression(normalForm(weighted), { ...unequal, parameters: { ω: 1 } }).equals(expected)).toBe(
      true,
    );
    const H = sumOver('i', a('i').mul(aDag('i'))).add(atoms);
    expect(S.heisenbergEomSystem(H, 1).compile({ ranges: { a: 2, σ: 3 } }).size).toBe(5);
    expect(toExpression(normalForm(modes), { ranges: { a: 2 } }).equals(2)).toBe(true);
  });
});

test('an operator that is odd in one of several commuting species is converted only in a list', () => {
  const [d, dDag] = S.fermionOps('d');
  const hopping = fDag(0).mul(d(0)).add(hc);
  for (const e of [hopping, d(0).add(fDag(0).mul(f(0)))])
    expectError(() => toExpression(e), 'INVALID_ARGUMENT', /toExpression\(\[H, A\]\)/);
  expectScalarsClose(spectrum(toExpression([hopping])[0]), [-1, 0, 0, 1], 1e-12);
  expect(toExpression(product([fDag(0), f(0), dDag(0), d(0)])).equals(F.n('f', 0).mul(F.n('d', 0)))).toBe(
    true,
  );
  expect(toExpression(f(0)).equals(F.c('f', 0))).toBe(true);
});
