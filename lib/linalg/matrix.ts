import { inspect, types } from 'node:util';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { invalidArgument, requireArray, requireInteger, requireIterable } from '../runtime/validate';
import { type Complex, isScalar, requireScalar, type Scalar } from './complex';
import { ComplexArray } from './complex-array';
import { allocateDoubles, complexAt, narrowed, previewOf, scalarAt, widened, widthOf } from './doubles';
import { applyRows } from './row-product';
import type { Vector } from './vector';

/** A matrix as a list of rows. */
export type MatrixRows = readonly (readonly Scalar[] | Vector)[];

/**
 * A dense real or complex matrix. Its operations return new matrices.
 *
 * @example
 * const sigmaY = new Matrix([[0, { re: 0, im: -1 }], [{ re: 0, im: 1 }, 0]]);
 * sigmaY.mul(sigmaY).toArray(); // [[1, 0], [0, 1]]
 */
export class Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  /** The entries, row after row. In a complex matrix each takes two numbers, re and im. */
  readonly data: Float64Array;

  /** From a list of rows. The matrix is complex only if some imaginary part is not 0. */
  constructor(entries: MatrixRows) {
    ({ rows: this.rows, cols: this.cols, doubles: this.data, isComplex: this.isComplex } = readRows(entries));
  }

  /**
   * The matrix of a list of rows; a Matrix is returned as it is.
   *
   * @example
   * Matrix.from([[1, 2], [3, 4]]).get(1, 0); // { re: 3, im: 0 }
   */
  static from(entries: Matrix | MatrixRows): Matrix {
    return requireMatrix(entries, 'the matrix');
  }

  /**
   * The n × n unit matrix.
   *
   * @example
   * Matrix.identity(2).toArray(); // [[1, 0], [0, 1]]
   */
  static identity(n: number): Matrix {
    const data = allocateDoubles(requireInteger(n, 'n', 0) ** 2, 'The matrix');
    for (let i = 0; i < n; i++) data[i * n + i] = 1;
    return Matrix.wrap(n, n, data, false);
  }

  /** @internal No copy and no checks. */
  static wrap(rows: number, cols: number, doubles: Float64Array, isComplex: boolean): Matrix {
    return Object.assign(Object.create(Matrix.prototype) as Matrix, { rows, cols, isComplex, data: doubles });
  }

  /** A[i][j] */
  get(i: number, j: number): Complex {
    requireInteger(i, 'the row', 0, this.rows - 1);
    requireInteger(j, 'the column', 0, this.cols - 1);
    return complexAt(this.data, i * this.cols + j, this.isComplex);
  }

  /** The list of rows: numbers if the matrix is real, `{ re, im }` if it is complex. */
  toArray(): Scalar[][] {
    return Array.from({ length: this.rows }, (_, i) =>
      Array.from({ length: this.cols }, (_, j) => scalarAt(this.data, i * this.cols + j, this.isComplex)),
    );
  }

  /** dst = A·src. Without `dst`, a new vector. */
  apply(src: Vector, dst?: Vector): Vector {
    return applyRows(this, this.data, src, dst);
  }

  /** A + B */
  add(other: Matrix | MatrixRows): Matrix {
    return this.plusMultiple(1, requireMatrix(other, 'the summand'));
  }

  /** A − B */
  sub(other: Matrix | MatrixRows): Matrix {
    return this.plusMultiple(-1, requireMatrix(other, 'the subtrahend'));
  }

  /** A·B, for a matrix or a number B. */
  mul(other: Matrix | MatrixRows | Scalar): Matrix {
    if (isScalar(other)) {
      const asColumn = Matrix.wrap(this.rows * this.cols, 1, this.data, this.isComplex);
      const { data, isComplex } = asColumn.mul([[requireScalar(other, 'the factor')]]);
      return Matrix.wrap(this.rows, this.cols, data, isComplex);
    }
    const factor = requireMatrix(other, 'the factor');
    if (this.cols !== factor.rows) throw shapeMismatch('multiply', this, factor);
    return combine(this, factor, factor.cols, (a, b, isComplex) => {
      const product = allocateDoubles(this.rows * factor.cols * widthOf(isComplex), 'The product');
      native.multiplyMatrices(a, b, product, this.rows, this.cols, factor.cols, isComplex);
      return product;
    });
  }

  /** Aᵀ[i][j] = A[j][i] */
  transpose(): Matrix {
    return this.flipped(1);
  }

  /** A†[i][j] = A[j][i]* */
  adjoint(): Matrix {
    return this.flipped(-1);
  }

  /** Σᵢ A[i][i] */
  trace(): Complex {
    requireSquare(this, 'the trace');
    let [re, im] = [0, 0];
    for (let i = 0; i < this.rows; i++) {
      const z = this.get(i, i);
      re += z.re;
      im += z.im;
    }
    return { re, im };
  }

  /** @internal */
  [inspect.custom](): string {
    const lines = Array.from({ length: Math.min(this.rows, 6) }, (_, i) =>
      previewOf(this.cols, (j) => this.get(i, j)),
    );
    if (this.rows > lines.length) lines.push('...');
    return [`Matrix(${this.rows} × ${this.cols})`, ...lines].join('\n  ');
  }

  private plusMultiple(sign: number, other: Matrix): Matrix {
    if (this.rows !== other.rows || this.cols !== other.cols) throw shapeMismatch('add', this, other);
    return combine(this, other, this.cols, (a, b) => {
      const total = allocateDoubles(a.length, 'The sum');
      for (let k = 0; k < total.length; k++) total[k] = a[k] + sign * b[k];
      return total;
    });
  }

  private flipped(imaginarySign: number): Matrix {
    const { rows, cols, data, isComplex } = this;
    const width = widthOf(isComplex);
    const result = allocateDoubles(data.length, 'The transpose');
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < cols; j++) {
        const [from, to] = [width * (i * cols + j), width * (j * rows + i)];
        result[to] = data[from];
        if (isComplex) result[to + 1] = imaginarySign * data[from + 1] + 0; // + 0 turns −0 into 0
      }
    }
    return Matrix.wrap(cols, rows, result, isComplex);
  }
}

