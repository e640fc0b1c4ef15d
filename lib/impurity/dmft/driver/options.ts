import { requirePath } from '../../../io/paths';
import type { Communicator } from '../../../runtime/communicator';
import { FockspaceError } from '../../../runtime/errors';
import { checkCallbacks, type RunOptions } from '../../../runtime/run-options';
import {
  invalidArgument,
  requireBoolean,
  requireFunction,
  requireInteger,
  requirePositive,
} from '../../../runtime/validate';
import { warn } from '../../../runtime/warnings';
import { Mixer, type MixerOptions } from '../mixer';

/** The options that `solveDmft` and `solveDftDmft` share. */
export interface DmftLoopOptions {
  /** In how many iterations in a row the residual must be below `tolerance`. Default: 1. */
  readonly successes?: number;
  /** Of this call. Default: 100. */
  readonly maxIterations?: number;
  /** Runs until there are this many, those of a checkpoint included, and then returns whether or not it has converged. */
  readonly iterations?: number;
  /** With a noisy solver, the result is the mean of this many iterations. Default: 4, and at most half of `iterations`. */
  readonly average?: number;
  /** The HDF5 file that gets the results and a checkpoint after each iteration. Default: none. */
  readonly archive?: string | URL;
  /** Default: `'dmft_output'`. */
  readonly group?: string;
  /** Whether to go on from a checkpoint in that group; with false it is replaced. Default: true. */
  readonly restart?: boolean;
}

interface Given<State> extends DmftLoopOptions, RunOptions {
  readonly tolerance?: number;
  readonly onIteration?: (state: State) => unknown;
}

export const LOOP_OPTIONS = [
  ...(['tolerance', 'successes', 'maxIterations', 'iterations', 'average', 'mixing'] as const),
  ...(['archive', 'group', 'restart', 'onIteration'] as const),
];

export type DriverSettings<State> = ReturnType<typeof readDriverOptions<State>>;

export function readDriverOptions<State>(
  given: Given<State>,
  mixing: MixerOptions | undefined,
  defaultTolerance: number,
  comm: Communicator | undefined,
) {
  const { signal, onProgress, threads, memoryLimit, archive, group = 'dmft_output' } = given;
  checkCallbacks(given);
  if (typeof group !== 'string' || !/^[^/]+$/.test(group))
    throw invalidArgument("a name without '/'", 'group', group);
  for (const name of ['group', 'restart'] as const) {
    if (given[name] === undefined || archive !== undefined) continue;
    warn('NO_EFFECT', `${name} has no effect without archive: nothing is read or saved. Give archive too.`);
  }
  if (given.iterations !== undefined && given.maxIterations !== undefined)
    throw new FockspaceError('INVALID_ARGUMENT', 'Give either iterations or maxIterations, and not both.');
  const fixed =
    given.iterations === undefined ? undefined : requireInteger(given.iterations, 'iterations', 1);
  const maxIterations = fixed ?? requireInteger(given.maxIterations ?? 100, 'maxIterations', 1);
  const mixer = new Mixer(mixing);
  const { method = 'anderson', factor = 0.5, history = 5 } = mixing ?? {};
  return {
    tolerance: requirePositive(given.tolerance ?? defaultTolerance, 'tolerance'),
    successes: requireInteger(given.successes ?? 1, 'successes', 1, maxIterations),
    maxIterations,
    fixed,
    average: requireInteger(
      given.average ?? Math.min(4, Math.ceil((fixed ?? Infinity) / 2)),
      'average',
      1,
      fixed,
    ),
    asksForAverage: given.average !== undefined,
    mixer,
    /** The same for all ways to spell it. */
    mixing: { factor, history: method === 'linear' ? 0 : history },
    storage: archive === undefined ? undefined : { file: requirePath(archive, 'archive'), group },
    restart: requireBoolean(given.restart ?? true, 'restart'),
    onIteration: requireFunction<(state: State) => unknown>(
      given.onIteration ?? (() => undefined),
      'onIteration',
    ),
    onProgress,
    comm,
    run: { signal, threads, memoryLimit },
  };
}
