const fs = require('node:fs');
const path = require('node:path');
const { Matrix } = require('fockspace');
const { NdArray, readArchive, updateArchive } = require('fockspace/archive');
const {
  checkDftData,
  partialCharges,
  readDftData,
  solveDftDmft,
  spaghettis,
  SumkDFT,
  transport,
  writeDftData,
} = require('fockspace/dft');
const { RealMesh } = require('fockspace/greens');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');
const { withWarnings } = require('../support/warnings');

const newFile = () => path.join(temporaryFolder(), 'case.h5');
const array = (type, shape, ...values) => new NdArray(shape, { type, data: Float64Array.from(values) });
const one = Matrix.identity(1);
const shells = [1, 2].map((atom) => ({ atom, sort: 1, l: 0, dim: 1, SO: 0, irep: 0 }));

/** Two equivalent atoms that a symmetry exchanges, and one band at one k-point. */
function calculation(energy = 0.5) {
  const flags = { kDepProjection: 1, SP: 0, SO: 0, symmOp: 1, useRotations: 1 };
  const input = {
    ...{ dftCode: 'wien2k', energyUnit: 1, chargeBelow: 0, densityRequired: 1, ...flags },
    ...{
      shells,
      corrShells: shells,
      corrToInequiv: [0, 0],
      inequivToCorr: [0],
      nReps: [1],
      dimReps: [[1]],
      T: [one],
    },
    ...{ rotMat: [one, new Matrix([[{ re: 0, im: 1 }]])], rotMatTimeInv: [0, 0] },
    ...{ nK: 1, nOrbitals: array('integer', [1, 1], 1), bzWeights: array('real', [1], 1) },
    hopping: array('complex', [1, 1, 1, 1], energy, 0),
    projMat: array('complex', [1, 1, 2, 1, 1], 0.6, 0, 0, 0.8),
  };
  const operations = { perm: [[2, 1]], timeInv: [0], mat: [[one, one]], matTinv: [one, one] };
  return { input, symmCorr: { nSymm: 1, nAtoms: 2, SP: 0, SO: 0, orbits: shells, ...operations } };
}

test('an uncorrelated shell may have no angular momentum, as those of VASP have', () => {
  const { input, symmCorr } = calculation();
  const withShells = (more) => () => checkDftData({ input: { ...input, ...more }, symmCorr });
  const formless = shells.map((shell) => ({ ...shell, l: -1 }));
  expect(withShells({ shells: formless })).not.toThrow();
  expect(withShells({ corrShells: formless })).toThrow(failure('INVALID_ARGUMENT', /\bl\b/));
});

test('data come back as they were, and parts can be added later', async () => {
  const [file, data] = [newFile(), calculation()];
  await writeDftData(file, { ...data, misc: { latticeType: 'P' } });
  await updateArchive(file, { 'dft_input/mine': 'kept' });
  const optics = {
    bandWindowOptics: [array('integer', [1, 2], 4, 4)],
    velocitiesK: [[new NdArray([1, 1, 3], { type: 'complex' })]],
  };
  await writeDftData(file, { transport: optics, misc: { dftFermiEnergy: 2 } });
  await writeDftData(file, { input: data.input });
  expect(await readDftData(file)).toEqual({
    ...data,
    transport: optics,
    misc: { latticeType: 'P', dftFermiEnergy: 2 },
  });
  const stored = { mine: 'kept', n_corr_shells: 2, n_inequiv_shells: 1, T: [{ type: 'complex' }] };
  expect(await readArchive(file, { path: 'dft_input' })).toMatchObject(stored);
});

test('groups of two calculations are never mixed', async () => {
  const file = newFile();
  const misc = { bandWindow: [new NdArray([5, 2], { type: 'integer' })] };
  await expect(writeDftData(file, { misc })).rejects.toEqual(
    failure('INVALID_ARGUMENT', /no group dft_input/),
  );
  await writeDftData(file, calculation());
  await writeDftData(file, { ...calculation(0.7), misc: { dftFermiEnergy: 1 } });
  const before = fs.readFileSync(file);
  await expect(writeDftData(file, calculation())).rejects.toEqual(
    failure('INVALID_ARGUMENT', /dft_misc_input of another calculation/),
  );
  await expect(writeDftData(file, { misc })).rejects.toEqual(
    failure('INVALID_ARGUMENT', /do not belong.*bandWindow\[0\]/),
  );
  expect(fs.readFileSync(file).equals(before)).toBe(true);
});

