// Vectors on their way to the core.
import { types } from 'node:util';
import { allocateDoubles, widened as widenedDoubles } from '../linalg/doubles';
import { doublesOf, isComplexVector, type Vector, vectorFrom } from '../linalg/vector';
import type { NativeVector } from '../runtime/addon';

export function toNative(vector: Vector): NativeVector {
  return { data: doublesOf(vector), isComplex: isComplexVector(vector) };
}

export function zeroVector(
  length: number,
  isComplex: boolean,
  purpose = `A vector of ${length} elements`,
): Vector {
  return vectorFrom(allocateDoubles(length * (isComplex ? 2 : 1), purpose), isComplex);
}

/** Complex if asked for; a copy only if it was real. */
export function widened(vector: Vector, isComplex: boolean): Vector {
  if (!isComplex || isComplexVector(vector)) return vector;
  return vectorFrom(widenedDoubles(vector, false), true);
}

/** Two SharedArrayBuffer objects can be the same memory. */
export function mayOverlap(first: Vector, second: Vector): boolean {
  const [a, b] = [doublesOf(first), doublesOf(second)];
  const isSameMemory =
    a.buffer === b.buffer || (types.isSharedArrayBuffer(a.buffer) && types.isSharedArrayBuffer(b.buffer));
  return (
    isSameMemory && a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength
  );
}
