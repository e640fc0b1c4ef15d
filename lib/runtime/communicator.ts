// What the layers below fockspace/mpi know of a world of ranks.
import type { Handle } from './addon';
import type { Plan } from './job';
import { readOptions } from './options';
import { RUN_OPTIONS, type RunOptions } from './run-options';
import { invalidArgument, requireInteger } from './validate';

/** How `allReduce` combines the ranks' numbers. */
export type Reduction = 'sum' | 'min' | 'max';

/** The positions from `start` up to, but without, `end`. */
export interface Share {
  readonly start: number;
  readonly end: number;
}

/** The ranks that share a computation: the `comm` option of a solver. `world()` of fockspace/mpi gives one. */
export abstract class Communicator {
  /** This process's number, from 0 to `size` − 1. */
  abstract readonly rank: number;
  /** The number of ranks. */
  abstract readonly size: number;

  /**
   * The part of `length` items that falls to this rank, or to another: ⌊length/size⌋ in a row, and one more on each of
   * the first length mod size ranks.
   *
   * @example
   * world().shareOf(10); // { start: 0, end: 10 }: on one rank; rank 1 of 3 gets { start: 4, end: 7 }
   */
  shareOf(length: number, options?: { readonly rank?: number }): Share {
    const { rank = this.rank } = readOptions(options, ['rank'], 'shareOf');
    requireInteger(length, 'length', 0);
    requireInteger(rank, 'rank', 0, this.size - 1);
    const startOf = (k: number): number =>
      k * Math.floor(length / this.size) + Math.min(k, length % this.size);
    return { start: startOf(rank), end: startOf(rank + 1) };
  }

  /** The value of the rank `root`, which is 0 by default, on every rank. */
  abstract broadcast<Value>(value: Value | undefined, options?: { readonly root?: number }): Value;

  /** The sum over the ranks, element by element, with the same bits on each. */
  abstract allReduce(values: Float64Array): Float64Array;

  /** The arrays of all ranks, joined in their order. */
  abstract allGather(share: Float64Array): Float64Array;

  /** Runs `work` on rank 0 alone, while the others wait for its result, which must be a plain value, or its error. */
  abstract onRoot<Result>(work: () => Result | Promise<Result>): Promise<Result>;

  /** @internal The `comm` of a native function. */
  abstract readonly handle: Handle<'communicator'>;

  /** @internal See `collectively`. */
  abstract run<Result>(name: string, options: RunOptions, plan: Plan<Result>): Plan<Result>;

  /**
   * @internal As `collectively`, for an async function that makes several calls with `comm` and works alone between
   * them: if it fails on one rank, it fails on all.
   */
  abstract supervise<Result>(name: string, work: () => Promise<Result>): Promise<Result>;

  /**
   * @internal Within `collectively`: declares input that must be equal on all ranks, as JSON-like values, bigints
   * and typed arrays. It costs no communication: the next collective step throws RANK_MISMATCH if they differ.
   */
  abstract requireSame(...values: unknown[]): void;

  /** @internal Within `collectively`: every rank's value, as structuredClone would copy it, by rank. */
  abstract gatherValues<Value>(value: Value, options: RunOptions): Plan<Value[]>;
}

/** The options of long work that ranks can share, each of which then gets the whole result. */
export interface SharedRunOptions extends RunOptions {
  /** The ranks that share the work. All make the same call. */
  readonly comm?: Communicator;
}

export const SHARED_RUN_OPTIONS = [...RUN_OPTIONS, 'comm'] as const;

/** Checks the `comm` option. */
export function readComm(comm: unknown): Communicator | undefined {
  if (comm === undefined || comm instanceof Communicator) return comm;
  throw invalidArgument("the world() of 'fockspace/mpi'", 'comm', comm);
}

/** Awaits `work` on rank 0, or without `comm` here. Its result is dropped. */
export async function onRootOf(comm: Communicator | undefined, work: () => unknown): Promise<void> {
  await (comm ? comm.onRoot(async () => void (await work())) : work());
}

/**
 * Wraps the whole plan of a public function that takes `comm`, the checks of its arguments included:
 * `runAsync(collectively('groundState', options, plan(H, options)))`. If it fails or is aborted on one rank, it
 * then fails on all. Calls may nest, but not overlap. Without `options.comm` it is just the plan.
 */
export function* collectively<Result>(
  name: string,
  options: SharedRunOptions | undefined,
  plan: Plan<Result>,
): Plan<Result> {
  const comm = readComm(options?.comm);
  return yield* comm ? comm.run(name, options ?? {}, plan) : plan;
}
