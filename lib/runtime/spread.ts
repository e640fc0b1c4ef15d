import type { Communicator } from './communicator';
import type { Plan } from './job';
import type { RunOptions } from './run-options';

export interface Done<Item, Result> {
  readonly item: Item;
  readonly result: Result;
  /** The rank that did the work. */
  readonly rank: number;
}

/**
 * Does `work` for each item on one of the ranks, and gives all results, which must be plain data, to every rank, in
 * the order of the items. Items are dealt out back and forth, which evens out a list that starts with the costliest.
 */
export function* spread<Item, Result>(
  items: Iterable<Item>,
  comm: Communicator | undefined,
  run: RunOptions,
  work: (item: Item, position: number) => Plan<Result>,
): Plan<Done<Item, Result>[]> {
  const { rank: own, size } = comm ?? { rank: 0, size: 1 };
  const dealt: { item: Item; rank: number }[] = [];
  const results: Result[] = [];
  for (const item of items) {
    const turn = dealt.length % (2 * size);
    const rank = Math.min(turn, 2 * size - 1 - turn);
    if (rank === own) results.push(yield* work(item, dealt.length));
    dealt.push({ item, rank });
  }
  comm?.requireSame(dealt.length);
  const queues = (comm ? yield* comm.gatherValues(results, run) : [results]).map((list) => list.values());
  return dealt.map(({ item, rank }) => ({ item, rank, result: queues[rank].next().value as Result }));
}

/** The items that pass the test, each taken only when its turn comes. */
export function* where<Item>(items: Iterable<Item>, isWanted: (item: Item) => boolean): Iterable<Item> {
  for (const item of items) if (isWanted(item)) yield item;
}