/** A caller's Matrix or list of rows. */
export function requireMatrix(value: unknown, name: string): Matrix {
  if (!(value instanceof Matrix)) {
    const { rows, cols, doubles, isComplex } = readRows(value, name);
    return Matrix.wrap(rows, cols, doubles, isComplex);
  }
  if (value.data.length === value.rows * value.cols * widthOf(value.isComplex)) return value;
  throw new FockspaceError('INVALID_ARGUMENT', `The data of ${name} has been detached or resized.`);
}

export function requireSquare({ rows, cols }: { rows: number; cols: number }, purpose: string): void {
  if (rows === cols) return;
  const message = `Expected a square matrix for ${purpose} but received one of ${rows} × ${cols}.`;
  throw new FockspaceError('INVALID_ARGUMENT', message);
}

function readRows(entries: unknown, name = 'the matrix') {
  if (!Array.isArray(entries)) throw invalidArgument('a Matrix or an array of rows', name, entries);
  const list = Array.from(entries, (row: unknown, i) =>
    types.isTypedArray(row) || row instanceof ComplexArray
      ? Array.from(requireIterable<unknown>(row, `row ${i} of ${name}`))
      : requireArray(row as unknown[], `row ${i} of ${name}`),
  );
  const cols = list[0]?.length ?? 0;
  const interleaved = allocateDoubles(2 * list.length * cols, 'The matrix');
  list.forEach((row, i) => {
    if (row.length !== cols)
      throw invalidArgument(`${cols} entries, as in row 0,`, `row ${i} of ${name}`, row);
    row.forEach((entry, j) => {
      const { re, im } = Number.isFinite(entry)
        ? { re: entry as number, im: 0 }
        : requireScalar(entry, `entry [${i}][${j}] of ${name}`);
      interleaved[2 * (i * cols + j)] = re;
      interleaved[2 * (i * cols + j) + 1] = im;
    });
  });
  return { rows: list.length, cols, ...narrowed(interleaved) };
}

/** Runs `operation` in real arithmetic if both matrices are real, and in complex arithmetic otherwise. */
function combine(
  a: Matrix,
  b: Matrix,
  cols: number,
  operation: (a: Float64Array, b: Float64Array, isComplex: boolean) => Float64Array,
): Matrix {
  if (!a.isComplex && !b.isComplex) return Matrix.wrap(a.rows, cols, operation(a.data, b.data, false), false);
  const result = narrowed(operation(widened(a.data, a.isComplex), widened(b.data, b.isComplex), true));
  return Matrix.wrap(a.rows, cols, result.doubles, result.isComplex);
}

function shapeMismatch(verb: string, a: Matrix, b: Matrix): FockspaceError {
  const message = `Cannot ${verb} matrices of ${a.rows} × ${a.cols} and ${b.rows} × ${b.cols}.`;
  return new FockspaceError('INVALID_ARGUMENT', message);
}
