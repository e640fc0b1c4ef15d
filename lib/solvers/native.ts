import type { CommunicatorHandle, OperatorHandle } from '../loperator/native';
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
}

export interface NativeSolution {
  readonly levels: { energy: number; residual: number; vector?: Float64Array }[];
  readonly iterations: number;
}

export const native = nativeFunctions<{
  solveLowest(
    hamiltonian: OperatorHandle,
    request: NativeRequest,
    comm: CommunicatorHandle | undefined,
    control: JobControl,
  ): NativeSolution;
  planSolve(
    hamiltonian: OperatorHandle,
    request: NativeRequest,
  ): { dim: number; method: number; bytes: number };
}>();
