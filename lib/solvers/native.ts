import type { BasisHandle, CommunicatorHandle, OperatorHandle } from '../loperator/native';
import type { JobControl } from '../runtime/job';
import { nativeFunctions } from '../runtime/native';

export const METHODS = ['auto', 'lanczos', 'arpack', 'dense'] as const;

export interface NativeRequest {
  readonly count: number;
  /** Whether a basis with fewer than `count` states is an error. */
  readonly needsAll: boolean;
  readonly wantsVectors: boolean;
  /** A position in METHODS. */
  readonly method: number;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly seed: number;
  /** States at or above it may be left out. */
  readonly ceiling: number;
  /** An absolute accuracy to reach beside `tolerance`, as far as rounding allows. */
  readonly resolution: number;
}

export interface NativeSolution {
  readonly levels: { energy: number; residual: number; vector?: Float64Array }[];
  readonly iterations: number;
  /** How far below each energy the true one may lie, rounding apart. */
  readonly accuracy: number;
  /** Closer levels cannot be told apart. */
  readonly rounding: number;
}

export const native = nativeFunctions<{
  solveLowest(
    hamiltonian: OperatorHandle,
    request: NativeRequest,
    comm: CommunicatorHandle | undefined,
    control: JobControl,
  ): NativeSolution;
  /** The positions of two bases that overlap, or none. All must have the same modes. */
  findOverlappingBases(bases: readonly BasisHandle[], control: JobControl): Float64Array;
  planSolve(
    hamiltonian: OperatorHandle,
    request: NativeRequest,
  ): { dim: number; method: number; bytes: number };
}>();
