import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import { widthOf } from '../linalg/doubles';
import { isComplexVector, type Vector } from '../linalg/vector';
import { bind } from '../loperator/binding';
import { FockspaceError } from '../runtime/errors';
import { native, releaseHandle } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { requireBoolean } from '../runtime/validate';
import { chargeSectors } from './charge-sectors';
import { EIGENSTATES_OPTIONS, type EigenstatesOptions, readEigenstatesSearch } from './eigenstates';
import type { GroundStateOptions } from './ground-state';
import { readNearestRequest } from './nearest';
import type { Method } from './solver-options';

export interface SolveEstimate {
  /**
   * Of the basis, or without one of the largest sector. For a basis with symmetries that has not been
   * enumerated, the number of states over the order of the group, which is a little off.
   */
  readonly dim: number;
  /**
   * The least `memoryLimit` for the solve, the operator's tables included. What only buys speed takes what is spare
   * beyond it. With `near` it is a limit that suffices.
   */
  readonly bytes: number;
  readonly method: Exclude<Method, 'auto'>;
}

/**
 * The size of a solve, without starting it. It takes the options of `groundState`, or with `count` those of
 * `eigenstates`.
 *
 * @example
 * const H = sum(Array.from({ length: 30 }, (_, i) => Sp(i).mul(Sm((i + 1) % 30)).add(hc)));
 * const { dim, bytes, method } = estimateSolve(H, { vector: false });
 * [dim, (bytes / 1e9).toFixed(1), method]; // [155117520, '2.5', 'lanczos']
 */
export function estimateSolve(
  hamiltonian: Expression,
  options?: Partial<Omit<EigenstatesOptions, 'comm'>>,
): SolveEstimate;
/** With the options of `groundState`. With `comm`, it is the size of all ranks' work together. */
export function estimateSolve(hamiltonian: Expression, options?: GroundStateOptions): SolveEstimate;
export function estimateSolve(
  hamiltonian: Expression,
  options?: Omit<Partial<EigenstatesOptions> & GroundStateOptions, 'start'> & {
    readonly start?: Vector | readonly Vector[];
  },
): SolveEstimate {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const { vector, ...given } = readOptions(
    options,
    ['vector', 'comm', ...EIGENSTATES_OPTIONS],
    'estimateSolve',
  );
  if (vector !== undefined && requireBoolean(vector, 'vector') !== (given.vectors ?? vector)) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'vector and vectors contradict each other. Give one of them.',
    );
  }
  const search = readEigenstatesSearch({ ...given, vectors: given.vectors ?? vector }, 1);
  const { basis, bosonDim, request } = search;
  const nearest = given.near === undefined ? undefined : readNearestRequest(given, search);
  const sectors = basis ? [] : chargeSectors(hamiltonian, bosonDim);
  const largest = basis ?? sectors[0].makeBasis();
  const handle = bind(hamiltonian, largest, largest);
  try {
    const { dim, bytes, method } = nearest
      ? native.planNearest(handle, nearest)
      : native.planSolve(handle, request);
    // While one sector is solved, the vectors from the others wait. A start is copied, and checked with a vector.
    const waiting = sectors.length > 1 && request.wantsVectors ? request.count : 0;
    const forStart = search.start.length > 0 ? search.start.length + Number(!request.wantsVectors) : 0;
    const isComplex =
      native.operatorIsComplex(handle) || search.start.some((start) => isComplexVector(start.vector));
    const moreBytes = 8 * widthOf(isComplex) * dim * (waiting + forStart);
    return { dim, bytes: bytes + moreBytes, method: method as SolveEstimate['method'] };
  } finally {
    releaseHandle(handle);
  }
}
