// Complex matrices as these files hold them: all real parts row by row, then all imaginary parts.
import type { NdArray } from '../../io/nd-array';
import type { TextReader } from '../../io/text-reader';
import { narrowed } from '../../linalg/doubles';
import { Matrix } from '../../linalg/matrix';
import type { Conversion } from './conversion';

/** Where a block of `rows` × `cols` lies in a complex array whose rows are `stride` elements long. */
export interface Block {
  readonly first: number;
  readonly rows: number;
  readonly cols: number;
  readonly stride: number;
}

/** The real parts of all the blocks, then their imaginary parts. */
export function readBlocks(
  reader: TextReader,
  data: Float64Array,
  blocks: readonly Block[],
  what: string,
): void {
  for (let part = 0; part < 2; part++) {
    for (const { first, rows, cols, stride } of blocks) {
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < cols; j++) data[2 * (first + i * stride + j) + part] = reader.real(what);
      }
    }
  }
}

/** `count` square matrices, whose real parts all come first. */
export function readMatrices(reader: TextReader, count: number, dim: number, what: string): Matrix[] {
  reader.requireRoom(2 * count * dim ** 2, what);
  const length = 2 * dim ** 2;
  const data = new Float64Array(count * length);
  readBlocks(reader, data, [{ first: 0, rows: count * dim, cols: dim, stride: dim }], what);
  return Array.from({ length: count }, (_, n) =>
    complexMatrix(dim, data.slice(n * length, (n + 1) * length)),
  );
}

export function readMatrix(reader: TextReader, dim: number, what: string): Matrix {
  return readMatrices(reader, 1, dim, what)[0];
}

export function complexMatrix(dim: number, interleaved: Float64Array): Matrix {
  const { doubles, isComplex } = narrowed(interleaved);
  return Matrix.wrap(dim, dim, doubles, isComplex);
}

/** Among the real and imaginary parts of the elements. */
export function largestDifference(a: Matrix, b: Matrix): number {
  return a.sub(b).data.reduce((largest, part) => Math.max(largest, Math.abs(part)), 0);
}

/** Keeps products and sums of energies from overflowing. */
export function requireEnergy(reader: TextReader, energy: number): number {
  if (Math.abs(energy) <= 1e100) return energy;
  throw reader.error(`an energy of ${energy} is too large to compute with`);
}

/** The weights of the k-points, divided by their sum. */
export function readWeights(conversion: Conversion, reader: TextReader, nK: number): NdArray {
  const weights = conversion.array([nK], 'real', 'The weights');
  const { data } = weights;
  let sum = 0;
  for (let k = 0; k < nK; k++) {
    sum += data[k] = reader.real('the weight of a k-point');
    if (data[k] < 0) throw reader.error(`the weight of k-point ${k + 1} is negative: ${data[k]}`);
  }
  if (!(sum > 0 && sum < Infinity)) throw reader.error(`the weights of the k-points add up to ${sum}`);
  for (let k = 0; k < nK; k++) data[k] /= sum;
  return weights;
}
