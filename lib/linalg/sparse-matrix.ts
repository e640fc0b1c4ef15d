import { inspect } from 'node:util';
import { requireMemory } from '../runtime/native';
import { invalidArgument, requireInteger, requireIterable } from '../runtime/validate';
import { type Complex, requireScalar, type Scalar } from './complex';
import { allocateDoubles, complexAt, narrowed, widthOf } from './doubles';
import { Matrix } from './matrix';
import { applyRows } from './row-product';
import type { Vector } from './vector';

/** One entry of a sparse matrix. */
export type Triplet = readonly [row: number, column: number, value: Scalar];

const MAX_SIDE = 2 ** 32 - 2;

/**
 * A real or complex matrix in compressed sparse rows (CSR): for k from rowOffsets[i] up to rowOffsets[i + 1],
 * A[i][columns[k]] is the k-th of `values`.
 *
 * @example
 * const a = new SparseMatrix(2, 2, [[0, 1, 5], [1, 0, 7]]);
 * a.apply(Float64Array.of(1, 2)); // [10, 7]
 */
export class SparseMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  /** rows + 1 positions in `columns`. */
  readonly rowOffsets: Uint32Array;
  /** The column of each stored entry, ascending within a row. */
  readonly columns: Uint32Array;
  /** The stored entries. In a complex matrix each takes two numbers, re and im. */
  readonly values: Float64Array;

  /** From [row, column, value] triplets in any order. Those at the same place add up. */
  constructor(rows: number, cols: number, triplets: Iterable<Triplet>) {
    this.rows = requireInteger(rows, 'rows', 0, MAX_SIDE);
    this.cols = requireInteger(cols, 'cols', 0, MAX_SIDE);
    requireMemory(4 * rows, 'The sparse matrix');
    const entries = readTriplets(triplets, rows, cols).sort((a, b) => a.i - b.i || a.j - b.j);
    const rowOffsets = new Uint32Array(rows + 1);
    const columns = new Uint32Array(entries.length);
    const sums = allocateDoubles(2 * entries.length, 'The sparse matrix');
    let size = 0;
    entries.forEach(({ i, j, re, im }, k) => {
      if (k === 0 || i !== entries[k - 1].i || j !== entries[k - 1].j) {
        columns[size++] = j;
        rowOffsets[i + 1]++;
      }
      sums[2 * size - 2] += re;
      sums[2 * size - 1] += im;
    });
    for (let i = 0; i < rows; i++) rowOffsets[i + 1] += rowOffsets[i];
    this.rowOffsets = rowOffsets;
    this.columns = columns.slice(0, size);
    ({ doubles: this.values, isComplex: this.isComplex } = narrowed(sums.slice(0, 2 * size)));
  }

  /** @internal No copy and no checks. Columns must ascend within each row. */
  static wrap(
    rows: number,
    cols: number,
    rowOffsets: Uint32Array,
    columns: Uint32Array,
    doubles: Float64Array,
    isComplex: boolean,
  ): SparseMatrix {
    const fields = { rows, cols, isComplex, rowOffsets, columns, values: doubles };
    return Object.assign(Object.create(SparseMatrix.prototype) as SparseMatrix, fields);
  }

  /** A[i][j] */
  get(i: number, j: number): Complex {
    requireInteger(i, 'the row', 0, this.rows - 1);
    requireInteger(j, 'the column', 0, this.cols - 1);
    let [low, high] = [this.rowOffsets[i], this.rowOffsets[i + 1]];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (this.columns[middle] === j) return complexAt(this.values, middle, this.isComplex);
      if (this.columns[middle] < j) low = middle + 1;
      else high = middle;
    }
    return { re: 0, im: 0 };
  }

  /** dst = A·src. Without `dst`, a new vector. */
  apply(src: Vector, dst?: Vector): Vector {
    return applyRows(this, this.values, src, dst);
  }

  /** The same matrix with every entry stored. */
  toDense(): Matrix {
    const { rows, cols, rowOffsets, columns, values, isComplex } = this;
    const width = widthOf(isComplex);
    const data = allocateDoubles(rows * cols * width, 'The dense matrix');
    for (let i = 0; i < rows; i++) {
      for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) {
        const to = width * (i * cols + columns[k]);
        for (let part = 0; part < width; part++) data[to + part] = values[width * k + part];
      }
    }
    return Matrix.wrap(rows, cols, data, isComplex);
  }

  /** @internal */
  [inspect.custom](): string {
    const kind = this.isComplex ? 'complex' : 'real';
    return `SparseMatrix(${this.rows} × ${this.cols}, ${this.columns.length} ${kind} entries)`;
  }
}

function readTriplets(triplets: Iterable<Triplet>, rows: number, cols: number) {
  return Array.from(requireIterable(triplets, 'triplets', 'a list of [row, column, value]'), (triplet, k) => {
    if (!Array.isArray(triplet) || (triplet.length as number) !== 3) {
      throw invalidArgument('[row, column, value]', `triplet ${k}`, triplet);
    }
    const i = requireInteger(triplet[0], `the row of triplet ${k}`, 0, rows - 1);
    const j = requireInteger(triplet[1], `the column of triplet ${k}`, 0, cols - 1);
    const { re, im } = requireScalar(triplet[2], `the value of triplet ${k}`);
    return { i, j, re, im };
  });
}
