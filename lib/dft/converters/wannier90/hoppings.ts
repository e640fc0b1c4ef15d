// The matrices t(R) of a tight-binding model, collected in whichever order a file names their R.
import { Line, type TextReader } from '../../../io/text-reader';
import type { NativeSlice } from '../../../runtime/addon';
import { job, type JobOptions, type Plan } from '../../../runtime/job';
import { native } from '../../../runtime/native';
import type { Conversion } from '../conversion';

/** t_ij(R) = H_ij(R) / deg(R), so that H(k) = Σ_R exp(2πi k·R) t(R). */
export interface Hoppings {
  readonly size: number;
  readonly count: number;
  /** [R][3]. */
  readonly vectors: Float64Array;
  /** Complex, [R][i][j]. */
  readonly values: Float64Array;
  /** The position of R = 0. */
  readonly origin: number;
}

/** H(k), complex, [k][i][j], at the k-points [k][3]. */
export function fourierSum(
  { size, vectors, values }: Hoppings,
  kPoints: Float64Array,
  run: JobOptions,
): Plan<Float64Array> {
  return job(
    (control) => native.wannierSum(size, vectors, kPoints, control),
    run,
    ({ begin, end }: NativeSlice) => values.subarray(begin, end),
  );
}

const FARTHEST_CELL = 2 ** 16;

/** A Map takes no more entries, and R = 0 may have to join. */
const MOST_CELLS = 2 ** 24 - 1;

/** Exact, odd in R, and ascending in the order in which Wannier90 writes. R = 0 has the key 0. */
export function keyOf(x: number, y: number, z: number): number {
  return (x * 2 * FARTHEST_CELL + y) * 2 * FARTHEST_CELL + z;
}

export function requireCell(reader: TextReader, component: number): number {
  if (Number.isInteger(component) && Math.abs(component) < FARTHEST_CELL) return component;
  throw reader.error(`expected an integer below ${FARTHEST_CELL} in size for R but found ${component}`);
}

/** From the index in a file, which counts from 1. */
export function requireOrbital(reader: TextReader, index: number, size: number): number {
  if (Number.isInteger(index) && index >= 1 && index <= size) return index - 1;
  throw reader.error(`expected a Wannier function from 1 to ${size} but found ${index}`);
}

export class HoppingTable {
  /** Complex, [R][i][j], with room to spare. `add` may replace it. */
  values: Float64Array;
  /** Of each R, in the order of first appearance. */
  readonly keys: number[] = [];
  readonly #vectors: number[] = [];
  readonly #lines: number[] = [];
  readonly #positions = new Map<number, number>();

  constructor(
    private readonly conversion: Conversion,
    readonly file: string,
    readonly size: number,
    expectedCount: number,
  ) {
    this.values = conversion.doubles(2 * expectedCount * size ** 2, 'H(R)');
  }

  get count(): number {
    return this.keys.length;
  }

  find(key: number): number | undefined {
    return this.#positions.get(key);
  }

  /** The position of R, which is added with a matrix of zeros if it is new. */
  add(x: number, y: number, z: number, line: number): number {
    const key = keyOf(x, y, z);
    const known = this.find(key);
    if (known !== undefined) return known;
    const r = this.count;
    this.keys.push(key);
    this.#vectors.push(x, y, z);
    this.#lines.push(line);
    if (r >= MOST_CELLS && key !== 0)
      throw this.lineOf(r).error(`there must be at most ${MOST_CELLS} R vectors`);
    this.#positions.set(key, r);
    if (2 * this.count * this.size ** 2 > this.values.length) {
      this.values = this.conversion.lengthened(this.values, 2 * this.values.length, 'H(R)');
    }
    return r;
  }

  matrixAt(r: number): Float64Array {
    const length = 2 * this.size ** 2;
    return this.values.subarray(r * length, (r + 1) * length);
  }

  /** The line on which R first appears. */
  lineOf(r: number): Line {
    return new Line(this.file, this.#lines[r], '');
  }

  nameOf(r: number): string {
    return `R = (${this.#vectors.slice(3 * r, 3 * r + 3).join(', ')})`;
  }

  /** R = 0 is among them. They share `values`. */
  toHoppings(): Hoppings {
    const origin = this.add(0, 0, 0, 1);
    const { size, count } = this;
    const values = this.values.subarray(0, 2 * count * size ** 2);
    return { size, count, vectors: Float64Array.from(this.#vectors), values, origin };
  }
}
