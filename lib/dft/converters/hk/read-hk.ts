// A general H(k): a header that lists the shells, then one matrix for each k-point.
import { requirePath } from '../../../io/paths';
import type { TextReader } from '../../../io/text-reader';
import { Matrix } from '../../../linalg/matrix';
import { readOptions } from '../../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../../runtime/run-options';
import { requireBoolean } from '../../../runtime/validate';
import type { DftData, Shell } from '../../data/types';
import { sphericalToCubic } from '../../interactions/cubic-bases';
import { readWeights } from '../blocks';
import { Conversion } from '../conversion';
import {
  equivalenceOf,
  offsetsOf,
  readCorrelatedShells,
  readRepresentations,
  readShellCount,
  readShells,
  requireDensity,
  totalDim,
  unitProjectors,
} from '../shells';
import { numbersInMatrix, readHamiltonian } from './matrices';

/** The options of `readHk`. */
export interface HkOptions extends RunOptions {
  /** Whether all real parts of a matrix come before its imaginary parts, or else pairs (re, im). Default: true. */
  readonly firstRealPartMatrix?: boolean;
  /** Whether only the elements with j ≥ i are listed. Default: false. */
  readonly onlyUpperTriangle?: boolean;
  /** Whether a weight for each k-point follows the header. Default: false, for equal weights. */
  readonly weightsInFile?: boolean;
}

/**
 * Reads a Hamiltonian H(k) in a basis of local orbitals, shell after shell.
 *
 * @example
 * const header = '2 # k-points\n1.0 # electrons\n1\n1 1 0 1\n1\n1 1 0 1 0 0\n1 1\n';
 * require('node:fs').writeFileSync('dimer.hk', `${header}-1 0\n1 0\n`);
 * const { input } = await readHk('dimer.hk');
 * input.hopping.get(1, 0, 0, 0).re; // 1
 */
export async function readHk(file: string | URL, options?: HkOptions): Promise<DftData> {
  const {
    firstRealPartMatrix = true,
    onlyUpperTriangle = false,
    weightsInFile = false,
    ...run
  } = readOptions(
    options,
    ['firstRealPartMatrix', 'onlyUpperTriangle', 'weightsInFile', ...RUN_OPTIONS],
    'readHk',
  );
  const layout = {
    isPaired: !requireBoolean(firstRealPartMatrix, 'firstRealPartMatrix'),
    isTriangular: requireBoolean(onlyUpperTriangle, 'onlyUpperTriangle'),
  };
  requireBoolean(weightsInFile, 'weightsInFile');
  const conversion = new Conversion(run);
  const reader = await conversion.open(requirePath(file, 'the file'));

  const nK = reader.integer('the number of k-points', 1);
  const densityRequired = reader.real('the density');
  const densityLine = reader.here();
  const shells = readShells(reader);
  const size = totalDim(shells);
  requireDensity(densityLine, densityRequired, 2 * size);
  const { corrShells, offsets } = locateCorrelatedShells(reader, shells);
  const equivalence = equivalenceOf(corrShells);
  const dimReps = equivalence.inequivToCorr.map(() => readRepresentations(reader));

  reader.ignore('(),');
  reader.requireRoom(nK * numbersInMatrix(size, layout), `${nK} matrices of ${size} × ${size}`);
  const bzWeights = weightsInFile
    ? readWeights(conversion, reader, nK)
    : conversion.filled([nK], 'real', 1 / nK, 'The weights');
  const hopping = await readHamiltonian(conversion, reader, nK, size, layout);
  reader.requireEnd(`the ${nK} matrices of ${size} × ${size} that its header announces`);

  const input = {
    dftCode: 'hk',
    energyUnit: 1,
    kDepProjection: 0,
    SP: 0,
    SO: 0,
    chargeBelow: 0,
    densityRequired,
    symmOp: 0,
    useRotations: 0,
    shells,
    corrShells,
    ...equivalence,
    rotMat: corrShells.map(({ dim }) => Matrix.identity(dim)),
    rotMatTimeInv: corrShells.map(() => 0),
    nReps: dimReps.map(({ length }) => length),
    dimReps,
    T: dimReps.map(() => sphericalToCubic(2, { basis: 'wien2k' })),
    nK,
    nOrbitals: conversion.filled([nK, 1], 'integer', size, 'The k-points'),
    projMat: await unitProjectors(conversion, { nK, size, shells: corrShells, offsets }),
    hopping,
    bzWeights,
  };
  return { input };
}

/** A correlated shell starts where the shell of its atom and sort does; among several, that of its l. */
function locateCorrelatedShells(reader: TextReader, shells: readonly Shell[]) {
  const starts = offsetsOf(shells);
  const offsets: number[] = [];
  const count = readShellCount(reader, 'the number of correlated shells');
  const corrShells = readCorrelatedShells(reader, count, ({ atom, sort, l, dim }, name) => {
    const isOnAtom = (shell: Shell): boolean => shell.atom === atom && shell.sort === sort;
    const exact = shells.findIndex((shell) => isOnAtom(shell) && shell.l === l);
    const match = exact < 0 ? shells.findIndex(isOnAtom) : exact;
    if (match < 0) throw reader.error(`${name} has atom ${atom} and sort ${sort}, which no shell has`);
    if (dim > shells[match].dim) {
      throw reader.error(
        `${name} has dimension ${dim}, but shell ${match + 1} has only ${shells[match].dim}`,
      );
    }
    if (offsets.includes(starts[match])) {
      throw reader.error(`${name} has the orbitals of an earlier one. Give each shell its own atom or l`);
    }
    offsets.push(starts[match]);
  });
  return { corrShells, offsets };
}
