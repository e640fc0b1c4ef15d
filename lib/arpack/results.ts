import type { ComplexArray } from '../linalg/complex-array';
import type { Vector } from '../linalg/vector';
import { FockspaceError } from '../runtime/errors';

/** The work that a solve took. */
export interface SolverStats {
  /** Restarted Arnoldi iterations, over all searches. 0 if the problem was small enough for LAPACK. */
  readonly iterations: number;
  /** Searches: the first, those for further copies, and without Hermiticity those that test the sensitivity. */
  readonly searches: number;
  /** Products OP·x. */
  readonly operatorApplications: number;
  /** Products B·x for inner products; 0 if B = 1. */
  readonly metricApplications: number;
  /** Steps of reorthogonalization, in the searches that ARPACK ran to their end. */
  readonly reorthogonalizations: number;
}

/** What `SymmetricSolver` finds. */
export interface SymmetricResult {
  /** Ascending, with every copy of a degenerate level. */
  readonly eigenvalues: Float64Array;
  /** B-orthonormal. Empty with `vectors: false`. */
  readonly eigenvectors: Vector[];
  /** ‖Ax − λMx‖ / ‖x‖ of each pair. */
  readonly residuals: Float64Array;
  readonly stats: SolverStats;
}

/** What `AsymmetricSolver` and `ComplexSolver` find. */
export interface GeneralResult<SchurVector extends Vector = Vector> {
  /** The most wanted first; ascending if `ComplexSolver` finds the operator Hermitian. */
  readonly eigenvalues: ComplexArray;
  /** Of unit B-norm. Empty with `vectors: false`. */
  readonly eigenvectors: ComplexArray[];
  /** B-orthonormal; the first k span the first k eigenvectors. Empty without `schurVectors: true`. */
  readonly schurVectors: SchurVector[];
  /** ‖Ax − λMx‖ / ‖x‖ of each pair. */
  readonly residuals: Float64Array;
  readonly stats: SolverStats;
}

/**
 * The `NOT_CONVERGED` error of a solve that reached `maxIterations`. `partial` holds the eigenpairs that did
 * converge, which need not be the most wanted ones.
 *
 * @example
 * const levels = (x, y) => x.forEach((value, i) => (y[i] = i * value));
 * try {
 *   new SymmetricSolver(1000).solveSync(levels, { count: 4, maxIterations: 2 });
 * } catch (error) {
 *   if (error instanceof IterationLimitError) console.log(error.partial.eigenvalues);
 * }
 */
export class IterationLimitError<Result = SymmetricResult | GeneralResult> extends FockspaceError {
  declare readonly partial: Result;

  /** @internal */
  constructor(message: string, partial: Result) {
    super('NOT_CONVERGED', message);
    // Not enumerable, to keep the vectors out of logs.
    Object.defineProperty(this, 'partial', { value: partial });
  }
}
