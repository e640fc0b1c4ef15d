// Small helpers for what the loops put into an archive.
import { NdArray } from '../../../io/nd-array';

export function vector(values: ArrayLike<number>): NdArray {
  return new NdArray([values.length], { data: Float64Array.from(values) });
}

/** A float, also if its value is whole. */
export function scalar(value: number): NdArray {
  return new NdArray([], { data: Float64Array.of(value) });
}

/** With `lengths`, it must have one of them. */
export function isListOf(
  type: abstract new (...args: never[]) => object,
  list: unknown,
  ...lengths: number[]
): boolean {
  return (
    Array.isArray(list) &&
    (lengths.length === 0 || lengths.includes(list.length)) &&
    list.every((entry) => entry instanceof type)
  );
}

/** The keys of shell 0 as they are, and those of shell i with `_i`. */
export function byShell(shells: readonly object[]): Record<string, unknown> {
  return Object.fromEntries(
    shells.flatMap((values, i) =>
      Object.entries(values).map(([key, value]): [string, unknown] => [i === 0 ? key : `${key}_${i}`, value]),
    ),
  );
}
