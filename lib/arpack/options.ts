import type { Scalar } from '../linalg/complex';
import type { ComplexArray } from '../linalg/complex-array';
import type { Matrix } from '../linalg/matrix';
import type { SparseMatrix } from '../linalg/sparse-matrix';
import type { Vector } from '../linalg/vector';
import type { LOperator } from '../loperator/loperator';
import type { Communicator } from '../runtime/communicator';
import type { RunOptions } from '../runtime/run-options';

/**
 * A Matrix, a SparseMatrix, an LOperator, or a synchronous function that writes A·input into `output`, which
 * starts as zeros.
 */
export type SolverOperator<V extends Vector = Vector> =
  Matrix | SparseMatrix | LOperator | ((input: V, output: V) => unknown);

/** What the `shifts` callback gets at each restart. */
export interface ShiftRequest<Values extends Vector> {
  /** The `ncv` Ritz values of OP, the unwanted ones first. */
  readonly ritzValues: Values;
  /** The error bound of each. */
  readonly bounds: Float64Array;
  /** How many shifts to return. It varies. */
  readonly count: number;
}

/** The options that all three solvers take, for A x = λ M x. */
export interface ArpackOptions<V extends Vector, Values extends Vector> extends RunOptions {
  /** How many eigenvalues to find, from 1 to the dimension. Default: 1. */
  readonly count?: number;
  /** M, Hermitian and positive semi-definite. Default: 1. */
  readonly mass?: SolverOperator<V>;
  /** The size of the Krylov space. Default: max(2·count + 2, 20). */
  readonly ncv?: number;
  /** θ has converged when ‖OP x − θx‖ ≤ tolerance·|θ|, or is at the rounding of OP. Default: 0. */
  readonly tolerance?: number;
  /** The most iterations of one search. Default: 10 times the dimension, from 1000 to 100000. */
  readonly maxIterations?: number;
  /** Whether to return the eigenvectors. Default: true. */
  readonly vectors?: boolean;
  /** The vector that the first search starts from. Default: a random one. */
  readonly start?: Vector;
  /** Seeds every random vector. Default: 0. */
  readonly seed?: number;
  /** Chooses the shifts of each implicit restart. Default: the unwanted Ritz values. */
  readonly shifts?: (request: ShiftRequest<Values>) => Iterable<Scalar>;
  /**
   * Solves with PARPACK on all ranks of this world. Callbacks, `start` and the vectors of the result then hold only
   * this rank's rows, and a callback does its own communication.
   */
  readonly comm?: Communicator;
  /** With `comm`, how many rows this rank holds. Default: those of an LOperator, or else `comm.shareOf(dim)`. */
  readonly localRows?: number;
}

/** The options of `SymmetricSolver`. */
export interface SymmetricOptions<V extends Vector = Float64Array> extends ArpackOptions<V, Float64Array> {
  /** Which eigenvalues θ of OP. Default: `'smallest'`, or with `sigma` `'largestMagnitude'`. */
  readonly select?: 'smallest' | 'largest' | 'smallestMagnitude' | 'largestMagnitude' | 'bothEnds';
  /** Default: `'shiftInvert'` with `sigma`, else `'inverse'` with `mass`, else `'standard'`. */
  readonly mode?: 'standard' | 'inverse' | 'shiftInvert' | 'buckling' | 'cayley';
  /** The shift σ. */
  readonly sigma?: number;
  /** Applies (A − σM)⁻¹, or M⁻¹ in the inverse mode. Default: a factorization of the matrices. */
  readonly inverse?: SolverOperator<V>;
  /** Gives callbacks ComplexArrays, for a complex Hermitian problem. Default: true if any input is complex. */
  readonly complex?: boolean;
}

interface GeneralOptions<V extends Vector> extends ArpackOptions<V, ComplexArray> {
  /** Which eigenvalues θ of OP. Default: `'largestMagnitude'`. */
  readonly select?:
    | 'largestMagnitude'
    | 'smallestMagnitude'
    | 'largestReal'
    | 'smallestReal'
    | 'largestImag'
    | 'smallestImag';
  /** The shift σ. */
  readonly sigma?: Scalar;
  /** Whether to return the Schur vectors. Default: false. */
  readonly schurVectors?: boolean;
}

/** The options of `AsymmetricSolver`. */
export interface AsymmetricOptions extends GeneralOptions<Float64Array> {
  /** Default: as in `SymmetricSolver`, but `'shiftInvertReal'` with a complex `sigma`. */
  readonly mode?: 'standard' | 'inverse' | 'shiftInvert' | 'shiftInvertReal' | 'shiftInvertImag';
  /** Applies (A − σM)⁻¹, on ComplexArrays if σ is complex, or M⁻¹ in the inverse mode. */
  readonly inverse?: SolverOperator<Float64Array> | SolverOperator<ComplexArray>;
}

/** The options of `ComplexSolver`. */
export interface ComplexOptions extends GeneralOptions<ComplexArray> {
  /** Default: `'shiftInvert'` with `sigma`, else `'inverse'` with `mass`, else `'standard'`. */
  readonly mode?: 'standard' | 'inverse' | 'shiftInvert';
  /** Applies (A − σM)⁻¹, or M⁻¹ in the inverse mode. Default: a factorization of the matrices. */
  readonly inverse?: SolverOperator<ComplexArray>;
}

/** Any solver's options, before they are checked. */
export type UncheckedOptions = RunOptions & { readonly comm?: Communicator } & {
  readonly [
    Key in Exclude<keyof SymmetricOptions | keyof ComplexOptions, keyof RunOptions | 'comm'>
  ]?: unknown;
};
