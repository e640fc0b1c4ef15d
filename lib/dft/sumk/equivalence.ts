// Finds a unitary V with B_t = V A_t V† for two stacks of Hermitian matrices. The solutions X of the linear equations
// B_t X = X A_t form a space, and the unitary factor of any invertible one is such a V.
import type { Matrices } from '../../greens/native';
import { matrixAt } from '../../greens/samples';
import { eighSync } from '../../linalg/dense-eigen';
import { widened } from '../../linalg/doubles';
import { Matrix } from '../../linalg/matrix';
import { doublesOf, isComplexVector } from '../../linalg/vector';
import { range } from '../../impurity/baths/tables';
import { distance, lengthOf, transformed } from './stacks';

/** The search costs dim⁶. An f shell with spin has 14 orbitals. */
const LARGEST_SEARCH = 16;

/** The eigenvalues, ascending, and the V with the eigenvectors as its columns. */
export function diagonalized(matrix: Matrix): { values: Float64Array; vectors: Matrix } {
  const { eigenvalues, eigenvectors } = eighSync(matrix.add(matrix.adjoint()).mul(0.5));
  const columns = new Float64Array(2 * matrix.rows ** 2);
  eigenvectors.forEach((v, i) => columns.set(widened(doublesOf(v), isComplexVector(v)), 2 * i * matrix.rows));
  return { values: eigenvalues, vectors: matrixAt({ dim: matrix.rows, data: columns }, 0).transpose() };
}

/** The matrix of the form Σ_t ‖B_t X − X A_t‖², which is Σ_t (B² ⊗ 1 + 1 ⊗ (A²)ᵀ − 2 B ⊗ Aᵀ). */
function misfitForm(a: Matrices, b: Matrices): Matrix {
  const { dim } = a;
  const [length, width] = [lengthOf(a), dim * dim];
  const flat = ({ data }: Matrices) => Matrix.wrap(length, width, data, true);
  const pairs = flat(b).transpose().mul(flat(a));
  const [squareOfA, squareOfB] = [a, b].map(({ data }) => {
    const tall = Matrix.wrap(length * dim, dim, data, true);
    return tall.adjoint().mul(tall);
  });
  const places = range(width).map((e) => [Math.floor(e / dim), e % dim]);
  const zero = { re: 0, im: 0 };
  return new Matrix(
    places.map(([i, j]) =>
      places.map(([k, l]) => {
        const [left, right] = [j === l ? squareOfB.get(i, k) : zero, i === k ? squareOfA.get(l, j) : zero];
        const mixed = pairs.get(i * dim + k, l * dim + j);
        return { re: left.re + right.re - 2 * mixed.re, im: left.im + right.im - 2 * mixed.im };
      }),
    ),
  );
}

/** X (X†X)^(−1/2), unless X is nearly singular. */
function unitaryFactor(x: Matrix): Matrix | undefined {
  const { values, vectors } = diagonalized(x.adjoint().mul(x));
  if (!(values[0] > 1e-6 * values[x.rows - 1])) return undefined;
  const inverseRoots = range(x.rows).map((i) => range(x.rows).map((j) => (i === j ? values[i] ** -0.5 : 0)));
  return x.mul(vectors).mul(inverseRoots).mul(vectors.adjoint());
}

export function unitaryBetween(a: Matrices, b: Matrices, threshold: number): Matrix | undefined {
  const { dim } = a;
  const traceAt = (x: Matrices, t: number) => matrixAt(x, t).trace().re;
  if (dim === 1 || dim > LARGEST_SEARCH) return undefined;
  if (range(lengthOf(a)).some((t) => Math.abs(traceAt(a, t) - traceAt(b, t)) > dim * threshold))
    return undefined;
  const { values, vectors } = diagonalized(misfitForm(a, b));
  const largestMisfit = lengthOf(a) * dim * threshold ** 2 + 1e-14 * values[dim * dim - 1];
  for (let count = values.filter((value) => value <= largestMisfit).length; count > 0; count--) {
    // Coefficients without a pattern give an invertible X if there is one.
    const mixture = range(dim * dim).map((i) => [
      i < count ? { re: Math.cos(i * i), im: Math.sin(7 * i * i) / 2 } : 0,
    ]);
    const { data, isComplex } = vectors.mul(mixture);
    const unitary = unitaryFactor(Matrix.wrap(dim, dim, data, isComplex));
    if (unitary && distance(transformed(unitary, a), b) <= threshold) return unitary;
  }
  return undefined;
}
