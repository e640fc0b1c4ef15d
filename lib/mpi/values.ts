// What can travel between ranks: arrays of numbers as they are, and plain values in V8's serialization.
import { types } from 'node:util';
import { serialize } from 'node:v8';
import { ComplexArray } from '../linalg/complex-array';
import { FockspaceError } from '../runtime/errors';
import { requireMemory } from '../runtime/native';
import { describeValue } from '../runtime/validate';

/** Any typed array, or a ComplexArray. */
export type NumericArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array
  | ComplexArray;

const STORAGE = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
  Float32Array,
  Float64Array,
  ComplexArray: Float64Array,
};

export interface Shape {
  readonly type: keyof typeof STORAGE;
  readonly length: number;
}

export function isNumericArray(value: unknown): value is NumericArray {
  return value instanceof ComplexArray || (types.isTypedArray(value) && value[Symbol.toStringTag] in STORAGE);
}

export function shapeOf(array: NumericArray): Shape {
  if (array instanceof ComplexArray) return { type: 'ComplexArray', length: array.data.length / 2 };
  return { type: array[Symbol.toStringTag], length: array.length };
}

export function allocate({ type, length }: Shape): NumericArray {
  if (type === 'ComplexArray') return new ComplexArray(length);
  requireMemory(length * STORAGE[type].BYTES_PER_ELEMENT, `The ${type} to be received`);
  try {
    return new STORAGE[type](length);
  } catch (cause) {
    const message = `A ${type} cannot hold ${length} elements here. Send the data in parts.`;
    throw new FockspaceError('LIMIT_EXCEEDED', message, { cause });
  }
}

/** The memory of the elements from `start` up to `end`. */
export function storageOf(
  array: NumericArray,
  start = 0,
  end = array.length,
): Exclude<NumericArray, ComplexArray> {
  const [storage, width] = array instanceof ComplexArray ? [array.data, 2] : [array, 1];
  // A detached array has no subarray.
  return storage.length === 0 ? storage : storage.subarray(width * start, width * end);
}

/** Refuses what would arrive as something else, such as an instance of a class. */
export function encode(value: unknown): Uint8Array {
  const pending = new Set([value]);
  for (const item of pending) {
    if (typeof item === 'function' || typeof item === 'symbol') throw cannotTravel(item);
    if (typeof item !== 'object' || item === null) continue;
    for (const part of partsOf(item))
      if (Object(part) === part || typeof part === 'symbol') pending.add(part);
  }
  try {
    return serialize(value);
  } catch (cause) {
    throw cannotTravel(value, { cause });
  }
}

function partsOf(item: object): Iterable<unknown> {
  if (types.isTypedArray(item) || types.isArrayBuffer(item) || types.isDate(item) || types.isRegExp(item))
    return [];
  if (types.isMap(item) || types.isSet(item)) return item;
  const prototype: unknown = Object.getPrototypeOf(item);
  if (Array.isArray(item) || prototype === null || Object.getPrototypeOf(prototype) === null) {
    return Object.values<unknown>(item as Record<string, unknown>);
  }
  throw cannotTravel(item);
}

function cannotTravel(value: unknown, options?: { cause: unknown }): FockspaceError {
  return new FockspaceError(
    'INVALID_ARGUMENT',
    `${describeValue(value)} cannot be sent to another rank. Send plain data: numbers, strings, arrays, plain objects ` +
      'and typed arrays, such as the result of toJSON().',
    options,
  );
}
