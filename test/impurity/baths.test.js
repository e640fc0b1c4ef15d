const { inspect } = require('node:util');
const fc = require('fast-check');
const { c, cDag, ComplexArray, Matrix, n, op, sum } = require('fockspace');
const { GreensFunction, ImaginaryTimeMesh, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const {
  andersonModel,
  defaultBath,
  GeneralBath,
  HybridBath,
  NormalBath,
  ReplicaBath,
} = require('fockspace/impurity');
const { bathOf, oracleCases, parametersOf } = require('../support/edipack');
const { expectError } = require('../support/errors');
const { expectClose } = require('../support/matchers');
const { expressionFrom } = require('../support/oracle');

const sigmaX = [
  [0, 1],
  [1, 0],
];
const unit = [
  [1, 0],
  [0, 1],
];

/** Compares a square block of `matrix`, which starts in row 0 and column `left`. */
function expectBlock(matrix, left, rows) {
  const actual = rows.flatMap((row, i) => row.map((_, j) => matrix.get(i, left + j)));
  expectClose(ComplexArray.from(actual), ComplexArray.from(rows.flat()), 1e-11);
}

test('all 13 cases of EDIpack are there', () => expect(oracleCases).toHaveLength(13));

describe.each(oracleCases)('$name', (oracleCase) => {
  const { mode, nspin, norb, nbath, beta, parameters, expected } = oracleCase;
  const bath = bathOf(oracleCase);

  test('has the flat array and the default bath of EDIpack', () => {
    expect(bath).toMatchObject({ topology: oracleCase.bathType, mode, nspin, norb, nbath });
    expect(bath.toArray()).toEqual(parameters.bathArray);
    const { hvec: basis, lambda: coefficients } = parameters;
    const start = defaultBath(nbath, { topology: bath.topology, mode, nspin, norb, basis, coefficients });
    expectClose(start.toArray(), expected.defaultBathArray, 1e-13);
    expect(start.withArray(Float64Array.from(parameters.bathArray))).toEqual(bath);
  });

  test('has its hybridization', () => {
    const mesh = new MatsubaraMesh(beta, 8);
    const delta = bath.hybridizationOn(mesh);
    expected.deltaIw.forEach((matrix, k) => {
      expectBlock(delta.get(k), 0, matrix);
      if (mode === 'superc') expectBlock(delta.get(k), norb, expected.deltaAnomalousIw[k]);
      expect(bath.hybridization(mesh.frequency(k))).toEqual(delta.get(k));
    });
  });

  test('has its Hamiltonian', () => {
    const model = andersonModel(parametersOf(oracleCase));
    expect(model.hamiltonian.equals(expressionFrom(oracleCase.hamiltonian), { tolerance: 1e-12 })).toBe(true);
    expect([model.impurityDn.length, model.bathUp.length]).toEqual([norb, bath.levels]);
    expect(model.bosonDim).toBe(parameters.nph && parameters.nph + 1);
  });
});

describe('baths', () => {
  test('repeat spin up for spin down if nspin is 1', () => {
    const bath = new NormalBath({ energies: [1], hoppings: [0.5] });
    expect(bath.hybridization(2).toArray()).toEqual([
      [0.25, 0],
      [0, 0.25],
    ]);
  });

  test('of replicas give Σ v² (z − h)⁻¹, with complex h', () => {
    const sigmaY = new Matrix([
      [0, { re: 0, im: -1 }],
      [{ re: 0, im: 1 }, 0],
    ]);
    const bath = new ReplicaBath({ basis: [unit, sigmaY], coefficients: [0.3, 0.4], hoppings: [0.5] });
    const mesh = new RealMesh(-2, 2, 21, 0.1);
    const expected = GreensFunction.frequency(mesh, 2).sub(0.3).sub(sigmaY.mul(0.4)).inverse().mul(0.25);
    expect(bath.hybridizationOn(mesh).submatrix([2, 3]).distance(expected)).toBeLessThan(1e-14);
  });

  test('add and scale like their arrays, apart from the count', () => {
    const values = fc.array(fc.integer({ min: -99, max: 99 }), { minLength: 8, maxLength: 8 });
    const shape = defaultBath(2, { topology: 'general', basis: [unit, sigmaX] });
    const property = fc.property(values, values, (x, y) => {
      const mixed = shape
        .withArray([2, ...x])
        .mul(3)
        .sub(shape.withArray([2, ...y]).neg());
      expectClose(mixed.toArray(), [2, ...x.map((value, k) => 3 * value + y[k])], 0);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test('keep no tie to their input, and print briefly', () => {
    const energies = [-1, 1];
    const bath = new HybridBath({
      energies,
      hoppings: [
        [1, 2],
        [3, 4],
      ],
    });
    energies[0] = 7;
    expect(Object.isFrozen(bath.energies[0])).toBe(true);
    expect(inspect(bath)).toBe('hybrid bath (mode normal, nspin 1, norb 2, nbath 2) [ -1, 1, 1, 2, 3, 4 ]');
  });

  test('have distinct default levels', () => {
    expect(defaultBath(6).energies).toEqual([[[-2, -1, -0.1, 0.1, 1, 2]]]);
    expect(new Set(defaultBath(6, { halfBandwidth: 0.2 }).energies[0][0]).size).toBe(6);
    const { coefficients } = defaultBath(3, {
      topology: 'replica',
      basis: [unit, sigmaX],
      coefficients: [0, 0.5],
    });
    expect(coefficients).toEqual([
      [-0.1, 0.5],
      [0, 0.5],
      [0.1, 0.5],
    ]);
  });

  test('refuse what has no meaning', () => {
    const bath = defaultBath(3);
    const invalid = (work, message) => expectError(work, 'INVALID_ARGUMENT', message);
    const replica = (basis, more) => new ReplicaBath({ basis, coefficients: [1], hoppings: [1], ...more });
    invalid(() => new NormalBath(), /hoppings/);
    invalid(() => new NormalBath({ energies: [1], hoppings: [1, 2] }), /nbath = 2.*energies/);
    invalid(() => new NormalBath({ energies: [[1], [1]], hoppings: [[1], [1, 2]] }), /hoppings\[1\]/);
    invalid(() => new NormalBath({ energies: [1], hoppings: [1], spinFlips: [1] }), /nspin/);
    invalid(() => new GeneralBath({ basis: [unit], coefficients: [1], hoppings: [1] }), /norb = 2/);
    invalid(() => replica([sigmaX], { nspin: 2 }), /nonsu2/);
    invalid(() => replica([unit], { mode: 'superc' }), /Nambu/);
    invalid(() => replica([unit]).add(replica([sigmaX])), /bases/);
    invalid(() => replica([unit]).withArray([2, 1, 1]), /number of basis matrices/);
    invalid(() => bath.add(defaultBath(4)), /shapes/);
    invalid(() => bath.withArray([1]), /6 numbers/);
    invalid(() => bath.hybridizationOn(new ImaginaryTimeMesh(1, 3)), /MatsubaraMesh/);
    invalid(() => defaultBath(1e9), /nbath/);
    invalid(() => defaultBath(2, { basis: [unit] }), /topology/);
    expectError(
      () =>
        replica([
          [
            [0, 1],
            [0, 0],
          ],
        ]),
      'NOT_HERMITIAN',
    );
    expectError(() => bath.withArray([NaN, 0, 0, 0, 0, 0]), 'NOT_FINITE');
    expectError(() => bath.mul(1e200).hybridization(1), 'NOT_FINITE');
    expectError(() => bath.hybridization(2), 'SINGULAR_MATRIX', /pole/);
    expectError(() => new NormalBath({ energy: [1] }), 'UNKNOWN_OPTION', /energies/);
  });
});

describe('symmetry operations', () => {
  const bath = new NormalBath({
    energies: [
      [-1, 2],
      [-3, 4],
      [5, 6],
    ],
    hoppings: [
      [1, 2],
      [-3, 4],
      [5, 6],
    ],
  });

  test('on spins', () => {
    const magnetic = defaultBath(1, { topology: 'hybrid', norb: 2 }).breakSymmetry(0.5);
    expect(magnetic).toMatchObject({ nspin: 2, energies: [[2.5], [1.5]] });
    expect(magnetic.symmetrizeSpin().energies).toEqual([[2.5], [2.5]]);
    expectError(() => defaultBath(2, { mode: 'superc' }).breakSymmetry(1), 'INVALID_ARGUMENT', /magnetic/);
  });

  test('on orbitals', () => {
    expect(bath.symmetrizeOrbitals([0, 1]).toArray()).toEqual([-2, 3, -2, 3, 5, 6, 2, 3, 2, 3, 5, 6]);
    expect(bath.symmetrizeOrbitals().hoppings[0][2]).toEqual([3, 4]);
    expect(bath.copyOrbital(2).toArray()).toEqual([5, 6, 5, 6, 5, 6, 5, 6, 5, 6, 5, 6]);
    expect(bath.permuteOrbitals([2, 0, 1]).energies[0]).toEqual([
      [5, 6],
      [-1, 2],
      [-3, 4],
    ]);
    const hybrid = new HybridBath({
      energies: [1, 2],
      hoppings: [
        [1, 2],
        [-3, 4],
      ],
    });
    expect(hybrid.symmetrizeOrbitals().toArray()).toEqual([1, 2, -1, 3, -1, 3]);
    expectError(() => bath.permuteOrbitals([0, 0, 1]), 'INVALID_ARGUMENT', /distinct/);
    expectError(() => bath.copyOrbital(3), 'INVALID_ARGUMENT', /orbital/);
  });

  test('on particles and holes', () => {
    const paired = new NormalBath({ energies: [-1, 0.2, 3], hoppings: [1, 2, 3], pairings: [4, 5, 6] });
    expect(paired.symmetrizeParticleHole().toArray()).toEqual([-1, 0, 1, 4, 5, 4, 1, 2, 1]);
    expect(paired.withoutPairing()).toMatchObject({ mode: 'superc', pairings: [[[0, 0, 0]]] });
    const reflected = bath.hybridization({ re: -0.3, im: -0.2 }).mul(-1);
    expectClose(bath.transformParticleHole().hybridization({ re: 0.3, im: 0.2 }).data, reflected.data, 1e-14);
  });
});

describe('andersonModel', () => {
  const atom = (parameters) => andersonModel({ norb: 2, ...parameters }).hamiltonian;

  test('shifts the densities of any interaction, and nothing else', () => {
    const flip = op`0.3 * cDag('up', 0) * cDag('dn', 1) * c('dn', 0) * c('up', 1) + h.c.`;
    const interaction = n('up', 0).mul(n('dn', 1)).mul(2).add(flip);
    const shifted = op`2 * (n('up', 0) - 0.5) * (n('dn', 1) - 0.5) + ${flip}`;
    expect(atom({ interaction }).equals(shifted)).toBe(true);
    expect(atom({ interaction, hartreeShift: false }).equals(interaction)).toBe(true);
  });

  test('is rotationally invariant by default', () => {
    const H = atom({ interaction: { U: 4, J: 0.7 } });
    const raiseSpin = sum([0, 1].map((a) => cDag('up', a).mul(c('dn', a))));
    const rotate = sum(['up', 'dn'].map((s) => op`cDag(${s}, 0) * c(${s}, 1) - h.c.`));
    for (const X of [raiseSpin, rotate]) expect(H.mul(X).equals(X.mul(H), { tolerance: 1e-13 })).toBe(true);
  });

  test('keeps the imaginary parts of the local Hamiltonian and of the pairing', () => {
    const i = { re: 0, im: 1 };
    const H = atom({
      local: [
        [0, i],
        [{ re: 0, im: -1 }, 0],
      ],
      pairing: [
        [i, 0],
        [0, 0],
      ],
    });
    const half = op`i * (cDag('up', 0) * c('up', 1) + cDag('dn', 0) * c('dn', 1) + cDag('up', 0) * cDag('dn', 0))`;
    expect(H.equals(half.add(half.conj()))).toBe(true);
  });

  test('refuses what has no meaning', () => {
    const invalid = (parameters, message) =>
      expectError(() => andersonModel(parameters), 'INVALID_ARGUMENT', message);
    const bath = defaultBath(2);
    invalid({}, /norb/);
    invalid({ bath, norb: 2 }, /as in the bath/);
    invalid({ bath: [1, 2] }, /NormalBath/);
    invalid({ bath, local: Matrix.identity(3) }, /1 × 1 or 2 × 2/);
    invalid({ bath, pairing: 0.1 }, /superc/);
    invalid({ norb: 1, pairing: 0.1, local: sigmaX }, /flips spins/);
    invalid({ bath, interaction: n(0, 'up') }, /not on the impurity/);
    invalid({ bath, interaction: 2 }, /interaction/);
    invalid({ norb: 2, interaction: { U: [1, 2] } }, /Give Up/);
    invalid({ bath, phonon: { frequency: 1, coupling: 1 } }, /maxOccupation/);
    expectError(
      () =>
        atom({
          local: [
            [0, 1],
            [2, 0],
          ],
        }),
      'NOT_HERMITIAN',
    );
    expectError(() => atom({ interaction: cDag('up', 0).mul(c('up', 1)) }), 'NOT_HERMITIAN');
    expectError(() => atom({ chemicalPotental: 1 }), 'UNKNOWN_OPTION', /chemicalPotential/);
  });
});
