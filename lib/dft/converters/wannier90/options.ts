import { FockspaceError } from '../../../runtime/errors';
import { readOptions } from '../../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../../runtime/run-options';
import {
  requireBoolean,
  requireChoice,
  requireFinite,
  requireInteger,
  requirePositive,
} from '../../../runtime/validate';
import { type KPath, type KPlane, readPath, readPlane, requireTriple } from './k-points';
import type { RotMatType } from './local-frames';

/** The options of `readWannier90`. */
export interface Wannier90Options extends RunOptions {
  /** [n1, n2, n3] of the Γ-centred mesh. Default: that of seed.inp. */
  readonly kMesh?: readonly number[];
  /** Fills `bands` with H(k) along this path. */
  readonly kPath?: KPath;
  /** Fills `bands` with H(k) on this plane instead, for `constantEnergyMap`. */
  readonly kPlane?: KPlane;
  /** Subtracted from the diagonal. Default: the last line of seed.inp, or 0. */
  readonly fermiEnergy?: number;
  /**
   * The local frame of a shell: the eigenvectors of its block of H(R = 0) (`'hloc_diag'`, the default), the
   * Wannier functions of the first equivalent shell (`'wannier'`), or its own (`'none'`).
   */
  readonly rotMatType?: RotMatType;
  /**
   * Chooses the eigenvectors' phases such that equivalent shells have the same hybridization in their local
   * frames. Default: true. With false they are LAPACK's, as in TRIQS.
   */
  readonly alignPhases?: boolean;
  /** How far H may be from Hermitian, and the levels of equivalent shells from each other. Default: 2e-6 eV. */
  readonly w90zero?: number;
  /** [λx, λy, λz] in eV: adds spin, and a local spin-orbit coupling on t2g shells in the order xz, yz, xy. */
  readonly addLambda?: readonly number[];
  /** In a file with SO = 1: spin runs fastest (`'interleaved'`, the default), or slowest as in VASP 5 (`'blocks'`). */
  readonly spinOrder?: 'interleaved' | 'blocks';
  /**
   * Whether seed_wsvec.dat moves each hopping to the nearest images of its Wannier function, as in Wannier90's own
   * bands. Default: if that file is there.
   */
  readonly wsvec?: boolean;
}

const NAMES = [
  'kMesh',
  'kPath',
  'kPlane',
  'fermiEnergy',
  'rotMatType',
  'alignPhases',
  'w90zero',
  'addLambda',
  'spinOrder',
  'wsvec',
] as const;

export function readWannier90Options(options: Wannier90Options | undefined) {
  if (typeof options === 'object' && options !== null && 'blochBasis' in options) {
    throw new FockspaceError(
      'UNKNOWN_OPTION',
      'readWannier90 has no Bloch basis: it reads seed_hr.dat and works in the Wannier basis, which gives the ' +
        'same local Green’s function. Leave out blochBasis.',
    );
  }
  const {
    kMesh,
    kPath,
    kPlane,
    fermiEnergy,
    rotMatType = 'hloc_diag',
    alignPhases = true,
    w90zero = 2e-6,
    addLambda,
    spinOrder,
    wsvec,
    ...run
  } = readOptions(options, [...NAMES, ...RUN_OPTIONS], 'readWannier90');
  if (kPath !== undefined && kPlane !== undefined) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'kPath and kPlane both fill bands. Call readWannier90 once for each.',
    );
  }
  return {
    kMesh:
      kMesh === undefined
        ? undefined
        : requireTriple(kMesh, 'kMesh', (n, name) => requireInteger(n, name, 1)),
    path: kPath === undefined ? undefined : readPath(kPath),
    plane: kPlane === undefined ? undefined : readPlane(kPlane),
    fermiEnergy: fermiEnergy === undefined ? undefined : requireFinite(fermiEnergy, 'fermiEnergy'),
    rotMatType: requireChoice(rotMatType, 'rotMatType', ['hloc_diag', 'wannier', 'none']),
    alignPhases: requireBoolean(alignPhases, 'alignPhases'),
    w90zero: requirePositive(w90zero, 'w90zero'),
    addLambda: addLambda === undefined ? undefined : requireTriple(addLambda, 'addLambda'),
    spinOrder:
      spinOrder === undefined ? undefined : requireChoice(spinOrder, 'spinOrder', ['interleaved', 'blocks']),
    wsvec: wsvec === undefined ? undefined : requireBoolean(wsvec, 'wsvec'),
    run,
  };
}

export type Wannier90Request = ReturnType<typeof readWannier90Options>;
