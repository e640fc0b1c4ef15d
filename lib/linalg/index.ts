export type { Complex, Scalar } from './complex';
export { ComplexArray } from './complex-array';
export { type DenseEigenOptions, eig, type Eigensystem, eigh, eighSync, eigSync } from './dense-eigen';
export { Matrix, type MatrixRows } from './matrix';
export { SparseMatrix, type Triplet } from './sparse-matrix';
export type { Vector } from './vector';
