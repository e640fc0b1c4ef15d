export type { Complex, Scalar } from './complex';
export { ComplexArray } from './complex-array';
export {
  complexAbs,
  complexConjugate,
  complexPhase,
  complexProduct,
  complexSum,
  expi,
} from './complex-functions';
export { type DenseEigenOptions, eig, type Eigensystem, eigh, eighSync, eigSync } from './dense-eigen';
export { innerProduct, norm, normalized } from './inner-products';
export { Matrix, type MatrixRows } from './matrix';
export { SparseMatrix, type Triplet } from './sparse-matrix';
export type { Vector } from './vector';
