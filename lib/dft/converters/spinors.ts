// Spinor Hamiltonians, in which orbital a with spin s has the index 2a + s.
import type { Conversion } from './conversion';

/** `count` complex matrices of `size` × `size`, one after the other. */
interface Matrices {
  readonly size: number;
  readonly count: number;
  readonly values: Float64Array;
}

/** From all spins up followed by all spins down, in place. */
export async function interleaveSpins(
  { pace }: Conversion,
  { size, count, values }: Matrices,
): Promise<void> {
  const source = (i: number): number => (i >> 1) + (i & 1) * (size / 2);
  const length = 2 * size ** 2;
  const copy = new Float64Array(length);
  for (let r = 0; r < count; r++) {
    copy.set(values.subarray(r * length, (r + 1) * length));
    for (let i = 0, to = r * length; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const from = 2 * (source(i) * size + source(j));
        values[to++] = copy[from];
        values[to++] = copy[from + 1];
      }
    }
    if (pace.isDue) await pace.rest('spin-orbit', r);
  }
}
