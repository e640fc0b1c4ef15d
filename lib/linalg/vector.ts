import { types } from 'node:util';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument } from '../runtime/validate';
import { ComplexArray } from './complex-array';

/** A real or a complex vector. */
export type Vector = Float64Array | ComplexArray;

export function isComplexVector(vector: Vector): vector is ComplexArray {
  return !types.isFloat64Array(vector);
}

/** The storage itself, interleaved if the vector is complex. */
export function doublesOf(vector: Vector): Float64Array {
  return isComplexVector(vector) ? vector.data : vector;
}

/** No copy. */
export function vectorFrom(doubles: Float64Array, isComplex: boolean): Vector {
  return isComplex ? ComplexArray.wrap(doubles) : doubles;
}

/** A caller's vector, never a copy. It may come from another realm or through `postMessage`. */
export function requireVector(value: unknown, name: string, length?: number): Vector {
  const vector = types.isFloat64Array(value) ? value : requireComplexArray(value, name);
  if (length === undefined || vector.length === length) return vector;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Expected ${length} elements in ${name} but received ${vector.length}.`,
  );
}

function requireComplexArray(value: unknown, name: string): ComplexArray {
  const { data, length } = (value ?? {}) as Partial<ComplexArray>;
  if (!types.isFloat64Array(data) || typeof length !== 'number') {
    throw invalidArgument('a Float64Array or a ComplexArray', name, value);
  }
  if (!Number.isInteger(length) || data.length !== 2 * length) {
    throw new FockspaceError('INVALID_ARGUMENT', `The data of ${name} has been detached or resized.`);
  }
  return value instanceof ComplexArray ? value : ComplexArray.wrap(data);
}
