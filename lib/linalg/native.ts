import { nativeFunctions } from '../runtime/native';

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
}>();
