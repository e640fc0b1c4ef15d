import { availableParallelism } from 'node:os';
import { FockspaceError } from '../../../runtime/errors';
import { range } from '../../../runtime/range';
import { readMemoryLimit, readThreads } from '../../../runtime/run-options';
import type { Resources } from './scheme';

/** Runs as many solves at a time as there are threads. One that lacks memory beside the others is repeated alone. */
export async function sideBySide<T>(
  solves: readonly ((share: Resources) => Promise<T>)[],
  { threads, memoryLimit }: Resources,
  mayOverlap: boolean,
): Promise<T[]> {
  const cores = Math.min(readThreads(threads) || Infinity, availableParallelism());
  const lanes = mayOverlap ? Math.min(solves.length, cores) : 1;
  const results = new Map<number, T>();
  if (lanes > 1) {
    // Without `threads`, the pool deals out the cores, and the last solve gets them all.
    const share = {
      threads: threads && Math.floor(cores / lanes),
      memoryLimit: memoryLimit === undefined ? undefined : readMemoryLimit(memoryLimit) / lanes,
    };
    const waiting = range(solves.length);
    const failures: unknown[] = [];
    const lane = async () => {
      for (let k = waiting.shift(); k !== undefined && failures.length === 0; k = waiting.shift()) {
        try {
          results.set(k, await solves[k](share));
        } catch (error) {
          if (!(error instanceof FockspaceError && error.code === 'OUT_OF_MEMORY')) failures.push(error);
        }
      }
    };
    await Promise.all(range(lanes).map(lane));
    if (failures.length > 0) throw failures[0];
  }
  for (const [k, solve] of solves.entries())
    if (!results.has(k)) results.set(k, await solve({ threads, memoryLimit }));
  return solves.map((_, k) => results.get(k) as T);
}
