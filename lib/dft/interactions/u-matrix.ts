import { inspect } from 'node:util';
import { type Complex, requireScalar, type Scalar } from '../../linalg/complex';
import { Matrix, type MatrixRows, requireMatrix } from '../../linalg/matrix';
import { range } from '../../runtime/range';
import { invalidArgument, requireArray, requireFunction, requireInteger } from '../../runtime/validate';

/** Twice the orbitals of a shell with l = 7, to leave room for the spin. */
export const MAX_ORBITALS = 30;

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
    this.#data = new Float64Array(2 * dim ** 4);
    for (let k = 0; k < dim ** 4; k++) {
      const [a, b, c, d] = [dim ** 3, dim ** 2, dim, 1].map((stride) => Math.floor(k / stride) % dim);
      const { re, im } = requireScalar(element(a, b, c, d), 'an element of the U matrix');
      this.#data[2 * k] = re;
      this.#data[2 * k + 1] = im;
    }
    Object.freeze(this);
  }

  /** U_abcd */
  get(a: number, b: number, c: number, d: number): Complex {
    const k = [a, b, c, d].reduce(
      (position, orbital) => position * this.dim + requireInteger(orbital, 'an orbital', 0, this.dim - 1),
      0,
    );
    return { re: this.#data[2 * k], im: this.#data[2 * k + 1] };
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
    const result = new UMatrix(matrix.rows, () => 0);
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

  /** @internal The matrix of the spin-orbitals spin · dim + orbital, for which H = ½ Σ U_ijkl c†_i c†_j c_l c_k. */
  withSpin(): UMatrix {
    const n = this.dim;
    return new UMatrix(2 * n, (i, j, k, l) =>
      i < n === k < n && j < n === l < n ? this.get(i % n, j % n, k % n, l % n) : 0,
    );
  }

  /** @internal */
  largest(): number {
    return this.#data.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  }

  /** @internal */
  [inspect.custom](): string {
    return `UMatrix(${this.dim} orbitals, U_0000 = ${Number(this.#data[0].toPrecision(6))})`;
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
