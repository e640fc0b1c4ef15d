import { inspect } from 'node:util';
import { requireInteger, requireIterable } from '../runtime/validate';
import { type Complex, requireScalar, type Scalar } from './complex';
import { allocateDoubles, complexAt, previewOf } from './doubles';

/**
 * A complex vector, z[k] = data[2k] + i·data[2k + 1]. A new one is filled with zeros.
 *
 * @example
 * const v = new ComplexArray(2);
 * v.set(1, { re: 0, im: 1 });
 * v.get(1); // { re: 0, im: 1 }
 */
export class ComplexArray {
  /** Real and imaginary parts, interleaved. */
  readonly data: Float64Array;
  readonly length: number;

  constructor(length: number) {
    this.length = requireInteger(length, 'length', 0);
    this.data = allocateDoubles(2 * length, 'The complex vector');
  }

  /**
   * A copy of a list of real or complex numbers.
   *
   * @example
   * ComplexArray.from([1, { re: 0, im: 1 }]);
   */
  static from(values: Iterable<Scalar>): ComplexArray {
    const list = Array.from(requireIterable(values, 'values', 'a list of numbers'));
    const array = new ComplexArray(list.length);
    list.forEach((z, k) => array.set(k, z));
    return array;
  }

  /** @internal No copy. */
  static wrap(data: Float64Array): ComplexArray {
    return Object.assign(new ComplexArray(0), { data, length: data.length / 2 });
  }

  /** z[i] */
  get(i: number): Complex {
    return complexAt(this.data, requireInteger(i, 'the position', 0, this.length - 1), true);
  }

  /** z[i] = z */
  set(i: number, z: Scalar): void {
    requireInteger(i, 'the position', 0, this.length - 1);
    const { re, im } = requireScalar(z, 'the element');
    this.data[2 * i] = re;
    this.data[2 * i + 1] = im;
  }

  *[Symbol.iterator](): IterableIterator<Complex> {
    for (let k = 0; k < this.length; k++) yield complexAt(this.data, k, true);
  }

  /** @internal */
  [inspect.custom](): string {
    return `ComplexArray(${this.length}) ${previewOf(this.data.length / 2, (k) => this.get(k))}`;
  }
}
