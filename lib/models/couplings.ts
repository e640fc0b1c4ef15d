// Reads the arrays that the models take, and checks their shapes.
import { type Complex, requireScalar, type Scalar } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { Matrix } from '../linalg/matrix';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument } from '../runtime/validate';

/** One number for each site or mode: an array, a typed array or a ComplexArray. */
export type CouplingVector = ArrayLike<Scalar> | ComplexArray;
/** An array of rows, or a Matrix. */
export type CouplingMatrix = readonly CouplingVector[] | Matrix;

/** The entries of an array that are not 0, each as its value followed by its position. */
interface Couplings {
  /** The length of the first axis. */
  length: number;
  entries: [Complex, ...number[]][];
}

function listOf(value: unknown): ArrayLike<unknown> | undefined {
  if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value))
    return value as ArrayLike<unknown>;
  if (value instanceof ComplexArray) return Array.from(value);
  return value instanceof Matrix ? value.toArray() : undefined;
}

/** Whether the entries of an array are arrays in turn. */
export function isNested(value: unknown): boolean {
  return listOf(listOf(value)?.[0]) !== undefined;
}

/** Reads an array of a given shape. 'N' stands for the length of its first axis. */
export function readCouplings(value: unknown, name: string, shape: readonly (number | 'N')[]): Couplings {
  const whole = listOf(value);
  const length = whole?.length;
  const lengths = shape.map((extent) => (extent === 'N' ? (length ?? 'N') : extent));
  const expected =
    shape.length === 1 ? `an array of length ${lengths[0]}` : `an array of shape ${lengths.join(' × ')}`;
  if (length === undefined) throw invalidArgument(expected, name, value);

  const entries: Couplings['entries'] = [];
  const nameAt = (position: number[]) => name + position.map((k) => `[${k}]`).join('');
  const read = (part: unknown, position: number[]): void => {
    const items = listOf(part);
    if (items?.length !== lengths[position.length]) {
      const fault = items ? `has length ${items.length}` : 'is not an array';
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `Expected ${expected} for ${name}, but ${nameAt(position)} ${fault}.`,
      );
    }
    for (let k = 0; k < items.length; k++) {
      if (position.length + 1 < shape.length) {
        read(items[k], [...position, k]);
      } else if (items[k] !== 0) {
        const z = requireScalar(items[k], nameAt([...position, k]));
        if (z.re !== 0 || z.im !== 0) entries.push([z, ...position, k]);
      }
    }
  };
  read(whole, []);
  return { length, entries };
}

/** The entries of an optional array, which is 0 when absent. */
export function readField(value: unknown, name: string, shape: readonly number[]): Couplings['entries'] {
  return value === undefined ? [] : readCouplings(value, name, shape).entries;
}
