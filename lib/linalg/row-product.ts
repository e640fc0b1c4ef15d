// y = A x, row by row, for dense and for sparse storage.
import { FockspaceError } from '../runtime/errors';
import { allocateDoubles, widthOf } from './doubles';
import { doublesOf, isComplexVector, requireVector, type Vector, vectorFrom } from './vector';

interface Rows {
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  /** Both are absent if every entry is stored. */
  readonly rowOffsets?: Uint32Array;
  readonly columns?: Uint32Array;
}

export function applyRows(matrix: Rows, a: Float64Array, src: Vector, dst: Vector | undefined): Vector {
  const { rows, cols, rowOffsets, columns, isComplex } = matrix;
  const source = requireVector(src, 'src', cols);
  const sourceIsComplex = isComplexVector(source);
  const result = destination(dst, rows, isComplex || sourceIsComplex);
  const y = doublesOf(result);
  const x = doublesOf(source).buffer === y.buffer ? doublesOf(source).slice() : doublesOf(source);
  const [aWidth, xWidth, yWidth] = [isComplex, sourceIsComplex, isComplexVector(result)].map(widthOf);
  for (let i = 0; i < rows; i++) {
    const begin = rowOffsets ? rowOffsets[i] : i * cols;
    const end = rowOffsets ? Math.min(rowOffsets[i + 1], a.length) : begin + cols;
    let re = 0;
    let im = 0;
    for (let k = begin; k < end; k++) {
      const j = xWidth * (columns ? columns[k] : k - begin);
      re += a[aWidth * k] * x[j];
      if (sourceIsComplex) im += a[aWidth * k] * x[j + 1];
      if (isComplex) im += a[2 * k + 1] * x[j];
      if (isComplex && sourceIsComplex) re -= a[2 * k + 1] * x[j + 1];
    }
    y[yWidth * i] = re;
    if (yWidth === 2) y[2 * i + 1] = im;
  }
  return result;
}

function destination(dst: Vector | undefined, length: number, isComplex: boolean): Vector {
  if (dst === undefined) {
    return vectorFrom(allocateDoubles(length * widthOf(isComplex), 'The product'), isComplex);
  }
  const vector = requireVector(dst, 'dst', length);
  if (!isComplex || isComplexVector(vector)) return vector;
  throw new FockspaceError('INVALID_ARGUMENT', 'The product is complex, so dst must be a ComplexArray.');
}
