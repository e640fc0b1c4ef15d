// A Hamiltonian H(k) in local orbitals, in the layout of TRIQS or of w2dynamics.
import { requirePath } from '../../../io/paths';
import type { TextReader } from '../../../io/text-reader';
import { Matrix } from '../../../linalg/matrix';
import { FockspaceError } from '../../../runtime/errors';
import { invalidArgument } from '../../../runtime/validate';
import { warn } from '../../../runtime/warnings';
import type { DftData } from '../../data/types';
import { sphericalToCubic } from '../../../models/coulomb/cubic-bases';
import { Conversion } from '../conversion';
import { equivalenceOf, unitProjectors } from '../shells';
import type { HkModel } from './model';
import { type HkOptions, type HkRequest, readHkOptions } from './options';
import { readTriqsHeader, readTriqsMatrices, type TriqsHeader } from './triqs-layout';
import { opensAsW2dynamics, readW2dynamics } from './w2dynamics-layout';

export type { HkOptions };

/**
 * Reads a Hamiltonian H(k) in a basis of local orbitals, shell after shell. The file has the layout of TRIQS, or that
 * of w2dynamics, which needs the options `density` and `shells`.
 *
 * @example
 * const header = '2 # k-points\n1.0 # electrons\n1\n1 1 0 1\n1\n1 1 0 1 0 0\n1 1\n';
 * require('node:fs').writeFileSync('dimer.hk', `${header}-1 0\n1 0\n`);
 * const { input } = await readHk('dimer.hk');
 * input.hopping.get(1, 0, 0, 0).re; // 1
 */
export async function readHk(file: string | URL, options?: HkOptions): Promise<DftData> {
  const request = readHkOptions(options);
  const conversion = new Conversion(request.run);
  const reader = await conversion.open(requirePath(file, 'the file'));
  const model = await readModel(conversion, reader, request);
  const { SO, shells, corrShells, offsets, dimReps, hopping } = model;
  const [nK, , size] = hopping.shape;
  const input = {
    dftCode: 'hk',
    energyUnit: 1,
    kDepProjection: 0,
    SP: SO,
    SO,
    chargeBelow: 0,
    densityRequired: densityOf(request.density ?? model.density, (2 - SO) * size, reader.file),
    symmOp: 0,
    useRotations: 0,
    shells,
    corrShells,
    ...equivalenceOf(corrShells),
    rotMat: corrShells.map(({ dim }) => Matrix.identity(dim)),
    rotMatTimeInv: corrShells.map(() => 0),
    nReps: dimReps.map(({ length }) => length),
    dimReps,
    T: dimReps.map(() => sphericalToCubic(2, { basis: 'wien2k' })),
    nK,
    nOrbitals: conversion.filled([nK, 1], 'integer', size, 'The k-points'),
    projMat: await unitProjectors(conversion, { nK, size, shells: corrShells, offsets }),
    hopping,
    bzWeights: model.weights ?? conversion.filled([nK], 'real', 1 / nK, 'The weights'),
  };
  return { input };
}

/** Line breaks mean nothing in the layout of TRIQS, so only a header that makes no sense in it can be another. */
function readModel(conversion: Conversion, reader: TextReader, request: HkRequest): Promise<HkModel> {
  const rewind = reader.mark();
  let header: TriqsHeader;
  try {
    header = readTriqsHeader(reader);
  } catch (error) {
    rewind();
    if (opensAsW2dynamics(reader)) return readW2dynamics(conversion, reader, request);
    if (!/_(?:hr|tb)\.dat$/.test(reader.file)) throw error;
    const message = `${reader.file} is named as the H(R) of Wannier90, and is no H(k). Convert it as Wannier90.`;
    throw new FockspaceError('PARSE_ERROR', message, { cause: error });
  }
  return readTriqsMatrices(conversion, reader, header, request);
}

function densityOf(density: number | undefined, states: number, file: string): number {
  if (density === undefined) {
    const taken = `Half filling, ${states / 2}, is taken`;
    warn(
      'AMBIGUOUS_INPUT',
      `${file} is of w2dynamics, and has no number of electrons. ${taken}. Set the option density.`,
    );
    return states / 2;
  }
  if (density >= 0 && density <= states) return density;
  throw invalidArgument(`0 to ${states} electrons`, 'density', density);
}
