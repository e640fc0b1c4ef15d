import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Vector } from '../linalg/vector';
import { collectively } from '../runtime/communicator';
import { type Plan, runAsync, runSync } from '../runtime/job';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireBoolean } from '../runtime/validate';
import type { CommOptions } from './arguments';
import { searchLowest } from './search';
import type { Eigenstate, WithVector } from './solve-in-basis';
import { readSearch, SOLVER_OPTIONS, type SolverOptions } from './solver-options';

export interface GroundStateOptions extends SolverOptions, CommOptions {
  /** Default: true. The energy alone is a little quicker, and can do with two vectors of memory instead of three. */
  readonly vector?: boolean;
  /**
   * A guess at the state, in `basis`, such as the ground state of a nearby Hamiltonian. It can save time, and
   * never hides a lower state. With `comm`, this rank's share.
   */
  readonly start?: Vector;
}

export interface GroundState extends Eigenstate {
  /** Lanczos or Davidson steps, in all sectors together; 0 if the dense method was used. */
  readonly iterations: number;
}

function* plan(hamiltonian: Expression, options: GroundStateOptions | undefined): Plan<GroundState> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const given = readOptions(options, ['vector', 'start', 'comm', ...SOLVER_OPTIONS], 'groundState');
  if (Array.isArray(given.start))
    throw invalidArgument('a Float64Array or a ComplexArray', 'start', given.start);
  const { states, iterations } = yield* searchLowest(
    hamiltonian,
    readSearch(given, 1, requireBoolean(given.vector ?? true, 'vector')),
  );
  return { ...states[0], iterations };
}

/**
 * The lowest eigenvalue of a Hermitian operator and an eigenvector, found off the event loop. Of a degenerate
 * level it gives one state; `eigenstates` gives all.
 *
 * @example
 * const H = sum([Sx(0).mul(Sx(1)), Sy(0).mul(Sy(1)), Sz(0).mul(Sz(1))]);
 * (await groundState(H)).energy; // -0.75
 */
export function groundState(
  hamiltonian: Expression,
  options?: GroundStateOptions & { readonly vector?: true },
): Promise<WithVector<GroundState>>;
/** With `vector: false`, the energy alone. */
export function groundState(hamiltonian: Expression, options?: GroundStateOptions): Promise<GroundState>;
export function groundState(hamiltonian: Expression, options?: GroundStateOptions): Promise<GroundState> {
  return runAsync(collectively('groundState', options, plan(hamiltonian, options)));
}

/**
 * `groundState` on the calling thread.
 *
 * @example
 * groundStateSync(Sx(0)).energy; // -0.5
 */
export function groundStateSync(
  hamiltonian: Expression,
  options?: GroundStateOptions & { readonly vector?: true },
): WithVector<GroundState>;
/** With `vector: false`, the energy alone. */
export function groundStateSync(hamiltonian: Expression, options?: GroundStateOptions): GroundState;
export function groundStateSync(hamiltonian: Expression, options?: GroundStateOptions): GroundState {
  return runSync(collectively('groundState', options, plan(hamiltonian, options)));
}
