// The Coulomb tensor of a shell, stored densely, and its change of basis.
import { inspect } from 'node:util';
import { type Complex, requireScalar, type Scalar } from '../../linalg/complex';
import { allocateDoubles } from '../../linalg/doubles';
import { Matrix, type MatrixRows, requireMatrix } from '../../linalg/matrix';
import { range } from '../../runtime/range';
import { invalidArgument, requireArray, requireFunction, requireInteger } from '../../runtime/validate';
import type { CoulombElement } from './elements';

/** As many as an impurity may have. The dim⁴ elements then take 270 MB. */
const MAX_ORBITALS = 64;

const ZEROS = () => 0;

/**
 * The Coulomb matrix of a shell: H = ½ Σ_abcd Σ_st U_abcd c†_as c†_bt c_dt c_cs.
 *
 * @example
 * const hubbard = new UMatrix(2, (a, b, c, d) => (a === b && b === c && c === d ? 4 : 0));
 * hubbard.oppositeSpin().toArray(); // [[4, 0], [0, 4]]
 */
export class UMatrix {
  /** The number of orbitals. */
  readonly dim: number;
  /** Complex, with d running fastest. */
  #data: Float64Array;

  constructor(dim: number, element: (a: number, b: number, c: number, d: number) => Scalar) {
    this.dim = requireInteger(dim, 'the number of orbitals', 1, MAX_ORBITALS);
    requireFunction(element, 'element');
    this.#data = allocateDoubles(2 * dim ** 4, 'The U matrix');
    if (element !== ZEROS) this.#fill(element);
    Object.freeze(this);
  }

  /** @internal The sum of these elements. */
  static fromElements(dim: number, elements: Iterable<CoulombElement>): UMatrix {
    const U = new UMatrix(dim, ZEROS);
    for (const { orbitals, value } of elements) U.#add(U.#positionOf(...orbitals), value);
    return U;
  }

  /** U_abcd */
  get(a: number, b: number, c: number, d: number): Complex {
    for (const orbital of [a, b, c, d]) requireInteger(orbital, 'an orbital', 0, this.dim - 1);
    return this.at(a, b, c, d);
  }

  /** @internal `get` without its checks. */
  at(a: number, b: number, c: number, d: number): Complex {
    const position = this.#positionOf(a, b, c, d);
    return { re: this.#data[position], im: this.#data[position + 1] };
  }

  /** The repulsion of opposite spins, U′_ab = U_abab. */
  oppositeSpin(): Matrix {
    return this.#reduced((a, b) => this.get(a, b, a, b).re);
  }

  /** The repulsion of parallel spins, U_ab = U_abab − U_abba. */
  parallelSpin(): Matrix {
    return this.#reduced((a, b) => this.get(a, b, a, b).re - this.get(a, b, b, a).re);
  }

  /**
   * The matrix of the orbitals |a⟩ = Σ_i T_ai |i⟩, which is Σ T*_ai T*_bj U_ijkl T_ck T_dl. T may have fewer rows.
   *
   * @example
   * uMatrixSlater(slaterIntegrals(2, 4, 0.7)).transform(sphericalToCubic(2));
   */
  transform(T: Matrix | MatrixRows): UMatrix {
    const matrix = requireMatrix(T, 'T');
    if (matrix.cols !== this.dim || matrix.rows > this.dim) {
      throw invalidArgument(`a matrix of ${this.dim} columns and at most as many rows`, 'T', T);
    }
    const conjugate = matrix.adjoint().transpose();
    const result = new UMatrix(matrix.rows, ZEROS);
    result.#data = [conjugate, conjugate, matrix, matrix].reduce(firstAxisToLast, this.#data);
    return result;
  }

  /**
   * The part within some orbitals, in the given order.
   *
   * @example
   * uMatrixSlater(slaterIntegrals(2, 4, 0.7), { basis: 'triqs' }).submatrix([0, 1, 3]); // t2g
   */
  submatrix(orbitals: readonly number[]): UMatrix {
    const kept = requireArray(orbitals, 'orbitals');
    if (new Set(kept).size < kept.length) throw invalidArgument('different orbitals', 'orbitals', orbitals);
    return new UMatrix(kept.length, (a, b, c, d) => this.get(kept[a], kept[b], kept[c], kept[d]));
  }

  /** @internal U_ijkl of the spin-orbitals spin · dim + orbital, for which H = ½ Σ U_ijkl c†_i c†_j c_l c_k. */
  atSpinOrbitals(i: number, j: number, k: number, l: number): Complex {
    const n = this.dim;
    const keepsSpins = Math.floor(i / n) === Math.floor(k / n) && Math.floor(j / n) === Math.floor(l / n);
    return keepsSpins ? this.at(i % n, j % n, k % n, l % n) : { re: 0, im: 0 };
  }

  /** @internal The matrix of all `atSpinOrbitals`. */
  withSpin(): UMatrix {
    return new UMatrix(2 * this.dim, (i, j, k, l) => this.atSpinOrbitals(i, j, k, l));
  }

  /** @internal */
  largest(): number {
    return this.#data.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  }

  /** @internal */
  [inspect.custom](): string {
    return `UMatrix(${this.dim} orbitals, U_0000 = ${Number(this.#data[0].toPrecision(6))})`;
  }

  #positionOf(a: number, b: number, c: number, d: number): number {
    const n = this.dim;
    return 2 * (((a * n + b) * n + c) * n + d);
  }

  #add(position: number, value: Scalar): void {
    const { re, im } = requireScalar(value, 'an element of the U matrix');
    this.#data[position] += re;
    this.#data[position + 1] += im;
  }

  #fill(element: (a: number, b: number, c: number, d: number) => Scalar): void {
    const orbitals = range(this.dim);
    for (const a of orbitals) {
      for (const b of orbitals) {
        for (const c of orbitals) {
          for (const d of orbitals) this.#add(this.#positionOf(a, b, c, d), element(a, b, c, d));
        }
      }
    }
  }

  #reduced(element: (a: number, b: number) => number): Matrix {
    return new Matrix(range(this.dim).map((a) => range(this.dim).map((b) => element(a, b))));
  }
}

/** out[rest][a] = Σ_i T[a][i] data[i][rest] */
function firstAxisToLast(data: Float64Array, T: Matrix): Float64Array {
  const rest = data.length / 2 / T.cols;
  const out = new Float64Array(2 * rest * T.rows);
  for (let a = 0; a < T.rows; a++) {
    for (let i = 0; i < T.cols; i++) {
      const { re, im } = T.get(a, i);
      for (let r = 0; r < rest; r++) {
        const [x, y] = [data[2 * (i * rest + r)], data[2 * (i * rest + r) + 1]];
        out[2 * (r * T.rows + a)] += re * x - im * y;
        out[2 * (r * T.rows + a) + 1] += re * y + im * x;
      }
    }
  }
  return out;
}

export function requireUMatrix(value: unknown, name: string): UMatrix {
  if (value instanceof UMatrix) return value;
  throw invalidArgument('a UMatrix, as from uMatrixKanamori or uMatrixSlater,', name, value);
}
