// Linear maps on a stack of square matrices: a function at some frequencies, or a single matrix.
import { allocateMatrices, readValue } from './samples';
import type { Complex } from '../linalg/complex';
import { widened } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import type { Matrices } from '../runtime/addon';
import { native } from '../runtime/native';
import { range } from '../runtime/range';

/** A stack for each block, by name. */
export type Blocks = Readonly<Record<string, Matrices>>;

export function mapValues<A, B>(
  record: Readonly<Record<string, A>>,
  change: (value: A, name: string) => B,
): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

export function lengthOf({ dim, data }: Matrices): number {
  return data.length / (2 * dim * dim);
}

export function stackOf(matrix: Matrix): Matrices {
  return readValue(matrix, 'the matrix');
}

/** A view of the matrices from `begin` up to, but without, `end`. */
export function partOf({ dim, data }: Matrices, begin: number, end = begin + 1): Matrices {
  return { dim, data: data.subarray(2 * dim * dim * begin, 2 * dim * dim * end) };
}

/** The rows and columns with these numbers, of each matrix. */
export function submatrices(x: Matrices, rows: readonly number[]): Matrices {
  const part = allocateMatrices(lengthOf(x), rows.length);
  forEachElement(x, rows, (inWhole, inPart) => (part.data[inPart] = x.data[inWhole]));
  return part;
}

/** Writes `part` into the rows and columns with these numbers. */
export function setSubmatrices(x: Matrices, rows: readonly number[], part: Matrices): void {
  forEachElement(x, rows, (inWhole, inPart) => (x.data[inWhole] = part.data[inPart]));
}

function forEachElement(
  x: Matrices,
  rows: readonly number[],
  visit: (inWhole: number, inPart: number) => void,
): void {
  let inPart = 0;
  for (let start = 0; start < x.data.length; start += 2 * x.dim ** 2) {
    for (const i of rows) {
      for (const j of rows) {
        const inWhole = start + 2 * (i * x.dim + j);
        visit(inWhole, inPart++);
        visit(inWhole + 1, inPart++);
      }
    }
  }
}

/** The sets of rows that elements above the threshold connect, by their lowest member. */
export function connectedRows({ dim, data }: Matrices, threshold: number): number[][] {
  let labels = range(dim);
  for (let e = 0; 2 * e < data.length; e++) {
    const [a, b] = [labels[Math.floor(e / dim) % dim], labels[e % dim]];
    if (a === b || Math.hypot(data[2 * e], data[2 * e + 1]) <= threshold) continue;
    labels = labels.map((label) => (label === a || label === b ? Math.min(a, b) : label));
  }
  return [...new Set(labels)].map((label) => range(dim).filter((row) => labels[row] === label));
}

export function joined(first: Matrices, second: Matrices): Matrices {
  const both = allocateMatrices(lengthOf(first) + lengthOf(second), first.dim);
  both.data.set(first.data);
  both.data.set(second.data, first.data.length);
  return both;
}

/** A + factor·B, where B may be a single matrix. */
export function plus(a: Matrices, factor: number | Complex, b: Matrices): Matrices {
  const sum = allocateMatrices(lengthOf(a), a.dim);
  native.greensAdd(a, typeof factor === 'number' ? { re: factor, im: 0 } : factor, b, sum.data);
  return sum;
}

export function scaled(factor: number | Complex, x: Matrices): Matrices {
  return plus(allocateMatrices(lengthOf(x), x.dim), factor, x);
}

/** L X L† */
export function transformed(l: Matrix, x: Matrices): Matrices {
  const result = allocateMatrices(lengthOf(x), l.rows);
  native.greensTransform(x, widened(l.data, l.isComplex), l.rows, result.data);
  return result;
}

export function transposed(x: Matrices, conjugate = false): Matrices {
  const result = allocateMatrices(lengthOf(x), x.dim);
  native.greensTranspose(x, conjugate, result.data);
  return result;
}

/** map(X), for a costly linear map that keeps the size. A long stack takes one product with the matrix of the map. */
export function linearlyMapped(map: (x: Matrices) => Matrices, x: Matrices): Matrices {
  const [length, width] = [lengthOf(x), x.dim ** 2];
  if (length <= 2 * width) return map(x);
  const images = map({ dim: x.dim, data: widened(Matrix.identity(width).data, false) });
  const { data, isComplex } = Matrix.wrap(length, width, x.data, true).mul(
    Matrix.wrap(width, width, images.data, true),
  );
  return { dim: x.dim, data: widened(data, isComplex) };
}

/** (X + X†)/2 */
export function hermitianPart(x: Matrices): Matrices {
  return scaled(0.5, plus(x, 1, transposed(x, true)));
}

/** A = i(G − G†)/2π */
export function spectralPart(g: Matrices): Matrices {
  return hermitianPart(scaled({ re: 0, im: 1 / Math.PI }, g));
}

/** Σ_j weights[j] X_j */
export function weightedSum(weights: Float64Array, { dim, data }: Matrices): Matrices {
  const sum = allocateMatrices(1, dim);
  const width = sum.data.length;
  weights.forEach((weight, j) => {
    for (let e = 0; e < width; e++) sum.data[e] += weight * data[j * width + e];
  });
  return sum;
}

/** The largest difference of an element. */
export function distance(a: Matrices, b: Matrices): number {
  return native.greensDistance(a, b);
}

/** Whether two stacks differ by rounding alone. */
export function agree(a: Matrices, b: Matrices): boolean {
  return distance(a, b) <= 1e-13 * distance(a, allocateMatrices(1, a.dim));
}
