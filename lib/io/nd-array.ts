import { inspect, types } from 'node:util';
import type { Complex, Scalar } from '../linalg/complex';
import { allocateDoubles, complexAt, narrowed, previewOf, scalarAt, widthOf } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireChoice, requireInteger } from '../runtime/validate';

/** What the elements of an `NdArray` are. In an archive, integers are int64 and all others float64. */
export type NdArrayType = 'integer' | 'real' | 'complex';

/** The options of `new NdArray`. */
export interface NdArrayOptions {
  /** Default: `'real'`. */
  readonly type?: NdArrayType;
  /** The elements, which are not copied. Default: zeros. */
  readonly data?: Float64Array;
}

/** Arrays within arrays, one level for each axis. */
export type NestedScalars = Scalar | NestedScalars[];

export const MOST_AXES = 31;
const MOST_NESTED_ENTRIES = 2 ** 24;

/**
 * An array of any number of axes, the last running fastest.
 *
 * @example
 * const array = new NdArray([2, 3], { data: Float64Array.of(1, 2, 3, 4, 5, 6) });
 * array.get(1, 0).re; // 4
 */
export class NdArray {
  /** The length of each axis. */
  readonly shape: readonly number[];
  readonly type: NdArrayType;
  /** The elements; a complex one takes two places, re and im. */
  readonly data: Float64Array;

  constructor(shape: readonly number[], options?: NdArrayOptions) {
    const { type = 'real', data } = readOptions(options, ['type', 'data'], 'NdArray');
    if (!Array.isArray(shape) || shape.length > MOST_AXES) {
      throw invalidArgument(`an array of at most ${MOST_AXES} lengths`, 'shape', shape);
    }
    const lengths = requireArray<number>(shape, 'shape');
    this.shape = Object.freeze(lengths.map((length, axis) => requireInteger(length, `shape[${axis}]`, 0)));
    this.type = requireChoice(type, 'type', ['integer', 'real', 'complex']);
    const length = doublesIn(this);
    if (data !== undefined && (!types.isFloat64Array(data) || data.length !== length)) {
      throw invalidArgument(`a Float64Array of ${length} numbers`, `the data of ${describe(this)}`, data);
    }
    this.data = data ?? allocateDoubles(length, 'The array');
    Object.freeze(this);
  }

  /** The element at one index for each axis. */
  get(...indices: number[]): Complex {
    const { shape, data, type } = requireNdArray(this, 'the array');
    if (indices.length !== shape.length) {
      throw invalidArgument(`${shape.length} indices`, `an element of ${describe(this)}`, indices);
    }
    const position = indices.reduce(
      (outer, index, axis) =>
        outer * shape[axis] + requireInteger(index, `the index on axis ${axis}`, 0, shape[axis] - 1),
      0,
    );
    return complexAt(data, position, type === 'complex');
  }

  /** Nested arrays of numbers, or of `{ re, im }` if the array is complex. */
  toArray(): NestedScalars {
    const { shape, data, type } = requireNdArray(this, 'the array');
    if (shape.reduce((count, length) => count * Math.max(length, 1), 1) > MOST_NESTED_ENTRIES) {
      const message = `${describe(this)} is too large for nested arrays. Use its data, or get.`;
      throw new FockspaceError('LIMIT_EXCEEDED', message);
    }
    const part = (axis: number, position: number): NestedScalars =>
      axis === shape.length
        ? scalarAt(data, position, type === 'complex')
        : Array.from({ length: shape[axis] }, (_, k) => part(axis + 1, position * shape[axis] + k));
    return part(0, 0);
  }

  /** A copy of an array of two axes. */
  toMatrix(): Matrix {
    const { shape, data, type } = requireNdArray(this, 'the array');
    if (shape.length !== 2) throw invalidArgument('an array of two axes', 'a matrix', this);
    const copy = allocateDoubles(data.length, 'The matrix');
    copy.set(data);
    const { doubles, isComplex } = type === 'complex' ? narrowed(copy) : { doubles: copy, isComplex: false };
    return Matrix.wrap(shape[0], shape[1], doubles, isComplex);
  }

  /** @internal */
  [inspect.custom](): string {
    const isComplex = this.type === 'complex';
    const size = this.data.length / widthOf(isComplex);
    return `${describe(this)} ${previewOf(size, (k) => complexAt(this.data, k, isComplex))}`;
  }
}

/** A caller's NdArray, with all its data. */
export function requireNdArray(value: unknown, name: string): NdArray {
  if (!(value instanceof NdArray)) throw invalidArgument('an NdArray', name, value);
  if (value.data.length === doublesIn(value)) return value;
  throw new FockspaceError('INVALID_ARGUMENT', `The data of ${name} has been detached or resized.`);
}

function doublesIn({ shape, type }: NdArray): number {
  return shape.includes(0) ? 0 : shape.reduce<number>((n, length) => n * length, widthOf(type === 'complex'));
}

function describe({ shape, type }: NdArray): string {
  return `NdArray(${type}, [${shape.join(', ')}])`;
}
