import { invalidArgument } from '../runtime/validate';

export function requireIterable<T>(value: Iterable<T>, name: string): Iterable<T> {
  if (typeof value === 'object' && typeof value?.[Symbol.iterator] === 'function') return value;
  throw invalidArgument('an array or another iterable', name, value);
}
