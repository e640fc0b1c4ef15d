// Cuts a dataset into hyperslabs, which pass through the library one by one: it has only 2 GB of memory.
import type { Selection } from './library';
import { sizeOf } from './nodes';

/** A run of elements that is also a hyperslab. */
export interface Slab {
  readonly first: number;
  readonly size: number;
  readonly selection: Selection;
}

/** The largest block of at most `most` elements that is contiguous in an array of this shape. */
export function blockOf(shape: readonly number[], most: number): number[] {
  return shape.map((length, axis) =>
    Math.max(1, Math.min(length, Math.floor(most / sizeOf(shape.slice(axis + 1))))),
  );
}

export function* slabsOf(shape: readonly number[], most: number): Generator<Slab> {
  const total = sizeOf(shape);
  if (total <= most || shape.length === 0) {
    if (total > 0) yield { first: 0, size: total, selection: [null, null, null] };
    return;
  }
  const block = blockOf(shape, most);
  for (let first = 0; first < total;) {
    const offset = shape.map((length, axis) => Math.floor(first / sizeOf(shape.slice(axis + 1))) % length);
    const count = block.map((length, axis) => Math.min(length, shape[axis] - offset[axis]));
    const size = sizeOf(count);
    yield { first, size, selection: [count.map(BigInt), offset.map(BigInt), shape.map(() => 1n)] };
    first += size;
  }
}
