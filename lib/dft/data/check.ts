import type { NdArray } from '../../io/nd-array';
import type { Matrix } from '../../linalg';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireInteger } from '../../runtime/validate';
import { checkType } from './check-types';
import { GROUPS, PARTS } from './schema';
import type { BandsInput, DftData, DftInput, MiscInput, Shell, SymmetryInput, TransportInput } from './types';

/**
 * Throws unless all fields have their types, all numbers are finite, all shapes agree and all indices are in range.
 * The message names the field.
 *
 * @example
 * try { checkDftData({ input: { nK: 8 } }); } catch (error) { error.code; } // 'INVALID_ARGUMENT'
 */
export function checkDftData(data: DftData): void {
  checkTypes(data);
  const { input, symmCorr } = data;
  if (!input) throw invalidArgument('an object', 'input', input);
  checkInput(input);
  checkKPoints(input, input.nK);
  if (input.symmOp === 1 && !(symmCorr && symmCorr.nSymm > 0)) {
    throw inconsistent('input.symmOp is 1, but symmCorr has no symmetries');
  }
  checkSideParts(data);
}

/** Whether the other parts that are there, which have their types, fit a sound `input`. */
export function checkSideParts({ input, symmCorr, symmPar, parproj, bands, misc, transport }: DftData): void {
  if (symmCorr) checkSymmetries(symmCorr, input, input.corrShells, 'symmCorr');
  if (symmPar) checkSymmetries(symmPar, input, input.shells, 'symmPar');
  if (parproj) {
    checkPartialProjectors({ ...input, ...parproj }, input, 'parproj');
    checkLength(parproj.densMatBelow, spinBlocksOf(input), 'parproj.densMatBelow');
    parproj.densMatBelow.forEach((list, s) =>
      checkMatrices(list, input.shells, `parproj.densMatBelow[${s}]`),
    );
    checkMatrices(parproj.rotMatAll, input.shells, 'parproj.rotMatAll');
    checkFlags(parproj.rotMatAllTimeInv, input.shells.length, 'parproj.rotMatAllTimeInv');
  }
  if (bands) checkBands(bands, input, 'bands');
  if (bands?.nParproj || bands?.projMatAll) checkPartialProjectors(bands, input, 'bands');
  if (misc) checkMisc(misc, input);
  if (transport) checkTransport(transport, input);
}

/** Of the parts that are there. */
export function checkTypes(data: Partial<DftData>): void {
  if (data === undefined) throw invalidArgument('an object', 'the DFT data', data);
  readOptions(data, PARTS, 'the DFT data');
  for (const part of PARTS) if (data[part] !== undefined) checkType(data[part], GROUPS[part], part);
}

function inconsistent(reason: string): FockspaceError {
  return new FockspaceError('INVALID_ARGUMENT', `The DFT data are inconsistent: ${reason}.`);
}

function spinBlocksOf({ SP, SO }: DftInput): number {
  return SP + 1 - SO;
}

function largest(numbers: Iterable<number>): number {
  let most = 0;
  for (const x of numbers) most = Math.max(most, x);
  return most;
}

function checkShape(array: NdArray | undefined, shape: readonly number[], name: string): void {
  if (array === undefined || array.shape.join() === shape.join()) return;
  throw inconsistent(`${name} has the shape [${array.shape.join(', ')}], not [${shape.join(', ')}]`);
}

function checkLength(list: readonly unknown[], length: number, name: string): void {
  if (list.length !== length) throw inconsistent(`${name} has ${list.length} entries, not ${length}`);
}

function checkFlags(flags: readonly number[], length: number, name: string): void {
  checkLength(flags, length, name);
  flags.forEach((flag, k) => requireInteger(flag, `${name}[${k}]`, 0, 1));
}

function checkMatrices(
  matrices: readonly Matrix[],
  shells: readonly Pick<Shell, 'dim'>[],
  name: string,
): void {
  checkLength(matrices, shells.length, name);
  matrices.forEach(({ rows, cols }, k) => {
    const { dim } = shells[k];
    if (rows !== dim || cols !== dim)
      throw inconsistent(`${name}[${k}] is ${rows} × ${cols}, not ${dim} × ${dim}`);
  });
}

