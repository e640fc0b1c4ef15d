const fc = require('fast-check');
const { commutator, eigenstatesSync, kanamoriInt, Matrix, sector, slaterInt, totalN } = require('fockspace');
const dft = require('fockspace/dft');
const { expectClose, failure } = require('../support/matchers');
const { expectWarning } = require('../support/warnings');

const { hIntDensity, hIntKanamori, hIntSlater, slaterIntegrals, sphericalToCubic } = dft;
const { UMatrix, uMatrixKanamori, uMatrixSlater } = dft;

const labels = (count) => ({
  indicesUp: Array.from({ length: count }, (_, a) => ['up', a]),
  indicesDn: Array.from({ length: count }, (_, a) => ['dn', a]),
});

function twoElectronLevels(H, orbitals) {
  const basis = sector(H, { fix: [{ operator: totalN(orbitals, 'electrons', labels(orbitals)), value: 2 }] });
  return eigenstatesSync(H, { basis, count: basis.dim, vectors: false }).energies;
}

const repeated = (levels) =>
  levels.flatMap(([energy, count]) => Array(count).fill(energy)).sort((a, b) => a - b);

test('the Kanamori matrix gives the model of the same name', () => {
  const coupling = fc.integer({ min: -40, max: 40 }).map((k) => k / 8);
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 4 }), coupling, coupling, coupling, (n, U, J, Up) => {
      const matrix = uMatrixKanamori(n, U, J, { Up });
      expect(hIntKanamori(matrix).equals(kanamoriInt(n, U, J, { Up, ...labels(n) }))).toBe(true);
      expect(hIntSlater(matrix).equals(hIntKanamori(matrix))).toBe(true);
      expect(hIntDensity(matrix).equals(kanamoriInt(n, U, J, { Up, Jx: 0, Jp: 0, ...labels(n) }))).toBe(true);
    }),
    { seed: 1, numRuns: 25 },
  );
});

test('the two-index matrices hold U, U − 2J and U − 3J', () => {
  const matrix = uMatrixKanamori(2, 4, 0.5);
  expect(matrix.oppositeSpin().toArray()).toEqual([
    [4, 3],
    [3, 4],
  ]);
  expect(matrix.parallelSpin().toArray()).toEqual([
    [0, 2.5],
    [2.5, 0],
  ]);
});

test.each(['spherical', 'triqs', 'vasp', 'wannier90', 'qe', 'wien2k'])(
  "two d electrons have Racah's multiplets in the basis %s",
  (basis) => {
    const [F0, F2, F4] = [3, 7, 4];
    const [A, B, C] = [F0 - (49 * F4) / 441, F2 / 49 - (5 * F4) / 441, (35 * F4) / 441];
    const terms = [
      [A - 8 * B, 21],
      [A + 7 * B, 9],
      [A + 4 * B + 2 * C, 9],
      [A - 3 * B + 2 * C, 5],
      [A + 14 * B + 7 * C, 1],
    ];
    expectClose(
      twoElectronLevels(hIntSlater(uMatrixSlater([F0, F2, F4], { basis })), 5),
      repeated(terms),
      1e-11,
    );
  },
);

test.each([0, 1, 2, 3])('the integrals of l = %i give back the mean U and J', (l) => {
  const F = slaterIntegrals(l, 5, l > 0 ? 0.8 : 0);
  const matrix = uMatrixSlater(F, { basis: 'vasp' });
  const total = ({ data }) => data.reduce((sum, x) => sum + x);
  const n = 2 * l + 1;
  expect(total(matrix.oppositeSpin())).toBeCloseTo(5 * n * n, 10);
  expect(total(matrix.parallelSpin())).toBeCloseTo((5 - 0.8) * n * (n - 1), 10);
  expect(hIntSlater(matrix).isComplex).toBe(false);
  expect(hIntSlater(uMatrixSlater(F)).equals(slaterInt(F, labels(n)), { tolerance: 1e-12 })).toBe(true);
});

