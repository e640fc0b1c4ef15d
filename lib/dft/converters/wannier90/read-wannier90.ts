// From the tight-binding Hamiltonian of Wannier90 to H(k), unit projectors and local frames.
import { NdArray } from '../../../io/nd-array';
import { requirePath } from '../../../io/paths';
import { Matrix } from '../../../linalg/matrix';
import { invalidArgument } from '../../../runtime/validate';
import type { CorrelatedShell, DftData, KohnShamBands } from '../../data/types';
import { Conversion } from '../conversion';
import { equivalenceOf, offsetsOf, requireDensity, totalDim, unitProjectors } from '../shells';
import { interleaveSpins } from '../spinors';
import { fourierSum, type Hoppings } from './hoppings';
import { readHrFile } from './hr-file';
import { meshOfVectors, meshPoints, pathLength, pathPoints, planePoints } from './k-points';
import { localFrames } from './local-frames';
import { readWannier90Options, type Wannier90Options, type Wannier90Request } from './options';
import { filesOf, type SeedFiles } from './seed-files';
import { openSettings, type Settings } from './settings-file';
import { addSpinOrbit, warnIfSpinsAreInBlocks } from './spin-orbit';
import { applyWsvec } from './wsvec-file';

/**
 * Reads `seed.inp` and `seed_hr.dat`, and sums H(k) = Σ_R exp(2πi k·R) H(R) / deg(R) on a Γ-centred mesh.
 * The correlated orbitals come first, shell after shell. `seed_tb.dat` or the sparse layout of WannierTools may
 * stand for `seed_hr.dat`, and a `seed_wsvec.dat` beside it is used.
 *
 * @example
 * const { writeFileSync } = require('node:fs');
 * writeFileSync('chain.inp', '0 4 1 1\n1.0\n1\n1 1 0 1 0 0\n');
 * writeFileSync('chain_hr.dat', 'chain\n1\n3\n1 1 1\n-1 0 0 1 1 -1 0\n0 0 0 1 1 0 0\n1 0 0 1 1 -1 0\n');
 * const { input } = await readWannier90('chain');
 * input.hopping.get(0, 0, 0, 0).re; // -2
 */
export async function readWannier90(seed: string | URL, options?: Wannier90Options): Promise<DftData> {
  const name = requirePath(seed, 'the seed name');
  const request = readWannier90Options(options);
  const conversion = new Conversion(request.run);
  const files = await filesOf(name);
  const settings = await openSettings(conversion, files.settings);
  const { hoppings, shells, SO, naturalMesh } = await readModel(conversion, files, settings, request);
  const { size, values, origin } = hoppings;
  const rotMat = await localFrames(conversion, hoppings, {
    ...request,
    shells,
    shellLines: settings.shellLines,
  });
  const fermiEnergy = request.fermiEnergy ?? settings.fermiEnergy;
  for (let i = 0; i < size; i++) values[2 * ((origin * size + i) * size + i)] -= fermiEnergy;

  const bandsAt = async (nK: number, makePoints: () => NdArray): Promise<[KohnShamBands, NdArray]> => {
    const purpose = `H(k) on ${nK} k-points`;
    conversion.requireRoom(16 * nK * size ** 2, purpose);
    const projMat = await unitProjectors(conversion, { nK, size, shells, offsets: offsetsOf(shells) });
    const kpts = makePoints();
    const data = await conversion.computed((run) => fourierSum(hoppings, kpts.data, run), purpose);
    const hopping = new NdArray([nK, 1, size, size], { type: 'complex', data });
    return [
      { nK, nOrbitals: conversion.filled([nK, 1], 'integer', size, 'The k-points'), projMat, hopping },
      kpts,
    ];
  };
  const { path, plane, kMesh = settings.kMesh ?? naturalMesh } = request;
  const nK = kMesh[0] * kMesh[1] * kMesh[2];
  const [onMesh, kpts] = await bandsAt(nK, () => meshPoints(conversion, kMesh));
  const [onPath] = path ? await bandsAt(pathLength(path), () => pathPoints(conversion, path)) : [];
  const [onPlane] = plane ? await bandsAt(plane.points ** 2, () => planePoints(conversion, plane)) : [];
  const bands = onPath ?? onPlane;

  const equivalence = equivalenceOf(shells);
  const classes = equivalence.inequivToCorr.map((c) => shells[c]);
  const weights = (): NdArray => conversion.filled([nK], 'real', 1 / nK, 'The k-points');
  const input = {
    dftCode: 'w90',
    energyUnit: 1,
    kDepProjection: 0,
    SP: SO,
    SO,
    chargeBelow: 0,
    densityRequired: settings.density,
    symmOp: 0,
    useRotations: 1,
    shells: shells.map(({ atom, sort, l, dim }) => ({ atom, sort, l, dim })),
    corrShells: shells,
    ...equivalence,
    rotMat,
    rotMatTimeInv: shells.map(() => 0),
    nReps: classes.map(() => 1),
    dimReps: classes.map(() => 0),
    T: classes.map(({ l }) => Matrix.identity((2 * l + 1) * (SO + 1)).mul(0)),
    ...onMesh,
    bzWeights: weights(),
    kpts,
    kptWeights: weights(),
  };
  return { input, misc: { dftFermiEnergy: fermiEnergy }, ...(bands && { bands }) };
}

