// The storage under every vector and matrix: a Float64Array, with re and im interleaved if it is complex.
import { FockspaceError } from '../runtime/errors';
import { requireMemory } from '../runtime/native';
import type { Complex, Scalar } from './complex';

const UNCHECKED_LENGTH = 1 << 20;

/** Zero-filled. `purpose` opens the message if there is no room for it. */
export function allocateDoubles(length: number, purpose: string): Float64Array {
  if (length < UNCHECKED_LENGTH) return new Float64Array(length);
  requireMemory(8 * length, purpose);
  try {
    return new Float64Array(length);
  } catch (cause) {
    const message = `${purpose} has ${length} numbers, more than a typed array can hold here. Make it smaller.`;
    throw new FockspaceError('LIMIT_EXCEEDED', message, { cause });
  }
}

export function widthOf(isComplex: boolean): 1 | 2 {
  return isComplex ? 2 : 1;
}

export function complexAt(doubles: Float64Array, position: number, isComplex: boolean): Complex {
  if (isComplex) return { re: doubles[2 * position], im: doubles[2 * position + 1] };
  return { re: doubles[position], im: 0 };
}

/** A number if the storage is real. */
export function scalarAt(doubles: Float64Array, position: number, isComplex: boolean): Scalar {
  return isComplex ? complexAt(doubles, position, true) : doubles[position];
}

/** Interleaved storage of the same numbers; complex storage is returned as it is. */
export function widened(doubles: Float64Array, isComplex: boolean): Float64Array {
  if (isComplex) return doubles;
  const wide = allocateDoubles(2 * doubles.length, 'The complex copy');
  for (let k = 0; k < doubles.length; k++) wide[2 * k] = doubles[k];
  return wide;
}

/** Real storage for interleaved numbers whose imaginary parts are all 0. */
export function narrowed(interleaved: Float64Array): { doubles: Float64Array; isComplex: boolean } {
  for (let k = 1; k < interleaved.length; k += 2) {
    if (interleaved[k] !== 0) return { doubles: interleaved, isComplex: true };
  }
  return { doubles: realParts(interleaved), isComplex: false };
}

/** "1, 2-0.5i, ...": the start of a row, for `console.log`. */
export function previewOf(length: number, entry: (k: number) => Complex): string {
  const short = (x: number): number => Number(x.toPrecision(6));
  const shown = Array.from({ length: Math.min(length, 6) }, (_, k) => {
    const { re, im } = entry(k);
    return im === 0 ? `${short(re)}` : `${short(re)}${im < 0 ? '' : '+'}${short(im)}i`;
  });
  return `[${[...shown, ...(length > shown.length ? ['...'] : [])].join(', ')}]`;
}

export function realParts(interleaved: Float64Array): Float64Array {
  const doubles = allocateDoubles(interleaved.length / 2, 'The real copy');
  for (let k = 0; k < doubles.length; k++) doubles[k] = interleaved[2 * k];
  return doubles;
}

/** One list after the other. `what` names the result if it is too large. */
export function joined(lists: readonly Float64Array[], what: string): Float64Array {
  const all = allocateDoubles(
    lists.reduce((total, { length }) => total + length, 0),
    what,
  );
  let end = 0;
  for (const list of lists) all.set(list, (end += list.length) - list.length);
  return all;
}

/** The largest absolute value, or 0. */
export function largestOf(values: Float64Array): number {
  return values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}
