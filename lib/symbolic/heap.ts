import { requireHeap } from '../runtime/heap';

/** Looks at the heap whenever a growing collection has taken a few more megabytes. */
export class HeapWatch {
  private unchecked = 0;

  grow(bytes: number): void {
    this.unchecked += bytes;
    if (this.unchecked < 8e6) return;
    requireHeap(this.unchecked);
    this.unchecked = 0;
  }
}
