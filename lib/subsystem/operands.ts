import { Matrix, requireMatrix } from '../linalg/matrix';
import { toNativeMatrix } from '../linalg/native-matrix';
import { SparseMatrix } from '../linalg/sparse-matrix';
import type { NativeMatrix } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';

export function isMatrixLike(value: unknown): boolean {
  return value instanceof Matrix || value instanceof SparseMatrix || Array.isArray(value);
}

/** A caller's operator on a space of this dimension. */
export function readOperator(value: unknown, dim: number, name: string): NativeMatrix {
  const matrix = value instanceof SparseMatrix ? value : requireMatrix(value, name);
  if (matrix.rows === dim && matrix.cols === dim) return toNativeMatrix(matrix, name);
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Expected ${dim} × ${dim} entries in ${name}, to match its space, but received ${matrix.rows} × ${matrix.cols}.`,
  );
}
