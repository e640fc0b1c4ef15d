import type { NativeMatrix } from '../runtime/addon';
import { type Matrix, requireSquare } from './matrix';
import { SparseMatrix } from './sparse-matrix';

export function toNativeMatrix(matrix: Matrix | SparseMatrix, purpose: string): NativeMatrix {
  requireSquare(matrix, purpose);
  const { rows: size, isComplex } = matrix;
  if (!(matrix instanceof SparseMatrix)) return { size, isComplex, values: matrix.data };
  return { size, isComplex, values: matrix.values, rowOffsets: matrix.rowOffsets, columns: matrix.columns };
}
