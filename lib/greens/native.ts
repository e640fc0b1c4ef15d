import type { Complex } from '../linalg/complex';
import { nativeFunctions } from '../runtime/native';
import type { ImaginaryTimeMesh, MatsubaraMesh, Mesh } from './meshes';

/** Complex dim × dim matrices, one after another, each row after row. As an operand, one alone is a constant. */
export interface Matrices {
  readonly dim: number;
  readonly data: Float64Array;
}

/** One matrix for each point of a mesh. */
export interface Samples<M extends Mesh = Mesh> extends Matrices {
  readonly mesh: M;
}

type OnMatsubara = Samples<MatsubaraMesh>;
type Doubles = Float64Array;

/** Each fills `out`. The headers in native/greens have the formulas. */
export const native = nativeFunctions<{
  /** The position, or −1. */
  greensFirstNonFinite(values: Doubles): number;
  greensAdd(a: Matrices, factor: Complex, b: Matrices, out: Doubles): void;
  greensMultiply(a: Matrices, b: Matrices, out: Doubles): void;
  greensInvert(a: Matrices, out: Doubles): void;
  greensTranspose(a: Matrices, conjugate: boolean, out: Doubles): void;
  greensTransform(a: Matrices, p: Doubles, rows: number, out: Doubles): void;
  greensPlace(
    a: Matrices,
    rows: Uint32Array,
    cols: Uint32Array,
    top: number,
    left: number,
    out: Matrices,
  ): void;
  greensDistance(a: Matrices, b: Matrices): number;
  greensPolesAtFrequencies(
    energies: Doubles,
    weights: Doubles,
    out: Matrices,
    element: number,
    z: Doubles,
  ): void;
  greensPolesAtTimes(
    energies: Doubles,
    weights: Doubles,
    out: Matrices,
    element: number,
    mesh: ImaginaryTimeMesh,
  ): void;
  /** Returns the residual. */
  greensFitTail(
    g: OnMatsubara,
    known: Matrices,
    from: number,
    to: number,
    order: number,
    out: Doubles,
  ): number;
  greensReplaceByTail(g: OnMatsubara, moments: Matrices, from: number, out: Doubles): void;
  /** These three return the estimate of their relative error. */
  greensDensity(g: OnMatsubara, known: Matrices, out: Doubles): number;
  greensToImaginaryTime(g: OnMatsubara, known: Matrices, size: number, out: Doubles): number;
  greensToMatsubara(g: Matrices, mesh: MatsubaraMesh, out: Doubles): number;
}>();
