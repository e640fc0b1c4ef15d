import { FockspaceError } from './errors';
import { suggestionFor } from './suggestion';
import { invalidArgument } from './validate';

/** Checks that `options` is absent or a plain object with known keys. `owner` names the function. */
export function readOptions<T extends object>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
  owner: string,
): Partial<T> {
  if (options === undefined) return {};
  if (!isPlainObject(options)) throw invalidArgument('a plain object', `the options of ${owner}`, options);
  const names: readonly string[] = known;
  const unknown = Object.keys(options).find((key) => !names.includes(key));
  if (unknown === undefined) return options;
  throw new FockspaceError(
    'UNKNOWN_OPTION',
    `Unknown option '${unknown}' of ${owner}. ${suggestionFor(unknown, names)}It takes ${names.join(', ')}.`,
  );
}

// By the depth of the prototype chain, since objects of another realm have another Object.prototype.
function isPlainObject(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
