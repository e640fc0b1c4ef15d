import { types } from 'node:util';
import { requireScalar } from './complex';
import { ComplexArray } from './complex-array';
import { allocateDoubles } from './doubles';
import { invalidArgument, requireFinite, requireIterable } from '../runtime/validate';

/** A list of real numbers. */
export type Numbers = readonly number[] | Float64Array;

/** A copy of a caller's list of finite numbers. */
export function requireNumbers(value: unknown, name: string): Float64Array {
  if (!Array.isArray(value) && !types.isFloat64Array(value)) {
    throw invalidArgument('an array of numbers', name, value);
  }
  const copy = allocateDoubles(value.length, `The copy of ${name}`);
  for (let k = 0; k < copy.length; k++) {
    const entry: unknown = value[k];
    copy[k] = Number.isFinite(entry) ? (entry as number) : requireFinite(entry, `${name}[${k}]`);
  }
  return copy;
}

/** A copy of a caller's list of finite real or complex numbers. */
export function requireScalars(value: unknown, name: string): ComplexArray {
  if (!Array.isArray(value) && !types.isFloat64Array(value) && !(value instanceof ComplexArray)) {
    throw invalidArgument('an array of numbers', name, value);
  }
  return ComplexArray.from(
    Array.from(requireIterable(value as Iterable<unknown>, name), (z, k) =>
      requireScalar(z, `${name}[${k}]`),
    ),
  );
}
