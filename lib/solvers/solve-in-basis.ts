import type { Expression } from '../expression/expression';
import { asShare, doublesOf, isComplexVector, type Vector, vectorFrom } from '../linalg/vector';
import type { Basis } from '../loperator/basis';
import type { FixedQuantity } from '../loperator/fix';
import { toNative } from '../loperator/vectors';
import type { NativeLevel, NativeSolution, SolveRequest } from '../runtime/addon';
import type { Communicator } from '../runtime/communicator';
import { job, type JobOptions, type Plan } from '../runtime/job';
import { native, type OperatorHandle } from '../runtime/native';
import type { CommOptions } from './arguments';
import { withHamiltonian } from './bound-hamiltonian';

/** An eigenstate of a Hamiltonian. */
export interface Eigenstate {
  readonly energy: number;
  /** Normalized, in `basis`. With `comm`, this rank's share of it. */
  readonly vector?: Vector;
  readonly basis: Basis;
  /** The values that the conserved charges have in `basis`, as entries for `fix`. */
  readonly quantumNumbers: readonly FixedQuantity[];
  /** ‖Hv − energy·v‖. The Hamiltonian has an eigenvalue within this distance of `energy`. */
  readonly residual: number;
}

/** A result that is known to have its vector. */
export type WithVector<Result extends { readonly vector?: Vector }> = Result & {
  readonly vector: NonNullable<Result['vector']>;
};

export interface Found extends Omit<NativeSolution, 'levels'> {
  readonly states: Eigenstate[];
}

export function bytesOfVectors(states: readonly Eigenstate[]): number {
  return states.reduce((bytes, { vector }) => bytes + (vector ? doublesOf(vector).byteLength : 0), 0);
}

/** Whether the choice of method falls on the dense one, as in native/solvers/solve.cpp. A difference costs only time. */
export function isSolvedDensely(dim: number, { method, count }: SolveRequest): boolean {
  return method === 'auto' && dim <= 60 + 12 * count;
}

export function solveInBasis(
  hamiltonian: Expression,
  basis: Basis,
  request: SolveRequest,
  run: JobOptions & CommOptions,
  start: readonly Vector[] = [],
): Plan<Found> {
  return withHamiltonian(hamiltonian, basis, (handle) => solveBound({ handle, basis, request, start }, run));
}

/** A solve with a Hamiltonian that is bound to the basis already, and keeps its tables for the next. */
export interface BoundProblem {
  readonly handle: OperatorHandle;
  readonly basis: Basis;
  readonly request: SolveRequest;
  readonly start: readonly Vector[];
}

export function* solveBound(problem: BoundProblem, run: JobOptions & CommOptions): Plan<Found> {
  const { handle, request, start } = problem;
  const { comm } = run;
  comm?.requireSame(request, start.map(isComplexVector));
  const solution = yield* job(
    (control) => native.solveLowest(handle, request, start.map(toNative), comm?.handle, control),
    run,
  );
  return toFound(solution, problem, comm);
}

export function toFound(
  { levels, ...summary }: NativeSolution,
  problem: BoundProblem,
  comm?: Communicator,
): Found {
  return { states: toStates(levels, problem, comm), ...summary };
}

export function toStates(
  levels: readonly NativeLevel[],
  { handle, basis, request }: Pick<BoundProblem, 'handle' | 'basis'> & { request: { wantsVectors: boolean } },
  comm?: Communicator,
): Eigenstate[] {
  const isComplex = native.operatorIsComplex(handle);
  const toVector = (doubles: Float64Array) =>
    comm ? asShare(vectorFrom(doubles, isComplex)) : vectorFrom(doubles, isComplex);
  return levels.map(({ energy, residual, vector }) => ({
    energy,
    ...(request.wantsVectors && { vector: toVector(vector) }),
    basis,
    quantumNumbers: basis.quantumNumbers,
    residual,
  }));
}
