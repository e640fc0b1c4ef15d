import { Matrix } from '../linalg/matrix';
import { SparseMatrix } from '../linalg/sparse-matrix';
import { native } from '../runtime/native';
import { Basis } from './basis';
import type { BoundOperator } from './bound-operator';
import { HilbertSpace } from './hilbert-space';
import { listedBasis } from './listed-basis';
import { type LOperator, requireLOperator } from './loperator';
import { wholeBasis } from './sector';
import { requireStateList, type StateList } from './states';

/** The rows or the columns of a matrix. A HilbertSpace stands for its states in ascending order. */
export type MatrixBasis = StateList | Basis | HilbertSpace;

function boundTo(operator: LOperator, left?: MatrixBasis, right?: MatrixBasis): BoundOperator {
  const { space, bound } = requireLOperator(operator, 'the operator');
  const basisOf = (states: MatrixBasis, name: string): Basis => {
    if (states instanceof Basis) return states;
    return states instanceof HilbertSpace
      ? wholeBasis(states)
      : listedBasis(space, requireStateList(states, name, space));
  };
  const to = left === undefined ? bound.to : basisOf(left, 'left');
  if (right !== undefined) return operator.boundTo(basisOf(right, 'right'), to);
  return operator.boundTo(left === undefined ? bound.from : to, to);
}

/**
 * The dense matrix M[i][j] = ⟨left[i]|O|right[j]⟩. `right` defaults to `left`, and `left` to the operator's own
 * bases. It is an error if the operator leads out of `left`.
 *
 * @example
 * const hop = new LOperator(cDag(0).mul(c(1)).add(hc), new HilbertSpace(n(0).add(n(1))));
 * makeMatrix(hop, [1, 2]).toArray(); // [[0, 1], [1, 0]]
 */
export function makeMatrix(operator: LOperator, left?: MatrixBasis, right?: MatrixBasis): Matrix {
  const { handle, threads, from, to, isComplex } = boundTo(operator, left, right);
  const elements = native.denseMatrixOf(handle, threads);
  return Matrix.wrap(to.dim, from.dim, elements, isComplex);
}

/**
 * The matrix of `makeMatrix`, in compressed rows.
 *
 * @example
 * makeSparseMatrix(new LOperator(Sp(0), new HilbertSpace(Sz(0)))).get(1, 0); // { re: 1, im: 0 }
 */
export function makeSparseMatrix(operator: LOperator, left?: MatrixBasis, right?: MatrixBasis): SparseMatrix {
  const { handle, threads, from, to, isComplex } = boundTo(operator, left, right);
  const { rowOffsets, columns, values } = native.sparseMatrixOf(handle, threads);
  return SparseMatrix.wrap(to.dim, from.dim, rowOffsets, columns, values, isComplex);
}