function checkInput(input: DftInput): void {
  for (const flag of ['SP', 'SO', 'symmOp', 'useRotations', 'kDepProjection'] as const) {
    requireInteger(input[flag], `input.${flag}`, 0, 1);
  }
  if (input.SO > input.SP) throw inconsistent('input.SO is 1, and so input.SP must be');
  const { nK, corrShells, corrToInequiv, inequivToCorr, bzWeights } = input;
  if (corrShells.length === 0) throw inconsistent('input.corrShells is empty');
  for (const list of ['shells', 'corrShells'] as const) {
    input[list].forEach(({ l, dim }, k) => {
      // TRIQS gives the complement of PLOVasp's orbitals l = −1.
      requireInteger(l, `input.${list}[${k}].l`, list === 'shells' ? -1 : 0);
      requireInteger(dim, `input.${list}[${k}].dim`, 1);
    });
  }
  checkLength(corrToInequiv, corrShells.length, 'input.corrToInequiv');
  inequivToCorr.forEach((shell, k) => {
    if (corrToInequiv[shell] !== k)
      throw inconsistent(`input.inequivToCorr[${k}] is no shell of the class ${k}`);
  });
  corrToInequiv.forEach((k, shell) => {
    const first =
      inequivToCorr[requireInteger(k, `input.corrToInequiv[${shell}]`, 0, inequivToCorr.length - 1)];
    if (corrShells[shell].dim === corrShells[first].dim) return;
    throw inconsistent(`the correlated shells ${first} and ${shell} are equivalent, but differ in dim`);
  });
  checkMatrices(input.rotMat, corrShells, 'input.rotMat');
  checkFlags(input.rotMatTimeInv, corrShells.length, 'input.rotMatTimeInv');
  checkBands(input, input, 'input');
  checkShape(bzWeights, [nK], 'input.bzWeights');
  if (bzWeights.data.some((weight) => weight < 0) || largest(bzWeights.data) === 0) {
    throw inconsistent('input.bzWeights are negative, or all 0');
  }
}

export function checkKPoints({ kpts, kptWeights, kptBasis }: Partial<DftInput>, nK: number): void {
  checkShape(kpts, [nK, 3], 'input.kpts');
  checkShape(kptWeights, [nK], 'input.kptWeights');
  checkShape(kptBasis, [3, 3], 'input.kptBasis');
}

function checkBands({ nK, nOrbitals, hopping, projMat }: BandsInput, input: DftInput, name: string): void {
  const head = [requireInteger(nK, `${name}.nK`, 1), spinBlocksOf(input)];
  checkShape(nOrbitals, head, `${name}.nOrbitals`);
  const most = Math.max(hopping.shape[2] ?? 0, largest(nOrbitals.data));
  nOrbitals.data.forEach((count) => requireInteger(count, `each of ${name}.nOrbitals`, 0));
  checkShape(hopping, [...head, most, most], `${name}.hopping`);
  const dims = input.corrShells.map(({ dim }) => dim);
  checkShape(projMat, [...head, dims.length, largest(dims), most], `${name}.projMat`);
}

function checkPartialProjectors(
  { nK, hopping, nParproj, projMatAll }: BandsInput,
  input: DftInput,
  name: string,
): void {
  if (!nParproj || !projMatAll) throw inconsistent(`${name} needs both nParproj and projMatAll, or neither`);
  const dims = input.shells.map(({ dim }) => dim);
  checkShape(nParproj, [dims.length], `${name}.nParproj`);
  nParproj.data.forEach((count) => requireInteger(count, `each of ${name}.nParproj`, 0));
  const shape = [
    nK,
    spinBlocksOf(input),
    dims.length,
    largest(nParproj.data),
    largest(dims),
    hopping.shape[2],
  ];
  checkShape(projMatAll, shape, `${name}.projMatAll`);
}

