import type { NativeMatrix } from '../linalg/native';
import type { BasisHandle, NativeMode, NativeVector } from '../loperator/native';
import type { JobControl } from '../runtime/job';
import { nativeFunctions } from '../runtime/native';

export const enum ProductKind {
  Plain,
  Ordered,
  Kron,
}

/** An operator or a vector on the modes at some positions of the whole space. */
export type NativeFactor = { readonly positions: Int32Array; readonly states: BigUint64Array } & (
  { readonly matrix: NativeMatrix } | { readonly vector: NativeVector }
);

interface NativeProduct {
  readonly modes: readonly NativeMode[];
  readonly states: BigUint64Array;
  readonly factors: readonly NativeFactor[];
  readonly kind: ProductKind;
  readonly projects: boolean;
}

export interface NativeReduction {
  readonly basis: BasisHandle;
  /** Of the modes to keep, in the HilbertSpace of the basis. */
  readonly positions: Int32Array;
  /** The modes whose creators stand leftmost, in order. */
  readonly signOrder: Int32Array;
}

export const native = nativeFunctions<{
  makeOrderedBasis(sector: BasisHandle, order: Int32Array, states: BigUint64Array): BasisHandle;
  checkFockNumbers(modes: readonly NativeMode[], states: BigUint64Array): void;
  /** The total occupation N of some modes in each state, or (−1)^N. */
  countOccupations(
    modes: readonly NativeMode[],
    positions: Int32Array,
    isParity: boolean,
    states: BigUint64Array,
  ): Float64Array;
  /** The signs of moving the creators of some modes to the left, in the given order. */
  reorderingSigns(modes: readonly NativeMode[], order: Int32Array, states: BigUint64Array): Float64Array;
  /** Every low | high << shift, with low varying fastest. */
  joinFockNumbers(lows: BigUint64Array, highs: BigUint64Array, shift: number): BigUint64Array;
  groupFockNumbers(
    states: BigUint64Array,
    labels: readonly Float64Array[],
  ): { states: BigUint64Array; offsets: Uint32Array; labels: Float64Array };
  subregionFockNumbers(basis: BasisHandle, positions: Int32Array): BigUint64Array;

  denseGradedProduct(product: NativeProduct, columns: BigUint64Array, zeros: Float64Array): void;
  sparseGradedProduct(product: NativeProduct): {
    rowOffsets: Uint32Array;
    columns: Uint32Array;
    values: Float64Array;
  };

  traceOut(reduction: NativeReduction, matrix: NativeMatrix, rows: BigUint64Array, zeros: NativeVector): void;
  reduceVector(
    reduction: NativeReduction,
    vector: NativeVector,
    rows: BigUint64Array,
    control: JobControl,
  ): Float64Array;
  schmidtWeights(reduction: NativeReduction, vector: NativeVector, control: JobControl): Float64Array;
}>();