test.each([
  ['input', { nK: 2 }, /nOrbitals has the shape \[1, 1\], not \[2, 1\]/],
  ['input', { nOrbitals: array('integer', [1, 1], 2) }, /hopping has the shape/],
  ['input', { nOrbitals: array('integer', [1, 1], -1) }, /nOrbitals/],
  ['input', { hopping: array('real', [1, 1, 1, 1], 0) }, /type 'complex'/],
  ['input', { hopping: array('complex', [1, 1, 1, 1], NaN, 0) }, /hopping holds NaN/],
  ['input', { bzWeights: array('real', [1], 0) }, /bzWeights/],
  ['input', { SO: 1 }, /SP must be/],
  ['input', { corrToInequiv: [0, 1] }, /corrToInequiv\[1\]/],
  ['input', { rotMat: [one, Matrix.identity(2)] }, /rotMat\[1\] is 2 × 2/],
  ['input', { shells: undefined }, /input.shells/],
  ['symmCorr', { nSymm: 0 }, /no symmetries/],
  ['symmCorr', { perm: [[2, 2]] }, /no permutation/],
  ['symmCorr', { nAtoms: 3, perm: [[3, 2, 1]] }, /to no equal shell/],
  ['symmCorr', { mat: [[one]] }, /mat\[0\] has 1 entries/],
])('a fault in %s is named: %#', (part, change, message) => {
  const data = calculation();
  expect(() => checkDftData({ ...data, [part]: { ...data[part], ...change } })).toThrow(
    failure(expect.any(String), message),
  );
});

test('an archive without DFT data, or with inconsistent ones, is an error that names it', async () => {
  const file = newFile();
  await updateArchive(file, { x: 1 });
  await expect(readDftData(file)).rejects.toEqual(failure('PARSE_ERROR', /case.h5 has no group dft_input/));
  await writeDftData(file, calculation());
  await updateArchive(file, { 'dft_input/n_k': 9 });
  await expect(readDftData(file)).rejects.toEqual(failure('PARSE_ERROR', /case.h5.*nOrbitals/));
});

describe('side data', () => {
  const open = async (values) => {
    const file = newFile();
    await writeDftData(file, calculation());
    await updateArchive(file, values);
    const sumk = await SumkDFT.open(file, { beta: 4 });
    expect(await sumk.totalDensity()).toBeCloseTo(2 / (1 + Math.exp(2)), 10);
    return { file, sumk };
  };
  const window = array('integer', [1, 2], 4, 4);
  const mesh = new RealMesh(-6, 6, 121, 0.2);

  test('in the shapes of other converters are understood', async () => {
    const { sumk } = await open({
      'dft_input/T': [one, one],
      'dft_misc_input/dft_fermi_weights': new NdArray([1, 1, 6]),
      'dft_transp_input/band_window_optics': [window],
      'dft_transp_input/velocities_k': array('complex', [1, 1, 1, 3], 1, 0, 2, 0, 3, 0),
    });
    const { input, misc, transport: optics } = sumk.data;
    expect([input.T.length, misc.dftFermiWeights.shape]).toEqual([2, [1, 1, 6]]);
    expect(optics.velocitiesK[0][0].get(0, 0, 2).re).toBe(3);
  });

  test('that do not fit fail only the call that needs them, and are not passed on in silence', async () => {
    const { file, sumk } = await open({
      'dft_input/kpts': 'none',
      'dft_input/dim_reps': 'None',
      'dft_misc_input/band_window': [window, window],
      'dft_misc_input/lattice_type': 'P',
      'dft_bands_input/n_k': 3,
      dft_parproj_input: 7,
    });
    expect(sumk.data.misc).toEqual({ latticeType: 'P' });
    await expect(transport(sumk, { mesh })).rejects.toEqual(
      failure('PARSE_ERROR', /bandWindow has 2 entries/),
    );
    await expect(spaghettis(sumk, { mesh })).rejects.toEqual(failure('PARSE_ERROR', /bands.nOrbitals/));
    await expect(partialCharges(sumk)).rejects.toEqual(failure('PARSE_ERROR', /needs parproj/));
    await expect(solveDftDmft(sumk, { interaction: { U: 1 } })).rejects.toEqual(
      failure('INVALID_ARGUMENT', /dimReps/),
    );

    const { warnings } = await withWarnings(() => writeDftData(newFile(), sumk.data));
    expect(warnings.map(({ code }) => code)).toEqual(Array(5).fill('SKIPPED_OUTPUT'));
    await writeDftData(file, { misc: { bandWindow: [window] } });
    expect((await readDftData(file)).misc.bandWindow).toEqual([window]);
  });

  test('do not include the padding of the projectors, nor rotations that are not used', async () => {
    const padded = [0.6, 0, 0, 0, 0, 0, 0, 0, 0, 0.8, 0, 0, 0, 0, 0, 0];
    const { sumk } = await open({
      'dft_input/proj_mat': array('complex', [1, 1, 2, 2, 2], ...padded),
      'dft_input/use_rotations': 0,
      'dft_input/rot_mat': 'None',
    });
    expect(sumk.data.input.projMat).toEqual(calculation().input.projMat);
  });
});
