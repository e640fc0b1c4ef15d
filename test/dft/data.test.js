const fs = require('node:fs');
const path = require('node:path');
const { Matrix } = require('fockspace');
const { NdArray, readArchive, updateArchive } = require('fockspace/archive');
const { checkDftData, readDftData, writeDftData } = require('fockspace/dft');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');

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
  const transport = {
    bandWindowOptics: [array('integer', [1, 2], 4, 4)],
    velocitiesK: [[new NdArray([1, 1, 3], { type: 'complex' })]],
  };
  await writeDftData(file, { transport, misc: { dftFermiEnergy: 2 } });
  await writeDftData(file, { input: data.input });
  expect(await readDftData(file)).toEqual({
    ...data,
    transport,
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
