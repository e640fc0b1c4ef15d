// What the kron, the tensor product and the embedding share.
import { allocateDoubles, widthOf } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import { SparseMatrix } from '../linalg/sparse-matrix';
import { requireVector, type Vector, vectorFrom } from '../linalg/vector';
import { requireRoomForBigints, requireStateList, statesOfWords, wordsPerState } from '../loperator/states';
import { toNative } from '../loperator/vectors';
import type { NativeFactor, ProductKind } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { requireArray, requireBoolean } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { type FockSpace, listedSpace, requireFockSpace, type SpaceLike } from './fock-space';
import { ModeList, readPhases, requireDistinct } from './mode-list';
import { isMatrixLike, readOperator } from './operands';
import { requireRoomForStates } from './state-groups';

export interface EmbedOptions {
  /** Whether fermions of different subsystems anticommute. Default: true. */
  readonly phases?: boolean;
  /** Drops what falls outside the whole space, which is otherwise an error. Default: false. */
  readonly project?: boolean;
}

export interface ProductOptions extends EmbedOptions {
  /** The space of the result. Default: `productSpace(spaces)`. */
  readonly space?: SpaceLike;
}

function readSpaces(spaces: readonly SpaceLike[]): FockSpace[] {
  const parts = requireArray(spaces, 'spaces').map((space, k) => requireFockSpace(space, `spaces[${k}]`));
  requireDistinct(
    parts.flatMap(({ modes }) => modes),
    'spaces',
  );
  return parts;
}

/**
 * The product of spaces on disjoint modes. Their modes follow each other, and the states of the first vary
 * fastest. It has no symmetry.
 *
 * @example
 * productSpace([fockSpace([1, 3]), fockSpace([2])]).modes.join(); // 'fermion(1),fermion(3),fermion(2)'
 */
export function productSpace(spaces: readonly SpaceLike[]): FockSpace {
  const parts = readSpaces(spaces);
  const list = new ModeList(parts.flatMap(({ modes }) => modes));
  requireRoomForStates(parts.reduce((count, { dim }) => count * Math.max(1, dim), 1));
  if (list.space.isWide) return listedSpace(list, longProducts(parts, list));
  let states: BigUint64Array = BigUint64Array.of(0n);
  let shift = 0;
  for (const part of parts) {
    states = native.joinFockNumbers(states, part.fockNumbers, shift);
    shift += part.list.space.totalNBits;
  }
  return listedSpace(list, states);
}

function longProducts(parts: readonly FockSpace[], { space }: ModeList): BigUint64Array {
  let [states, shift] = [[0n], 0n];
  for (const { fockNumbers, list, dim } of parts) {
    requireRoomForBigints(states.length * dim, space);
    const lows = states;
    states = statesOfWords(fockNumbers, list.space).flatMap((high) =>
      lows.map((low) => low | (high << shift)),
    );
    shift += BigInt(list.space.totalNBits);
  }
  return requireStateList(states, 'states', space);
}

export function gradedProduct(
  kind: ProductKind,
  operands: readonly unknown[],
  spaces: readonly SpaceLike[],
  { space, phases, project = false }: ProductOptions,
  nameOf = (k: number) => `factors[${k}]`,
): Matrix | SparseMatrix | Vector {
  const [given, parts] = [requireArray(operands, 'factors'), readSpaces(spaces)];
  if (given.length !== parts.length || given.length === 0) {
    const message = `Expected one or more factors and a space for each, but received ${given.length} and ${parts.length}.`;
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  const whole = space === undefined ? productSpace(parts) : requireFockSpace(space, 'the whole space');
  const areMatrices = given.some(isMatrixLike);
  const factors = parts.map(({ modes, dim, fockNumbers }, k): NativeFactor => {
    const place = { positions: whole.list.positionsOf(modes), states: fockNumbers };
    if (areMatrices) return { ...place, matrix: readOperator(given[k], dim, nameOf(k)) };
    return { ...place, vector: toNative(requireVector(given[k], nameOf(k), dim)) };
  });
  if (!areMatrices) requireCover(factors, whole);

  const kindForPhases = areMatrices ? kind : 'ordered';
  const product = {
    modes: whole.list.encoded,
    states: whole.fockNumbers,
    factors,
    kind: readPhases(phases, whole.list) ? kindForPhases : 'plain',
    projects: requireBoolean(project, 'project'),
  };
  if (project && whole.dim === whole.list.space.dim)
    warn(
      'NO_EFFECT',
      'project has no effect: the whole space has all its states, so nothing leads out of it.',
    );
  const isComplex = factors.some((factor) => (factor.matrix ?? factor.vector)?.isComplex);
  const { dim } = whole;
  if (given.every((factor) => factor instanceof SparseMatrix)) {
    const { rowOffsets, columns, values } = native.sparseGradedProduct(product);
    return SparseMatrix.wrap(dim, dim, rowOffsets, columns, values, isComplex);
  }
  const columns = areMatrices ? whole.fockNumbers : new BigUint64Array(wordsPerState(whole.list.space));
  const data = allocateDoubles(dim * (areMatrices ? dim : 1) * widthOf(isComplex), 'The dense product');
  native.denseGradedProduct(product, columns, data);
  return areMatrices ? Matrix.wrap(dim, dim, data, isComplex) : vectorFrom(data, isComplex);
}

function requireCover(factors: readonly NativeFactor[], whole: FockSpace): void {
  const left = whole.modes.find((_, k) => !factors.some(({ positions }) => positions.includes(k)));
  if (!left) return;
  const message = `No vector gives the state of ${left.toString()}. The spaces must cover all modes.`;
  throw new FockspaceError('INVALID_ARGUMENT', message);
}
