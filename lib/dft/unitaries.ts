// For Hermitian A_t and B_t, the X with B_t X = X A_t form a linear space, and the unitary factor of any invertible one
// is a V with B_t = V A_t V†.
import { eighSync } from '../linalg/dense-eigen';
import { allocateDoubles, widened } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import type { Matrices } from '../runtime/addon';

export type Element = readonly [row: number, column: number];

/** The eigenvalues of the Hermitian part, ascending, and the V with the eigenvectors as its columns. */
export function diagonalized(matrix: Matrix): { values: Float64Array; vectors: Matrix } {
  const { eigenvalues, eigenvectors } = eighSync(matrix.add(matrix.adjoint()).mul(0.5));
  return { values: eigenvalues, vectors: new Matrix(eigenvectors).transpose() };
}

/** Σ_t ‖B_t X − X A_t‖² as a form in some elements of X: Σ_t (B² ⊗ 1 + 1 ⊗ (A²)ᵀ − 2 B ⊗ Aᵀ). */
export function misfitForm(a: Matrices, b: Matrices, unknowns: readonly Element[]): Matrix {
  const { dim } = a;
  const [aa, bb] = [a, b].map(({ data }) => {
    const tall = Matrix.wrap(data.length / (2 * dim), dim, data, true);
    const square = tall.adjoint().mul(tall);
    return widened(square.data, square.isComplex);
  });
  const form = allocateDoubles(2 * unknowns.length ** 2, 'The search for a rotation between orbitals');
  let at = 0;
  for (const [i, j] of unknowns) {
    for (const [k, l] of unknowns) {
      const [ik, lj] = [2 * (i * dim + k), 2 * (l * dim + j)];
      let [re, im] = [0, 0];
      for (let t = 0; t < a.data.length; t += 2 * dim * dim) {
        re += b.data[t + ik] * a.data[t + lj] - b.data[t + ik + 1] * a.data[t + lj + 1];
        im += b.data[t + ik] * a.data[t + lj + 1] + b.data[t + ik + 1] * a.data[t + lj];
      }
      form[at++] = (j === l ? bb[ik] : 0) - 2 * re + (i === k ? aa[lj] : 0);
      form[at++] = (j === l ? bb[ik + 1] : 0) - 2 * im + (i === k ? aa[lj + 1] : 0);
    }
  }
  const matrix = Matrix.wrap(unknowns.length, unknowns.length, form, true);
  return matrix.add(matrix.adjoint()).mul(0.5);
}

/** X (X†X)^(−1/2), unless X is so near to singular that its squared singular values have a ratio below `least`. */
export function unitaryFactor(x: Matrix, least: number): Matrix | undefined {
  const { values, vectors } = diagonalized(x.adjoint().mul(x));
  if (!(values[0] > least * Math.max(values[x.rows - 1], least))) return undefined;
  const roots = Array.from(values, (value, i) => values.map((_, j) => (i === j ? value ** -0.5 : 0)));
  return x.mul(vectors).mul(roots).mul(vectors.adjoint());
}