function checkSymmetries(
  group: SymmetryInput,
  input: DftInput,
  shells: readonly Shell[],
  name: string,
): void {
  const { nSymm, nAtoms, perm, orbits, mat } = group;
  // VASP's converter writes a dummy, whose other fields mean nothing.
  if (requireInteger(nSymm, `${name}.nSymm`, 0) === 0) return;
  if (group.SP !== input.SP || group.SO !== input.SO)
    throw inconsistent(`${name} and input differ in SP or SO`);
  const keyOf = ({ atom, sort, l, dim }: Shell) => [atom, sort, l, dim].join();
  const keys = shells.map(keyOf);
  if (orbits.map(keyOf).join(' ') !== keys.join(' '))
    throw inconsistent(`${name}.orbits are not the shells of input`);
  checkLength(perm, nSymm, `${name}.perm`);
  checkLength(mat, nSymm, `${name}.mat`);
  checkFlags(group.timeInv, nSymm, `${name}.timeInv`);
  checkMatrices(group.matTinv, shells, `${name}.matTinv`);
  perm.forEach((entry, g) => {
    const atoms = [entry].flat();
    if (atoms.length !== nAtoms || atoms.toSorted((a, b) => a - b).some((atom, k) => atom !== k + 1)) {
      throw inconsistent(`${name}.perm[${g}] is no permutation of the atoms 1 to ${nAtoms}`);
    }
    const lost = shells.find((shell) => !keys.includes(keyOf({ ...shell, atom: atoms[shell.atom - 1] })));
    if (lost) throw inconsistent(`${name}.perm[${g}] takes the shell of atom ${lost.atom} to no equal shell`);
    checkMatrices(mat[g], shells, `${name}.mat[${g}]`);
  });
}

function checkWindows(windows: readonly NdArray[], input: DftInput, name: string): void {
  // With spin-orbit coupling, Elk repeats the window of the one spin block.
  if (!(input.SO && windows.length === 2)) checkLength(windows, spinBlocksOf(input), name);
  windows.forEach((window, s) => checkShape(window, [input.nK, 2], `${name}[${s}]`));
}

function bandsIn({ data }: NdArray, k: number): number {
  return data[2 * k + 1] - data[2 * k] + 1;
}

function checkMisc(misc: MiscInput, input: DftInput): void {
  const { bandWindow, rotSymmetries, nSymmetries = rotSymmetries?.length ?? 0 } = misc;
  if (bandWindow) checkWindows(bandWindow, input, 'misc.bandWindow');
  checkShape(misc.latticeConstants, [3], 'misc.latticeConstants');
  checkShape(misc.latticeAngles, [3], 'misc.latticeAngles');
  checkShape(misc.kptsCart, [input.nK, 3], 'misc.kptsCart');
  // These are occupations of the DFT bands, which may be more than those of H(k).
  const bands = misc.dftFermiWeights?.shape[2] ?? 0;
  checkShape(misc.dftFermiWeights, [input.nK, spinBlocksOf(input), bands], 'misc.dftFermiWeights');
  if (!rotSymmetries) return;
  checkLength(rotSymmetries, nSymmetries, 'misc.rotSymmetries');
  checkMatrices(
    rotSymmetries,
    rotSymmetries.map(() => ({ dim: 3 })),
    'misc.rotSymmetries',
  );
}

function checkTransport({ bandWindowOptics, velocitiesK }: TransportInput, input: DftInput): void {
  checkWindows(bandWindowOptics, input, 'transport.bandWindowOptics');
  checkLength(velocitiesK, bandWindowOptics.length, 'transport.velocitiesK');
  velocitiesK.forEach((list, s) => {
    checkLength(list, input.nK, `transport.velocitiesK[${s}]`);
    list.forEach((velocities, k) => {
      const bands = bandsIn(bandWindowOptics[s], k);
      if (bands > 0) checkShape(velocities, [bands, bands, 3], `transport.velocitiesK[${s}][${k}]`);
    });
  });
}
