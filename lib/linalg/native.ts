import type { JobControl } from '../runtime/job';
import { nativeFunctions } from '../runtime/native';

/** A square matrix, dense or in compressed sparse rows. */
export interface NativeMatrix {
  readonly size: number;
  readonly isComplex: boolean;
  readonly values: Float64Array;
  readonly rowOffsets?: Uint32Array;
  readonly columns?: Uint32Array;
}

export const native = nativeFunctions<{
  /** product = a·b, all row-major, with a of rows × inner and b of inner × cols. */
  multiplyMatrices(
    a: Float64Array,
    b: Float64Array,
    product: Float64Array,
    rows: number,
    inner: number,
    cols: number,
    isComplex: boolean,
  ): void;
  /**
   * The values are complex. The vectors follow each other, and are real only for a real Hermitian matrix.
   * Unless they are known to be well-conditioned, `perturbedValues` are those after a change of the size of rounding.
   */
  diagonalizeMatrix(
    matrix: NativeMatrix,
    isHermitian: boolean,
    wantVectors: boolean,
    control: JobControl,
  ): { values: Float64Array; vectors: Float64Array; perturbedValues: Float64Array };
}>();
