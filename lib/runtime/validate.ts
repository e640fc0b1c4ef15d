import { inspect } from 'node:util';
import { FockspaceError } from './errors';

/** A caller's value, short enough for a message. */
export function describeValue(value: unknown): string {
  const text = inspect(value, { depth: 1, maxArrayLength: 4, maxStringLength: 40, breakLength: Infinity });
  return text.length > 100 ? `${text.slice(0, 97)}...` : text;
}

/** "Expected a positive integer for count but received 0.5." A remedy is a further sentence. */
export function invalidArgument(
  expected: string,
  name: string,
  received: unknown,
  remedy?: string,
): FockspaceError {
  const cause = `Expected ${expected} for ${name} but received ${describeValue(received)}.`;
  return new FockspaceError('INVALID_ARGUMENT', remedy ? `${cause} ${remedy}` : cause);
}

export function requireFinite(value: unknown, name: string): number {
  if (typeof value !== 'number') throw invalidArgument('a number', name, value);
  if (Number.isFinite(value)) return value;
  throw new FockspaceError('NOT_FINITE', `Expected a finite number for ${name} but received ${value}.`);
}

export function requirePositive(value: unknown, name: string): number {
  if (requireFinite(value, name) > 0) return value as number;
  throw invalidArgument('a positive number', name, value);
}

/** An integer from `min` to `max`, both included. */
export function requireInteger(value: unknown, name: string, min = -Infinity, max = Infinity): number {
  if (Number.isSafeInteger(value) && (value as number) >= min && (value as number) <= max) {
    return value as number;
  }
  let expected = 'an integer';
  if (max < Infinity) expected += ` from ${min} to ${max}`;
  else if (min === 1) expected = 'a positive integer';
  else if (min > -Infinity) expected += ` of at least ${min}`;
  throw invalidArgument(expected, name, value);
}

export function requireBoolean(value: unknown, name: string): boolean {
  if (typeof value === 'boolean') return value;
  throw invalidArgument('true or false', name, value);
}

export function requireChoice<const T extends string>(
  value: unknown,
  name: string,
  choices: readonly T[],
): T {
  if (choices.includes(value as T)) return value as T;
  throw invalidArgument(`one of ${choices.map((choice) => `'${choice}'`).join(', ')}`, name, value);
}

/**
 * Refuses what cannot be gone through: a typed array whose buffer is gone, and an array with holes, since
 * `new Array(n)` can be far longer than any memory.
 */
export function requireIterable<T>(
  value: Iterable<T>,
  name: string,
  expected = 'an array or another iterable',
): Iterable<T> {
  if (typeof value !== 'object' || typeof value?.[Symbol.iterator] !== 'function')
    throw invalidArgument(expected, name, value);
  const hole = Array.isArray(value) ? value.findIndex((_, k) => !(k in value)) : -1;
  if (hole >= 0) throw invalidArgument('a value', `${name}[${hole}]`, undefined);
  if (ArrayBuffer.isView(value) && value.byteLength === 0) {
    try {
      value[Symbol.iterator]();
    } catch {
      throw new FockspaceError('INVALID_ARGUMENT', `The buffer of ${name} has been detached. Pass a copy.`);
    }
  }
  return value;
}

/** A copy without holes. */
export function requireArray<T>(value: readonly T[], name: string): T[] {
  if (Array.isArray(value)) return Array.from(requireIterable<T>(value, name));
  throw invalidArgument('an array', name, value);
}

export function requireFunction<T>(value: T, name: string): T {
  if (typeof value === 'function') return value;
  throw invalidArgument('a function', name, value);
}
