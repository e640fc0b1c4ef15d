// The whole spectrum of a matrix, through LAPACK.
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../runtime/run-options';
import { requireBoolean } from '../runtime/validate';
import { ComplexArray } from './complex-array';
import { excessiveDrifts, warnOfDrifts } from './conditioning';
import { realParts, widthOf } from './doubles';
import { type Matrix, type MatrixRows, requireMatrix } from './matrix';
import { toNativeMatrix } from './native-matrix';
import { SparseMatrix } from './sparse-matrix';
import { type Vector, vectorFrom } from './vector';

/** The options of `eigh` and `eig`. */
export interface DenseEigenOptions extends RunOptions {
  /** Whether to compute the eigenvectors. Default: true. */
  readonly vectors?: boolean;
}

/** A·eigenvectors[k] = eigenvalues[k]·eigenvectors[k]. The vectors have unit norm and share one buffer. */
export interface Eigensystem<Values extends Vector, Eigenvector extends Vector> {
  readonly eigenvalues: Values;
  /** Empty with `vectors: false`. */
  readonly eigenvectors: Eigenvector[];
}

/** A dense matrix, a sparse one, or a list of rows. */
export type AnyMatrix = Matrix | SparseMatrix | MatrixRows;

/**
 * Solves A x = λ x for a real symmetric or complex Hermitian A: all eigenvalues, ascending, with orthonormal
 * eigenvectors.
 *
 * @example
 * const { eigenvalues } = await eigh([[0, 1], [1, 0]]); // [-1, 1]
 */
export function eigh(
  matrix: AnyMatrix,
  options?: DenseEigenOptions,
): Promise<Eigensystem<Float64Array, Vector>> {
  return runAsync(hermitianPlan(matrix, options));
}

/**
 * `eigh` on the calling thread.
 *
 * @example
 * eighSync([[2, 0], [0, 1]], { vectors: false }).eigenvalues; // [1, 2]
 */
export function eighSync(matrix: AnyMatrix, options?: DenseEigenOptions): Eigensystem<Float64Array, Vector> {
  return runSync(hermitianPlan(matrix, options));
}

/**
 * Solves A x = λ x for any square A: all eigenvalues, by ascending real and then imaginary part, with their
 * right eigenvectors. It warns if rounding moves an eigenvalue by more than 1e-9 of the largest.
 *
 * @example
 * const { eigenvalues } = await eig([[0, -1], [1, 0]]); // [{ re: 0, im: -1 }, { re: 0, im: 1 }]
 */
export function eig(
  matrix: AnyMatrix,
  options?: DenseEigenOptions,
): Promise<Eigensystem<ComplexArray, ComplexArray>> {
  return runAsync(generalPlan(matrix, options));
}

/**
 * `eig` on the calling thread.
 *
 * @example
 * eigSync([[1, 5], [0, 2]]).eigenvalues.get(1); // { re: 2, im: 0 }
 */
export function eigSync(
  matrix: AnyMatrix,
  options?: DenseEigenOptions,
): Eigensystem<ComplexArray, ComplexArray> {
  return runSync(generalPlan(matrix, options));
}

function* diagonalize(owner: 'eigh' | 'eig', entries: AnyMatrix, options: DenseEigenOptions | undefined) {
  const { vectors = true, ...run } = readOptions(options, ['vectors', ...RUN_OPTIONS], owner);
  requireBoolean(vectors, 'vectors');
  const matrix = toNativeMatrix(
    entries instanceof SparseMatrix ? entries : requireMatrix(entries, 'the matrix'),
    owner,
  );
  const result = yield* job(
    (control) => native.diagonalizeMatrix(matrix, owner === 'eigh', vectors, control),
    run,
  );
  if (result.perturbedValues.length > 0) {
    const values = ComplexArray.wrap(result.values);
    warnOfDrifts(values, excessiveDrifts(values, result.perturbedValues), 'rounding');
  }
  const isComplex = owner === 'eig' || matrix.isComplex;
  const length = matrix.size * widthOf(isComplex);
  const columns = Array.from({ length: vectors ? matrix.size : 0 }, (_, k) =>
    result.vectors.subarray(k * length, (k + 1) * length),
  );
  return { values: result.values, columns, isComplex };
}

function* hermitianPlan(
  matrix: AnyMatrix,
  options?: DenseEigenOptions,
): Plan<Eigensystem<Float64Array, Vector>> {
  const { values, columns, isComplex } = yield* diagonalize('eigh', matrix, options);
  return {
    eigenvalues: realParts(values),
    eigenvectors: columns.map((column) => vectorFrom(column, isComplex)),
  };
}

function* generalPlan(
  matrix: AnyMatrix,
  options?: DenseEigenOptions,
): Plan<Eigensystem<ComplexArray, ComplexArray>> {
  const { values, columns } = yield* diagonalize('eig', matrix, options);
  const sorted = Array.from(ComplexArray.wrap(values), (value, k) => ({ ...value, k })).sort(
    (a, b) => a.re - b.re || a.im - b.im,
  );
  return {
    eigenvalues: ComplexArray.from(sorted),
    eigenvectors: columns.map((_, k) => ComplexArray.wrap(columns[sorted[k].k])),
  };
}
