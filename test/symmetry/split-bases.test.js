// Full spectra and exact traces split their bases by the symmetries. The judge is the dense method in the whole basis.
const fs = require('fockspace');
const { distance, inner } = require('../support/reference');
const { antiferromagnet, hubbard, range } = require('./models');

const { eigenstatesSync, Lattice, sector, Sx, Sy, Sz, thermalAveragesSync, totalN, totalSz } = fs;

function counting(solve) {
  let solves = 0;
  return [solve({ onProgress: ({ stage }) => (solves += stage === 'dense') }), solves];
}

const twisted = Lattice.chain(6, { boundary: { twist: 0.7 } });
const halfFilled = [
  { operator: totalN(6, 'electrons'), value: 6 },
  { operator: totalSz(6, 'electrons'), value: 0 },
];
const blockade = range(13).map((i) =>
  Sz(i)
    .add(0.5)
    .mul(Sz((i + 1) % 13).add(0.5)),
);

test.each([
  [
    'a real ring',
    antiferromagnet(Lattice.chain(11)),
    { fix: [{ operator: totalSz(11, 'spins'), value: 0.5 }] },
  ],
  ['electrons with a flux', hubbard(twisted, 3), { fix: halfFilled }],
  ['a blockaded ring', fs.sum(range(13).map((i) => Sx(i))), { forbid: blockade }],
])('the full spectrum of %s comes in the given basis', (_, H, conditions) => {
  const basis = sector(H, conditions);
  const exact = eigenstatesSync(H, { basis, count: basis.dim, method: 'dense', vectors: false }).energies;
  const [{ states, energies }, solves] = counting((options) =>
    eigenstatesSync(H, { basis, count: basis.dim - 1, ...options }),
  );
  expect(solves).toBeGreaterThan(5);
  expect(distance(energies, exact.slice(0, -1))).toBeLessThan(1e-11);
  const operator = new fs.LOperator(H, basis);
  states.forEach((state, k) => {
    if (k % 9 !== 0) return;
    expect(state.basis).toBe(basis);
    expect(state.vector instanceof fs.ComplexArray).toBe(operator.isComplex);
    expect(distance(operator.apply(state.vector), state.vector, { re: state.energy, im: 0 })).toBeLessThan(
      1e-11,
    );
    const overlaps = states.slice(k, k + 3).map(({ vector }) => inner(vector, state.vector));
    expect(overlaps.map(({ re, im }) => Math.hypot(re, im))).toEqual(
      overlaps.map((_, j) => expect.closeTo(Number(j === 0), 10)),
    );
  });
});

test('without a basis, the states stay in the sectors of the charges', () => {
  const H = antiferromagnet(Lattice.chain(11));
  const { states, energies } = eigenstatesSync(H, { count: 2048 });
  expect(
    distance(energies, eigenstatesSync(H, { count: 2048, method: 'dense', vectors: false }).energies),
  ).toBeLessThan(1e-11);
  expect(new Set(states.map(({ basis, vector }) => vector.length === basis.dim && basis.dim))).toEqual(
    new Set([1, 11, 55, 165, 330, 462]),
  );
});

test('thermal averages hold for operators without the symmetry, also under conjugation', () => {
  const H = antiferromagnet(Lattice.chain(11));
  const basis = sector(H, { fix: [{ operator: totalSz(11, 'spins'), value: 0.5 }] });
  const observables = [
    Sz(0),
    Sz(0).mul(Sz(3)),
    Sx(0).mul(Sy(1)),
    fs.Sp(0).mul(fs.Sm(2)).mul({ re: 1, im: 2 }),
  ];
  const [[point], solves] = counting((options) =>
    thermalAveragesSync(H, [0.4], { basis, observables, ...options }),
  );
  const { states } = eigenstatesSync(H, { basis, count: basis.dim, method: 'dense' });
  const weights = states.map(({ energy }) => Math.exp(-energy / 0.4));
  const Z = weights.reduce((x, y) => x + y);
  const values = states.map((state) => fs.expectationValuesSync(observables, state));
  expect(solves).toBe(6);
  expect(point.freeEnergy).toBeCloseTo(-0.4 * Math.log(Z), 10);
  point.averages.forEach((average, o) => {
    for (const part of ['re', 'im'])
      expect(average[part]).toBeCloseTo(
        values.reduce((sum, row, k) => sum + (weights[k] * row[o][part]) / Z, 0),
        10,
      );
  });
});

test('a ring of 14 has exact traces', () => {
  const H = antiferromagnet(Lattice.chain(14));
  const [point] = thermalAveragesSync(H, [0.7]);
  const Z = fs
    .energyLevelsSync(H, { vectors: false })
    .reduce((sum, level) => sum + level.degeneracy * Math.exp(-level.energy / 0.7), 0);
  expect(point.errors.energy).toBe(0);
  expect(point.freeEnergy).toBeCloseTo(-0.7 * Math.log(Z), 10);
});
