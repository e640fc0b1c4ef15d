// Orthonormal rows of complex matrices.
import { eighSync, Matrix } from '../../linalg';
import { widened } from '../../linalg/doubles';
import { doublesOf } from '../../linalg/vector';

/** Below this, the eigenvalues of an overlap show the rounding in LOCPROJ and not an orbital. */
const LEAST_OVERLAP = 1e-16;
const LEAST_RATIO = 1e-12;
/** One pass loses as many digits as the ratio of the eigenvalues has. */
const SAFE_RATIO = 1e-4;

/**
 * P ← (P P†)^(−1/2) P, in place. Gives the least eigenvalue of P P†, or 0 if the rows are linearly dependent,
 * and then leaves them alone.
 */
export function orthonormalize(p: Matrix): number {
  const { eigenvalues, eigenvectors } = eighSync(p.mul(p.adjoint()), { threads: 1 });
  const n = p.rows;
  const [least, ratio] = [eigenvalues[0], eigenvalues[0] / eigenvalues[n - 1]];
  if (!(least > LEAST_OVERLAP && ratio > LEAST_RATIO)) return 0;
  // With the columns of W being v λ^(−1/4), the inverse root is W W†.
  const w = new Float64Array(2 * n * n);
  eigenvectors.forEach((vector, column) => {
    const doubles = doublesOf(vector);
    const entries = widened(doubles, doubles.length > n);
    const scale = eigenvalues[column] ** -0.25;
    for (let row = 0; row < n; row++) {
      w[2 * (row * n + column)] = scale * entries[2 * row];
      w[2 * (row * n + column) + 1] = scale * entries[2 * row + 1];
    }
  });
  const root = Matrix.wrap(n, n, w, true);
  const result = root.mul(root.adjoint()).mul(p);
  p.data.set(widened(result.data, result.isComplex));
  if (ratio < SAFE_RATIO) orthonormalize(p);
  return least;
}

/**
 * Extends orthonormal rows to a unitary matrix. Q = 1 − P†P projects on what they miss, so a normalized row of Q
 * is a new orbital. Each step takes the longest, the band that is covered worst.
 */
export function completeToUnitary(p: Matrix): Matrix {
  const n = p.cols;
  const unitary = new Float64Array(2 * n * n);
  unitary.set(p.data);
  const missed = Matrix.identity(n).sub(p.adjoint().mul(p));
  const q = widened(missed.data, missed.isComplex);
  for (let row = p.rows; row < n; row++) {
    let band = 0;
    for (let j = 1; j < n; j++) if (q[2 * j * (n + 1)] > q[2 * band * (n + 1)]) band = j;
    const norm = Math.sqrt(q[2 * band * (n + 1)]);
    const v = q.slice(2 * band * n, 2 * (band + 1) * n).map((x) => x / norm);
    unitary.set(v, 2 * row * n);
    for (let i = 0; i < 2 * n; i += 2) {
      for (let j = 0; j < 2 * n; j += 2) {
        q[i * n + j] -= v[i] * v[j] + v[i + 1] * v[j + 1];
        q[i * n + j + 1] -= v[i] * v[j + 1] - v[i + 1] * v[j];
      }
    }
  }
  return Matrix.wrap(n, n, unitary, true);
}
