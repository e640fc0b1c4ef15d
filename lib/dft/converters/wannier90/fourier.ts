// H(k) = Σ_R exp(2πi k·R) t(R), one axis at a time. On a mesh, the sum over R1 serves a whole plane of k-points
// and that over R2 a whole line, so each k-point costs only a sum over the distinct R3.
import type { Conversion } from '../conversion';
import { FARTHEST_CELL, type Hoppings } from './hoppings';

const NUMBERS_IN_SLICE = 2 ** 18;

/** The sum over one component of R, which joins the matrices that agree in the components that remain. */
class AxisSum {
  /** The remaining components of each joined matrix. */
  readonly remaining: number[] = [];
  readonly #targets: Uint32Array;

  /** `vectors` holds `width` components for each matrix, of which the first is summed. */
  constructor(
    private readonly vectors: ArrayLike<number>,
    private readonly width: number,
    private readonly matrixLength: number,
  ) {
    const numbers = new Map<number, number>();
    this.#targets = new Uint32Array(vectors.length / width).map((_, r) => {
      let key = 0;
      for (let axis = 1; axis < width; axis++) key = key * 2 * FARTHEST_CELL + vectors[r * width + axis];
      const known = numbers.get(key);
      if (known !== undefined) return known;
      for (let axis = 1; axis < width; axis++) this.remaining.push(vectors[r * width + axis]);
      return numbers.set(key, numbers.size).size - 1;
    });
  }

  /** Replaces `target` by the sum, in slices. */
  async assign(source: Float64Array, k: number, target: Float64Array, rest: () => unknown): Promise<void> {
    const slice = Math.ceil(NUMBERS_IN_SLICE / this.matrixLength);
    target.fill(0);
    for (let begin = 0; begin < this.#targets.length; begin += slice) {
      if (begin > 0) await rest();
      this.add(source, k, target, 0, begin, Math.min(begin + slice, this.#targets.length));
    }
  }

  /** Adds the terms from `begin` up to `end` to `target`, from `offset` on. */
  add(
    source: Float64Array,
    k: number,
    target: Float64Array,
    offset: number,
    begin = 0,
    end = this.#targets.length,
  ): void {
    const { vectors, width, matrixLength } = this;
    let [cell, cos, sin] = [0, 1, 0];
    for (let r = begin; r < end; r++) {
      if (vectors[r * width] !== cell) {
        cell = vectors[r * width];
        const angle = 2 * Math.PI * ((k * cell) % 1);
        cos = Math.cos(angle);
        sin = Math.sin(angle);
      }
      const from = r * matrixLength;
      const to = offset + this.#targets[r] * matrixLength;
      for (let n = 0; n < matrixLength; n += 2) {
        const re = source[from + n];
        const im = source[from + n + 1];
        target[to + n] += cos * re - sin * im;
        target[to + n + 1] += sin * re + cos * im;
      }
    }
  }
}

export class FourierSum {
  readonly #sums: AxisSum[];
  readonly #plane: Float64Array;
  readonly #line: Float64Array;

  constructor(
    private readonly conversion: Conversion,
    private readonly hoppings: Hoppings,
  ) {
    const length = 2 * hoppings.size ** 2;
    const first = new AxisSum(hoppings.vectors, 3, length);
    const second = new AxisSum(first.remaining, 2, length);
    this.#sums = [first, second, new AxisSum(second.remaining, 1, length)];
    this.#plane = conversion.doubles((first.remaining.length / 2) * length, 'The Fourier sum');
    this.#line = conversion.doubles(second.remaining.length * length, 'The Fourier sum');
  }

  /** Fills the zeroed `hopping` with H at each of the k-points [nK][3]. A sum is kept while k allows. */
  async fill(kpts: Float64Array, hopping: Float64Array): Promise<void> {
    const { pace } = this.conversion;
    const { size, values } = this.hoppings;
    const [first, second, third] = this.#sums;
    for (let k = 0; 3 * k < kpts.length; k++) {
      const rest = () => pace.isDue && pace.rest('fourier', k);
      const isNewPlane = k === 0 || kpts[3 * k] !== kpts[3 * k - 3];
      if (isNewPlane) await first.assign(values, kpts[3 * k], this.#plane, rest);
      if (isNewPlane || kpts[3 * k + 1] !== kpts[3 * k - 2]) {
        await second.assign(this.#plane, kpts[3 * k + 1], this.#line, rest);
      }
      third.add(this.#line, kpts[3 * k + 2], hopping, 2 * k * size ** 2);
      if (pace.isDue) await pace.rest('fourier', k);
    }
  }
}
