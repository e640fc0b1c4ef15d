// Sectors of fixed fermion numbers, in pycommute's order.
import { FERMION } from '../expression/generator';
import type { Index } from '../expression/indices';
import type { Charge } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { requireArray, requireInteger } from '../runtime/validate';
import { Basis } from './basis';
import { ESpaceFermion } from './elementary-space';
import { encodeSpace } from './encoding';
import { type HilbertSpace, requireHilbertSpace, requireNarrow } from './hilbert-space';

/** N fermions in the modes with these indices. */
export interface FermionSector {
  readonly indices: readonly (readonly Index[])[];
  readonly N: number;
}

/** N fermions in the modes at these positions. */
interface Group {
  readonly positions: readonly number[];
  readonly N: number;
}

function requireDenseSpace(space: HilbertSpace): HilbertSpace {
  if (!requireHilbertSpace(space, 'the space').isSparse) return space;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    'N-fermion views need a space in which each dimension is a power of 2. Use sector() for any other.',
  );
}

function allFermions(space: HilbertSpace, N: number): Group[] {
  const count = requireDenseSpace(space).elementarySpaces.filter((mode) => mode.algebraId === FERMION).length;
  return [{ positions: Array.from({ length: count }, (_, k) => k), N: requireInteger(N, 'N', 0) }];
}

function readGroups(space: HilbertSpace, sectors: readonly FermionSector[]): Group[] {
  requireDenseSpace(space);
  const taken = new Set<number>();
  return requireArray(sectors, 'sectors').map((entry, k) => {
    const { indices, N } = readOptions(entry, ['indices', 'N'], `sectors[${k}]`);
    const positions = requireArray(indices as FermionSector['indices'], `sectors[${k}].indices`).map(
      (labels) => {
        const mode = new ESpaceFermion(labels);
        const position = space.index(mode);
        if (taken.has(position))
          throw new FockspaceError('INVALID_ARGUMENT', `The sectors name ${mode.toString()} twice.`);
        taken.add(position);
        return position;
      },
    );
    return { positions, N: requireInteger(N, `sectors[${k}].N`, 0) };
  });
}

const overfilled = (groups: readonly Group[]) => groups.find(({ positions, N }) => N > positions.length);

// Views are made anew for each vector, and operators keep their tables by basis.
const basesBySpace = new WeakMap<HilbertSpace, Map<string, Basis>>();

function chargesOf(space: HilbertSpace, groups: readonly Group[]): Charge[] {
  return groups.map(({ positions, N }) => {
    const weights = new Float64Array(space.size);
    for (const position of positions) weights[position] = 1;
    return { weights, value: N, modulus: 0 };
  });
}

function basisOf(space: HilbertSpace, groups: readonly Group[]): Basis {
  const faulty = overfilled(groups);
  if (faulty) {
    throw new FockspaceError(
      'EMPTY_SECTOR',
      `${faulty.N} fermions do not fit into ${faulty.positions.length} modes.`,
    );
  }
  requireNarrow(
    space,
    "pycommute's order of N fermions",
    'Use sector() with fix, and its state(i) or amplitudes.',
  );
  const charges = chargesOf(space, groups);
  // As in pycommute, the space without modes has no sectors.
  const build = () =>
    space.size === 0
      ? native.makeListedBasis(native.makeSector([], [], [], []), new BigUint64Array())
      : native.makeMultisectorBasis(native.makeSector(encodeSpace(space), charges, [], []));
  const bases = basesBySpace.get(space) ?? new Map<string, Basis>();
  const key = JSON.stringify(groups);
  const basis = bases.get(key) ?? new Basis({ space, build });
  basesBySpace.set(space, bases.set(key, basis));
  return basis;
}

function sizeOf(space: HilbertSpace, groups: readonly Group[]): number {
  if (overfilled(groups)) return 0;
  if (space.isWide)
    return native.basisDim(native.makeSector(encodeSpace(space), chargesOf(space, groups), [], []));
  return basisOf(space, groups).dim;
}

export function nFermionSectorBasis(space: HilbertSpace, N: number): Basis {
  return basisOf(space, allFermions(space, N));
}

export function nFermionMultiSectorBasis(space: HilbertSpace, sectors: readonly FermionSector[]): Basis {
  return basisOf(space, readGroups(space, sectors));
}

/**
 * The number of states with N fermions: C(M, N) for M fermionic modes, times the states of the other modes.
 * Above 2^53 it is rounded.
 *
 * @example
 * nFermionSectorSize(new HilbertSpace(sum([n(0), n(1), n(2), n(3)])), 2); // 6
 */
export function nFermionSectorSize(space: HilbertSpace, N: number): number {
  return sizeOf(space, allFermions(space, N));
}

/**
 * The states with N fermions. Their patterns ascend up to half filling and descend above it; the bits of
 * bosons and spins vary fastest.
 *
 * @example
 * nFermionSectorBasisStates(new HilbertSpace(sum([n(0), n(1), n(2), n(3)])), 3); // [14n, 13n, 11n, 7n]
 */
export function nFermionSectorBasisStates(space: HilbertSpace, N: number): BigUint64Array {
  return nFermionSectorBasis(space, N).states();
}

/**
 * The number of states with N fermions in each of some disjoint sets of modes.
 *
 * @example
 * const space = new HilbertSpace(sum([n(0), n(1), n(2)]));
 * nFermionMultiSectorSize(space, [{ indices: [[0], [2]], N: 1 }]); // 4
 */
export function nFermionMultiSectorSize(space: HilbertSpace, sectors: readonly FermionSector[]): number {
  return sizeOf(space, readGroups(space, sectors));
}

/**
 * The states with N fermions in each of some disjoint sets of modes. The first set varies slowest, each is
 * ordered as in `nFermionSectorBasisStates`, and all other bits vary fastest.
 *
 * @example
 * const space = new HilbertSpace(sum([n(0), n(1), n(2)]));
 * nFermionMultiSectorBasisStates(space, [{ indices: [[0], [2]], N: 1 }]); // [1n, 3n, 4n, 6n]
 */
export function nFermionMultiSectorBasisStates(
  space: HilbertSpace,
  sectors: readonly FermionSector[],
): BigUint64Array {
  return nFermionMultiSectorBasis(space, sectors).states();
}