test.each([
  ['triqs', [0, 1, 3]],
  ['wannier90', [1, 2, 4]],
  ['wien2k', [2, 3, 4]],
])('the t2g part in the basis %s is a Kanamori interaction', (basis, orbitals) => {
  const [F0, F2, F4] = [3, 7, 4];
  const kanamori = uMatrixKanamori(3, F0 + (4 * (F2 + F4)) / 49, (3 * F2) / 49 + (20 * F4) / 441);
  const t2g = uMatrixSlater([F0, F2, F4], { basis }).submatrix(orbitals);
  // Wien2k's xy and yz are imaginary, which turns the sign of some pair hoppings.
  expectClose(twoElectronLevels(hIntSlater(t2g), 3), twoElectronLevels(hIntSlater(kanamori), 3), 1e-12);
  expect(hIntKanamori(t2g).equals(hIntSlater(t2g))).toBe(true);
});

test('a change of basis keeps the symmetries of the interaction exact', () => {
  const [cos, sin] = [Math.cos(0.3), Math.sin(0.3)];
  const rotated = uMatrixKanamori(3, 4, 0.65).transform([
    [cos, sin, 0],
    [-sin, cos, 0],
    [0, 0, 1],
  ]);
  expect(hIntSlater(rotated).size).toBe(27);
  expect(commutator(hIntSlater(rotated), totalN(3, 'electrons', labels(3))).size).toBe(0);
});

test.each([1, 2, 3])('the cubic orbitals of l = %i are orthonormal', (l) => {
  for (const basis of ['triqs', 'vasp', 'wannier90']) {
    const T = sphericalToCubic(l, { basis });
    expectClose(
      T.mul(T.adjoint())
        .sub(Matrix.identity(2 * l + 1))
        .data.map(Math.abs)
        .toSorted()
        .slice(-1),
      [0],
      1e-15,
    );
  }
});

test('bad input names its cause', () => {
  const matrix = uMatrixKanamori(2, 1, 0);
  expect(() => uMatrixKanamori(100, 1, 0)).toThrow(failure('INVALID_ARGUMENT', /number of orbitals/));
  expect(() => uMatrixKanamori(2, NaN, 0)).toThrow(failure('NOT_FINITE', /U/));
  expect(() => uMatrixSlater([])).toThrow(failure('INVALID_ARGUMENT', /F/));
  expect(() => sphericalToCubic(3, { basis: 'wien2k' })).toThrow(failure('INVALID_ARGUMENT', /wien2k/));
  expect(() => matrix.submatrix([0, 0])).toThrow(failure('INVALID_ARGUMENT', /different/));
  expect(() => matrix.transform([[1, 0, 0]])).toThrow(failure('INVALID_ARGUMENT', /2 columns/));
  expect(() => hIntDensity([[1]])).toThrow(failure('INVALID_ARGUMENT', /UMatrix/));
  expect(() => new UMatrix(1, () => 'x')).toThrow(failure('INVALID_ARGUMENT', /element/));
});

test("Wien2k's p shell is x, y, z", () => {
  const r = Math.SQRT1_2;
  const expected = new Matrix([
    [r, 0, -r],
    [{ re: 0, im: r }, 0, { re: 0, im: r }],
    [0, 1, 0],
  ]);
  expect(sphericalToCubic(1, { basis: 'wien2k' }).toArray()).toEqual(expected.toArray());
});

test('J has no effect on a single orbital', async () => {
  await expectWarning(() => uMatrixKanamori(1, 4, 0.5), 'NO_EFFECT', /single orbital/);
  await expectWarning(() => slaterIntegrals(0, 4, 0.5), 'NO_EFFECT', /single orbital/);
});

test('more than 15 orbitals give the interaction of kanamoriInt', () => {
  const expected = kanamoriInt(17, 4, 0.5, labels(17));
  expect(hIntSlater(uMatrixKanamori(17, 4, 0.5)).equals(expected)).toBe(true);
  expect(uMatrixKanamori(40, 4, 0.5).get(39, 2, 2, 39).re).toBe(0.5);
});