/** With spin-orbit coupling, spin runs fastest in the hoppings, and counts in the dimensions of the shells. */
async function readModel(
  conversion: Conversion,
  files: SeedFiles,
  settings: Settings,
  request: Wannier90Request,
): Promise<{ hoppings: Hoppings; shells: readonly CorrelatedShell[]; SO: number; naturalMesh: number[] }> {
  const { addLambda, spinOrder, w90zero } = request;
  const file = files.hamiltonian;
  const hasSpinors = settings.shells.some(({ SO }) => SO === 1);
  if (addLambda && (hasSpinors || settings.shells.some(({ dim }) => dim !== 3))) {
    throw invalidArgument('no value, unless every shell has dim 3 and SO 0,', 'addLambda', addLambda);
  }
  if (spinOrder === 'blocks' && !hasSpinors) {
    throw invalidArgument("'interleaved', as no shell has SO 1,", 'spinOrder', spinOrder);
  }
  const hr = await readHrFile(conversion, file, w90zero);
  const { size } = hr.table;
  const needed = totalDim(settings.shells) * (hasSpinors ? 2 : 1);
  const lastShell = settings.shellLines[settings.shells.length - 1];
  if (size < needed) {
    const orbitals = `${needed} orbitals${hasSpinors ? ' (with SO 1, twice their dim)' : ''}`;
    throw lastShell.error(
      `the correlated shells have ${orbitals}, but ${file} has ${size} Wannier functions`,
    );
  }
  if (hasSpinors && size % 2 === 1) {
    throw lastShell.error(`SO 1 needs an even number of Wannier functions, but ${file} has ${size}`);
  }
  requireDensity(settings.densityLine, settings.density, hasSpinors ? size : 2 * size);
  const naturalMesh = meshOfVectors(hr.table.toHoppings());
  let hoppings = (await applyWsvec(conversion, hr, files.wsvec, request)).toHoppings();
  if (!hasSpinors && !addLambda) return { hoppings, shells: settings.shells, SO: 0, naturalMesh };
  if (hasSpinors && spinOrder === undefined) warnIfSpinsAreInBlocks(hoppings, file);
  if (addLambda) hoppings = await addSpinOrbit(conversion, hoppings, settings.shells.length, addLambda);
  if (spinOrder === 'blocks') await interleaveSpins(conversion, hoppings);
  return {
    hoppings,
    shells: settings.shells.map((shell) => ({ ...shell, dim: 2 * shell.dim, SO: 1 })),
    SO: 1,
    naturalMesh,
  };
}
