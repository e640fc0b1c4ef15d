import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Vector } from '../linalg/vector';
import { collectively } from '../runtime/communicator';
import { type Plan, runAsync, runSync } from '../runtime/job';
import { readOptions } from '../runtime/options';
import { requireBoolean, requireInteger } from '../runtime/validate';
import type { CommOptions } from './arguments';
import { searchLowest } from './search';
import type { Eigenstate, WithVector } from './solve-in-basis';
import { readSearch, type Search, SOLVER_OPTIONS, type SolverOptions } from './solver-options';

export interface EigenstatesOptions extends SolverOptions, CommOptions {
  /** How many states, each copy of a degenerate level counting as one. */
  readonly count: number;
  /** Default: true. */
  readonly vectors?: boolean;
  /** Guesses at the states, in `basis`. They can save time, and never hide a lower state. */
  readonly start?: readonly Vector[];
}

export interface Eigenstates {
  /** Ascending. */
  readonly energies: Float64Array;
  /** In the same order. Those that share a basis are orthonormal. */
  readonly states: Eigenstate[];
  /** Applications of the Hamiltonian, in all sectors together. */
  readonly iterations: number;
}

/** What `eigenstates` gives unless `vectors` is false. */
export interface EigenstatesWithVectors extends Eigenstates {
  readonly states: WithVector<Eigenstate>[];
}

export const EIGENSTATES_OPTIONS = ['count', 'vectors', ...SOLVER_OPTIONS] as const;

export function readEigenstatesSearch(given: Partial<EigenstatesOptions>, defaultCount?: number): Search {
  return readSearch(
    given,
    requireInteger(given.count ?? defaultCount, 'count', 1),
    requireBoolean(given.vectors ?? true, 'vectors'),
  );
}

function* plan(hamiltonian: Expression, options: EigenstatesOptions): Plan<Eigenstates> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const given = readOptions(options, ['comm', 'start', ...EIGENSTATES_OPTIONS], 'eigenstates');
  const { states, iterations } = yield* searchLowest(hamiltonian, readEigenstatesSearch(given));
  return { energies: Float64Array.from(states, ({ energy }) => energy), states, iterations };
}

/**
 * The `count` lowest eigenstates of a Hermitian operator, with every copy of a degenerate level, found off the
 * event loop.
 *
 * @example
 * const H = sum([Sx(0).mul(Sx(1)), Sy(0).mul(Sy(1)), Sz(0).mul(Sz(1))]);
 * (await eigenstates(H, { count: 4 })).energies; // [-0.75, 0.25, 0.25, 0.25]
 */
export function eigenstates(
  hamiltonian: Expression,
  options: EigenstatesOptions & { readonly vectors?: true },
): Promise<EigenstatesWithVectors>;
/** With `vectors: false`, the energies alone. */
export function eigenstates(hamiltonian: Expression, options: EigenstatesOptions): Promise<Eigenstates>;
export function eigenstates(hamiltonian: Expression, options: EigenstatesOptions): Promise<Eigenstates> {
  return runAsync(collectively('eigenstates', options, plan(hamiltonian, options)));
}

/**
 * `eigenstates` on the calling thread.
 *
 * @example
 * eigenstatesSync(Sx(0), { count: 2 }).energies; // [-0.5, 0.5]
 */
export function eigenstatesSync(
  hamiltonian: Expression,
  options: EigenstatesOptions & { readonly vectors?: true },
): EigenstatesWithVectors;
/** With `vectors: false`, the energies alone. */
export function eigenstatesSync(hamiltonian: Expression, options: EigenstatesOptions): Eigenstates;
export function eigenstatesSync(hamiltonian: Expression, options: EigenstatesOptions): Eigenstates {
  return runSync(collectively('eigenstates', options, plan(hamiltonian, options)));
}
