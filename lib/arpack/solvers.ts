import { ComplexArray } from '../linalg/complex-array';
import { realParts } from '../linalg/doubles';
import { asShare, type Vector, vectorFrom } from '../linalg/vector';
import type { ArpackSolution, ArpackStatistics, SolverKind } from '../runtime/addon';
import { collectively } from '../runtime/communicator';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { requireInteger } from '../runtime/validate';
import { warnOfDoubts } from './doubts';
import type {
  AsymmetricOptions,
  ComplexOptions,
  SolverOperator,
  SymmetricOptions,
  UncheckedOptions,
} from './options';
import { prepareSolve } from './request';
import { type GeneralResult, IterationLimitError, type SymmetricResult } from './results';

/**
 * A few eigenpairs of A x = λ M x for a real symmetric or complex Hermitian A, by ARPACK's implicitly
 * restarted Lanczos method. Every copy of a degenerate level is found.
 *
 * @example
 * const levels = (x, y) => x.forEach((value, i) => (y[i] = i * value));
 * const { eigenvalues } = await new SymmetricSolver(200).solve(levels, { count: 3 }); // [0, 1, 2]
 */
export class SymmetricSolver {
  /** The length of the vectors. */
  readonly dim: number;

  constructor(dim: number) {
    this.dim = requireDimension(dim);
  }

  /** Solves off the event loop; callbacks run on it. */
  solve<V extends Vector = Float64Array>(
    operator: SolverOperator<V>,
    options?: SymmetricOptions<V>,
  ): Promise<SymmetricResult> {
    return runAsync(plan('SymmetricSolver', this.dim, operator, options, symmetricResult));
  }

  /** `solve` on the calling thread. */
  solveSync<V extends Vector = Float64Array>(
    operator: SolverOperator<V>,
    options?: SymmetricOptions<V>,
  ): SymmetricResult {
    return runSync(plan('SymmetricSolver', this.dim, operator, options, symmetricResult));
  }
}

/**
 * A few eigenpairs of A x = λ M x for any real A, by ARPACK's implicitly restarted Arnoldi method in real
 * arithmetic. A conjugate pair is never split, so there may be `count + 1`.
 *
 * @example
 * const rotation = new Matrix([[0, -2, 0], [2, 0, 0], [0, 0, 1]]);
 * const { eigenvalues } = await new AsymmetricSolver(3).solve(rotation, { count: 2 }); // [{ re: 0, im: 2 }, { re: 0, im: -2 }]
 */
export class AsymmetricSolver {
  /** The length of the vectors. */
  readonly dim: number;

  constructor(dim: number) {
    this.dim = requireDimension(dim);
  }

  /** Solves off the event loop; callbacks run on it. */
  solve(
    operator: SolverOperator<Float64Array>,
    options?: AsymmetricOptions,
  ): Promise<GeneralResult<Float64Array>> {
    return runAsync(plan('AsymmetricSolver', this.dim, operator, options, asymmetricResult));
  }

  /** `solve` on the calling thread. */
  solveSync(
    operator: SolverOperator<Float64Array>,
    options?: AsymmetricOptions,
  ): GeneralResult<Float64Array> {
    return runSync(plan('AsymmetricSolver', this.dim, operator, options, asymmetricResult));
  }
}

/**
 * A few eigenpairs of A x = λ M x for any complex A, by ARPACK's implicitly restarted Arnoldi method. If A
 * turns out to be Hermitian, the eigenvalues are real and ascending and the eigenvectors orthonormal.
 *
 * @example
 * const decaying = new Matrix([[1, 0], [0, { re: 2, im: -0.5 }]]);
 * const { eigenvalues } = await new ComplexSolver(2).solve(decaying, { select: 'smallestImag' }); // [{ re: 2, im: -0.5 }]
 */
export class ComplexSolver {
  /** The length of the vectors. */
  readonly dim: number;

  constructor(dim: number) {
    this.dim = requireDimension(dim);
  }

  /** Solves off the event loop; callbacks run on it. */
  solve(
    operator: SolverOperator<ComplexArray>,
    options?: ComplexOptions,
  ): Promise<GeneralResult<ComplexArray>> {
    return runAsync(plan('ComplexSolver', this.dim, operator, options, complexResult));
  }

  /** `solve` on the calling thread. */
  solveSync(operator: SolverOperator<ComplexArray>, options?: ComplexOptions): GeneralResult<ComplexArray> {
    return runSync(plan('ComplexSolver', this.dim, operator, options, complexResult));
  }
}

function requireDimension(dim: unknown): number {
  return requireInteger(dim, 'the dimension', 1);
}

function plan<Result>(
  kind: SolverKind,
  dim: number,
  operator: unknown,
  options: UncheckedOptions | undefined,
  toResult: (solution: ArpackSolution, isComplex: boolean) => Result,
): Plan<Result> {
  return collectively(kind, options, solve(kind, dim, operator, options, toResult));
}

function* solve<Result>(
  kind: SolverKind,
  dim: number,
  operator: unknown,
  options: UncheckedOptions | undefined,
  toResult: (solution: ArpackSolution, isComplex: boolean) => Result,
): Plan<Result> {
  const { request, answer } = prepareSolve(kind, dim, operator, options);
  const solution = yield* job((control) => native.solveByArpack(request, control), options ?? {}, answer);
  if (request.comm) for (const vector of [...solution.vectors, ...solution.schurVectors]) asShare(vector);
  const result = toResult(solution, request.isComplex);
  if (solution.isComplete) {
    warnOfDoubts(request, solution);
    return result;
  }
  const found = solution.residuals.length;
  const state =
    found < request.count
      ? `${found} of ${request.count} eigenvalues converged`
      : `${found} eigenvalues converged, but others may have been skipped`;
  throw new IterationLimitError(
    `ARPACK reached maxIterations = ${request.maxIterations}: ${state}. error.partial holds them. Raise ` +
      'maxIterations, ncv or tolerance, or give a sigma near the wanted eigenvalues.',
    result,
  );
}

function statsOf({ mayHaveSkipped: _, ...stats }: ArpackStatistics): SymmetricResult['stats'] {
  return stats;
}

function symmetricResult(
  { values, vectors, residuals, statistics }: ArpackSolution,
  isComplex: boolean,
): SymmetricResult {
  return {
    eigenvalues: realParts(values),
    eigenvectors: vectors.map((x) => vectorFrom(x, isComplex)),
    residuals,
    stats: statsOf(statistics),
  };
}

function asymmetricResult({
  values,
  vectors,
  schurVectors,
  residuals,
  statistics,
}: ArpackSolution): GeneralResult<Float64Array> {
  const eigenvectors = vectors.map((x) => ComplexArray.wrap(x));
  return {
    eigenvalues: ComplexArray.wrap(values),
    eigenvectors,
    schurVectors: [...schurVectors],
    residuals,
    stats: statsOf(statistics),
  };
}

function complexResult(solution: ArpackSolution): GeneralResult<ComplexArray> {
  return {
    ...asymmetricResult(solution),
    schurVectors: solution.schurVectors.map((x) => ComplexArray.wrap(x)),
  };
}
