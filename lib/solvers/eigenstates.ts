import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Vector } from '../linalg/vector';
import { collectively } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { type Plan, runAsync, runSync } from '../runtime/job';
import { readOptions } from '../runtime/options';
import { requireBoolean, requireInteger } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import type { CommOptions } from './arguments';
import { readNearestRequest, searchNearest } from './nearest';
import { searchLowest } from './search';
import type { Eigenstate, WithVector } from './solve-in-basis';
import { readSearch, type Search, SOLVER_OPTIONS, type SolverOptions } from './solver-options';
import { requireTotalSpin, searchTotalSpin } from './total-spin';

export interface EigenstatesOptions extends SolverOptions, CommOptions {
  /** How many states, each copy of a degenerate level counting as one. */
  readonly count: number;
  /** Default: true. */
  readonly vectors?: boolean;
  /** Asks for the states nearest to this energy, instead of the lowest. */
  readonly near?: number;
  /** Asks for the states of this total spin S alone, one member of each multiplet: with Sz = S unless `basis` fixes Sz. */
  readonly totalSpin?: number;
  /** Vectors in `basis` that may be near the wanted states. They change the time, never the answer. */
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

export const EIGENSTATES_OPTIONS = ['count', 'vectors', 'near', 'start', ...SOLVER_OPTIONS] as const;

export function readEigenstatesSearch(
  given: Partial<Omit<EigenstatesOptions, 'start'>> & { readonly start?: Vector | readonly Vector[] },
  defaultCount?: number,
): Search {
  return readSearch(
    given,
    requireInteger(given.count ?? defaultCount, 'count', 1),
    requireBoolean(given.vectors ?? true, 'vectors'),
  );
}

function* plan(hamiltonian: Expression, options: EigenstatesOptions): Plan<Eigenstates> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  const given = readOptions(options, ['comm', 'totalSpin', ...EIGENSTATES_OPTIONS], 'eigenstates');
  const search = readEigenstatesSearch(given);
  const nearest = given.near === undefined ? undefined : readNearestRequest(given, search);
  if (nearest && given.start !== undefined) {
    warn('NO_EFFECT', 'With near, the search begins from random vectors, so there is no use for start.');
  }
  if (nearest && given.totalSpin !== undefined) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'near and totalSpin do not go together. For every level of one spin, use energyLevels with totalSpin.',
    );
  }
  const lowest = () =>
    given.totalSpin === undefined
      ? searchLowest(hamiltonian, search)
      : searchTotalSpin(hamiltonian, search, requireTotalSpin(given.totalSpin));
  const { states, iterations } = yield* nearest ? searchNearest(hamiltonian, search, nearest) : lowest();
  return { energies: Float64Array.from(states, ({ energy }) => energy), states, iterations };
}

/**
 * The `count` lowest eigenstates of a Hermitian operator, or with `near` those nearest to an energy, found off
 * the event loop. Every copy of a degenerate level is among them.
 *
 * @example
 * const H = sum([Sx(0).mul(Sx(1)), Sy(0).mul(Sy(1)), Sz(0).mul(Sz(1))]);
 * (await eigenstates(H, { count: 4 })).energies; // [-0.75, 0.25, 0.25, 0.25]
 * (await eigenstates(H, { count: 2, near: 0 })).energies; // [0.25, 0.25]
 * (await eigenstates(H, { count: 1, totalSpin: 1 })).energies; // [0.25]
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
