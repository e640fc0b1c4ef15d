// One-body matrices of an impurity or a replica: reading them, and the form that they take in G0.
import type { MatrixValue } from '../../greens/samples';
import { readValue } from '../../greens/samples';
import { type Complex, isScalar, isZero, type Scalar } from '../../linalg/complex';
import { largestOf, narrowed } from '../../linalg/doubles';
import { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { range } from '../../runtime/range';
import { invalidArgument, requireFinite } from '../../runtime/validate';
import type { BathMode } from './bath';

/** The part of the impurity's Hamiltonian that enters G0. */
export interface LocalParameters {
  /** h in Σ h_ij c†_i c_j: a number, norb × norb for both spins, or 2·norb rows, spin · norb + orbital. Default: 0. */
  readonly local?: MatrixValue;
  /** A in Σ A_ab c†_a↑ c†_b↓ + h.c.: a number or norb × norb. It needs a bath in mode `'superc'`. Default: 0. */
  readonly pairing?: MatrixValue;
  /** μ in −μ N. It acts on the impurity only. Default: 0. */
  readonly chemicalPotential?: number;
}

export const LOCAL_PARAMETERS = ['local', 'pairing', 'chemicalPotential'] as const;

export function squareMatrix(size: number, entry: (i: number, j: number) => Scalar): Matrix {
  return new Matrix(range(size).map((i) => range(size).map((j) => entry(i, j))));
}

/** The entries that are not 0, as [row, column, value]. */
export function entriesOf(matrix: Matrix): [number, number, Complex][] {
  return range(matrix.rows)
    .flatMap((i) => range(matrix.cols).map((j): [number, number, Complex] => [i, j, matrix.get(i, j)]))
    .filter(([, , z]) => !isZero(z));
}

/** One of the four blocks of a matrix of even size. */
export function blockOf(matrix: Matrix, s: number, t: number): Matrix {
  const half = matrix.rows / 2;
  return squareMatrix(half, (a, b) => matrix.get(s * half + a, t * half + b));
}

/** [[a, b], [c, d]], where a missing block is 0. */
export function fromBlocks(a: Matrix, b: Matrix | undefined, c: Matrix | undefined, d: Matrix): Matrix {
  const [half, blocks] = [a.rows, [a, b, c, d]];
  const entry = (i: number, j: number) =>
    blocks[2 * Number(i >= half) + Number(j >= half)]?.get(i % half, j % half);
  return squareMatrix(2 * half, (i, j) => entry(i, j) ?? 0);
}

export function mixesSpins(matrix: Matrix): boolean {
  return entriesOf(blockOf(matrix, 0, 1)).length > 0;
}

/** Whether two matrices are equal up to rounding. */
export function agree(a: Matrix, b: Matrix): boolean {
  return largestOf(a.sub(b).data) <= 1e-12 * largestOf(a.data);
}

/** A copy. A number stands for a multiple of the unit matrix of the first of `sizes`. */
export function readSquare(value: unknown, name: string, sizes?: readonly number[]): Matrix {
  const { dim, data } = readValue(value, name, isScalar(value) ? sizes?.[0] : undefined);
  if (sizes && !sizes.includes(dim)) {
    const expected = sizes.map((size) => `${size} × ${size}`).join(' or ');
    throw invalidArgument(`a matrix of ${expected}`, name, `${dim} × ${dim}`);
  }
  const { doubles, isComplex } = narrowed(data.slice());
  return Matrix.wrap(dim, dim, doubles, isComplex);
}

/** The same, made exactly Hermitian if it is so up to rounding. */
export function readHermitian(value: unknown, name: string, sizes?: readonly number[]): Matrix {
  const matrix = readSquare(value, name, sizes);
  if (agree(matrix, matrix.adjoint())) return matrix.add(matrix.adjoint()).mul(0.5);
  throw new FockspaceError('NOT_HERMITIAN', `${name} is not Hermitian. Make [j][i] the conjugate of [i][j].`);
}

/** A Hermitian matrix of 2·norb rows, from one that may be given for one spin. */
export function readSpinful(value: unknown, name: string, norb: number): Matrix {
  const matrix = readHermitian(value, name, [norb, 2 * norb]);
  return matrix.rows === norb ? fromBlocks(matrix, undefined, undefined, matrix) : matrix;
}

export interface LocalTerms {
  /** h, of 2·norb rows. */
  readonly local: Matrix;
  /** A, of norb rows. */
  readonly pairing: Matrix;
  readonly chemicalPotential: number;
  /** ε in G0⁻¹ = z − ε − Δ(z): h − μ, or in superc [[h↑ − μ, A], [A†, μ − h↓ᵀ]]. */
  readonly levels: Matrix;
}

/** Without a bath there is no `mode`, and pairing decides. */
export function readLocalTerms(given: LocalParameters, norb: number, mode?: BathMode): LocalTerms {
  const { local: h = 0, pairing: a = 0, chemicalPotential = 0 } = given;
  const [local, pairing] = [readSpinful(h, 'local', norb), readSquare(a, 'pairing', [norb])];
  const shifted = local.sub(
    Matrix.identity(2 * norb).mul(requireFinite(chemicalPotential, 'chemicalPotential')),
  );
  if (mode !== 'superc' && entriesOf(pairing).length === 0) {
    return { local, pairing, chemicalPotential, levels: shifted };
  }
  if (mode !== undefined && mode !== 'superc') {
    const message = `pairing needs a bath in mode 'superc', not '${mode}'. The bath's own pairings may be 0.`;
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  if (mixesSpins(local)) {
    const message = 'local flips spins, which cannot go with pairing. Remove one of the two.';
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  const holes = blockOf(shifted, 1, 1).transpose().mul(-1);
  const levels = fromBlocks(blockOf(shifted, 0, 0), pairing, pairing.adjoint(), holes);
  return { local, pairing, chemicalPotential, levels };
}
