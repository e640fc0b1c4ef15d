import { getHeapStatistics } from 'node:v8';
import { FockspaceError } from './errors';
import { requireMemory } from './native';

/** What the collector of garbage needs to work in, beside a share of what is in use. */
const HEADROOM = 100e6;

/** The JavaScript heap ends the process when it is full. `things` and `work` are for the messages. */
export function requireHeap(bytes: number, things = 'The terms', work = 'Forming more terms'): void {
  if (bytes < 4e6) return;
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  // V8 does not know of a cap on the process, and ends it when a page is refused.
  requireMemory(bytes + HEADROOM + used / 4, work);
  // The limit includes the young generation, where nothing stays, and V8 gives up before the rest is full.
  if (used + bytes < 0.8 * (limit - 50e6)) return;
  const megabytes = (size: number) => `${Math.ceil(size / 1e6)} MB`;
  throw new FockspaceError(
    'OUT_OF_MEMORY',
    `${things} need at least ${megabytes(bytes)} more, but ${megabytes(used)} of the heap's ` +
      `${megabytes(limit)} are in use. Work on smaller parts, or raise node's --max-old-space-size.`,
  );
}
