import type { Vector } from '../linalg/vector';
import { type Basis, requireBasis } from '../loperator/basis';
import { readBosonDim, requireMatchingBosonDim } from '../loperator/hilbert-space';
import type { SolveRequest } from '../runtime/addon';
import { RUN_OPTIONS, type RunOptions } from '../runtime/run-options';
import { requireChoice, requireInteger } from '../runtime/validate';
import { type CommOptions, requireTolerance } from './arguments';
import type { GivenVector } from './given-vectors';
import { readStart } from './start-vectors';

/** `'lanczos'` is plain Lanczos for one state, and thick-restart Lanczos on a Chebyshev filter for several. */
export type Method = 'auto' | 'lanczos' | 'arpack' | 'dense';

export const METHODS: readonly Method[] = ['auto', 'lanczos', 'arpack', 'dense'];

/** The options that `groundState` and `eigenstates` share. */
export interface SolverOptions extends RunOptions {
  /** Where to solve. Default: in every sector of the charges that the Hamiltonian conserves. */
  readonly basis?: Basis;
  /** Without a basis, the number of occupations to keep of each boson. */
  readonly bosonDim?: number;
  /** Default: `'auto'`, the fastest for the dimension and the number of states. */
  readonly method?: Method;
  /** The accuracy, relative to the energy. Default: 1e-10. */
  readonly tolerance?: number;
  /** The most applications of the Hamiltonian in one basis. Default: 100000. */
  readonly maxIterations?: number;
  /** Chooses the random start. Default: 0. */
  readonly seed?: number;
}

export const SOLVER_OPTIONS = [
  'basis',
  'bosonDim',
  'method',
  'tolerance',
  'maxIterations',
  'seed',
  ...RUN_OPTIONS,
] as const;

/** A search for the lowest states, with its options checked. */
export interface Search {
  readonly basis: Basis | undefined;
  readonly bosonDim: number | undefined;
  readonly request: SolveRequest;
  /** Guesses at the states, in `basis`. */
  readonly start: readonly GivenVector[];
  readonly run: RunOptions & CommOptions;
}

export function readSearch(
  options: SolverOptions & CommOptions & { readonly start?: Vector | readonly Vector[] },
  count: number,
  wantsVectors: boolean,
): Search {
  const {
    method = 'auto',
    tolerance = 1e-10,
    maxIterations = 100000,
    seed = 0,
    signal,
    onProgress,
    threads,
    memoryLimit,
    comm,
  } = options;
  const basis = options.basis === undefined ? undefined : requireBasis(options.basis, 'basis');
  const bosonDim = readBosonDim(options.bosonDim);
  if (basis) requireMatchingBosonDim(basis.space.elementarySpaces, bosonDim);
  const request = {
    count,
    needsAll: true,
    wantsVectors,
    method: requireChoice(method, 'method', METHODS),
    tolerance: requireTolerance(tolerance),
    maxIterations: requireInteger(maxIterations, 'maxIterations', 1),
    seed: requireInteger(seed, 'seed', 0),
    ceiling: Infinity,
    resolution: Infinity,
  };
  const start = readStart(options.start, basis, request.method, comm);
  return { basis, bosonDim, request, start, run: { signal, onProgress, threads, memoryLimit, comm } };
}
