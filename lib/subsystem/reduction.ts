// Matrices of a subsystem, from a matrix or a vector of the whole.
import type { AnyMatrix } from '../linalg/dense-eigen';
import { widthOf } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import { isComplexVector, type Vector } from '../linalg/vector';
import { HilbertSpace } from '../loperator/hilbert-space';
import { toNative, zeroVector } from '../loperator/vectors';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native, requireMemory } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../runtime/run-options';
import { FockSpace, fockSpace } from './fock-space';
import { readPhases } from './mode-list';
import { readOperator } from './operands';
import { type BasisLike, modesOf, type Subsystem, WholeSystem } from './whole-system';

export interface PartialTraceOptions {
  /** Whether to include the signs of moving the subsystem's fermions past the others. Default: true. */
  readonly phases?: boolean;
}

export interface ReductionOptions extends PartialTraceOptions, RunOptions {}

function cut(whole: WholeSystem, subsystem: Subsystem, phases: unknown, isComplex: boolean) {
  const modes = modesOf(subsystem, whole.list, 'modes');
  const { dim } = subsystem instanceof FockSpace ? subsystem : new HilbertSpace(modes);
  const remedy = subsystem instanceof FockSpace ? '' : ', which subregion() may reduce,';
  requireMemory(8 * widthOf(isComplex) * dim ** 2, `A matrix on the ${dim} states of the subsystem${remedy}`);
  return {
    dim,
    reduction: whole.reductionTo(modes, readPhases(phases ?? true, whole.list)),
    rows: (subsystem instanceof FockSpace ? subsystem : fockSpace(modes)).fockNumbers,
  };
}

/**
 * The partial trace onto a subsystem, defined by tr(A · partialTrace(B)) = tr(embed(A) · B). A list of modes
 * stands for all their states, as in `fockSpace`.
 *
 * @example
 * partialTrace(Matrix.identity(8), fockSpace([1, 2, 3]), [2]).toArray(); // [[4, 0], [0, 4]]
 */
export function partialTrace(
  matrix: AnyMatrix,
  space: BasisLike,
  subsystem: Subsystem,
  options?: PartialTraceOptions,
): Matrix {
  const { phases } = readOptions(options, ['phases'], 'partialTrace');
  const whole = new WholeSystem(space, 'the space');
  const operator = readOperator(matrix, whole.basis.dim, 'the matrix');
  const isComplex = operator.isComplex || whole.basis.isComplex;
  const { dim, reduction, rows } = cut(whole, subsystem, phases, isComplex);
  const result = toNative(zeroVector(dim * dim, isComplex));
  native.traceOut(reduction, operator, rows, result);
  return Matrix.wrap(dim, dim, result.data, isComplex);
}

function* plan(vector: Vector, basis: BasisLike, modes: Subsystem, options?: ReductionOptions): Plan<Matrix> {
  const { phases, ...run } = readOptions(options, ['phases', ...RUN_OPTIONS], 'reducedDensityMatrix');
  const whole = new WholeSystem(basis, 'basis');
  const state = whole.readVector(vector);
  const isComplex = isComplexVector(state) || whole.basis.isComplex;
  const { dim, reduction, rows } = cut(whole, modes, phases, isComplex);
  const data = yield* job((control) => native.reduceVector(reduction, toNative(state), rows, control), run);
  return Matrix.wrap(dim, dim, data, isComplex);
}

/**
 * ρ = tr_rest |ψ⟩⟨ψ| / ⟨ψ|ψ⟩, straight from a vector in any basis. Its rows are the Fock numbers of `modes`,
 * ascending, with the first mode lowest; or the states of a space, such as a `subregion`.
 *
 * @example
 * const space = fockSpace([1, 2], { symmetry: numberConservation({ sectors: [1] }) });
 * reducedDensityMatrix(Float64Array.of(1, 1), space, [1]).toArray(); // [[0.5, 0], [0, 0.5]]
 */
export function reducedDensityMatrix(
  vector: Vector,
  basis: BasisLike,
  modes: Subsystem,
  options?: ReductionOptions,
): Matrix {
  return runSync(plan(vector, basis, modes, options));
}

/**
 * `reducedDensityMatrix` off the event loop.
 *
 * @example
 * (await reducedDensityMatrixAsync(Float64Array.of(0, 1, 1, 0), fockSpace([1, 2]), [1])).trace().re; // 1
 */
export function reducedDensityMatrixAsync(
  vector: Vector,
  basis: BasisLike,
  modes: Subsystem,
  options?: ReductionOptions,
): Promise<Matrix> {
  return runAsync(plan(vector, basis, modes, options));
}
