// Nested arrays of real numbers, as the components of a bath are given and shown.
import { types } from 'node:util';
import { invalidArgument, requireFinite } from '../../runtime/validate';

export type Table2 = readonly (readonly number[])[];
export type Table3 = readonly Table2[];

/** A nested array of real numbers. Leading dimensions of length 1 may be left out. */
export type TableInput = ArrayLike<number> | readonly TableInput[];

/** Row-major numbers with their shape. */
export interface Table {
  readonly shape: readonly number[];
  readonly values: readonly number[];
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || types.isTypedArray(value);
}

/** `axes` names the dimensions, and `lengths` gives those that are known. */
export function readTable(
  input: unknown,
  name: string,
  axes: readonly string[],
  lengths: readonly (number | undefined)[] = [],
): Table {
  const given: number[] = [];
  for (let part = input; isList(part) && given.length < axes.length; part = part[0]) given.push(part.length);
  const shape = [...Array<number>(axes.length - given.length).fill(1), ...given];
  if (given.length === 0 || shape.some((length, k) => length === 0 || length !== (lengths[k] ?? length))) {
    const layout = axes.map((axis, k) => (lengths[k] ? `[${axis} = ${lengths[k]}]` : `[${axis}]`)).join('');
    throw invalidArgument(`a non-empty array ${layout}`, name, input);
  }
  const values: number[] = [];
  const collect = (part: unknown, depth: number, path: string): void => {
    if (depth === given.length) return void values.push(requireFinite(part, path));
    if (!isList(part) || part.length !== given[depth]) {
      throw invalidArgument(`an array of length ${given[depth]}`, path, part);
    }
    for (let k = 0; k < part.length; k++) collect(part[k], depth + 1, `${path}[${k}]`);
  };
  collect(input, 0, name);
  return { shape, values };
}

/** Frozen nested arrays. */
export function nested<T extends readonly unknown[]>({ shape, values }: Table): T {
  let level: readonly unknown[] = values;
  for (const length of shape.toReversed()) {
    const items = level;
    level = Array.from({ length: items.length / length }, (_, k) =>
      Object.freeze(items.slice(k * length, (k + 1) * length)),
    );
  }
  return level[0] as T;
}
