import { nativeFunctions } from '../../runtime/native';

/** A number is count · units[unit], where the count is an integer and unit 0 is 1. */
type Arithmetic = (count: number, unit: number, otherCount: number, otherUnit: number) => Float64Array;

export interface SortCallbacks {
  /** The packed sum that replaces the two, if any. */
  pair: (left: number, right: number) => Float64Array | undefined;
  /** Both answer with a count and a unit. */
  add: Arithmetic;
  multiply: Arithmetic;
  /** Must throw. */
  exhausted: (left: number, right: number) => never;
}

export const native = nativeFunctions<{
  /** left · right, sorted. A packed sum lists count, unit, length and that many letters for each product. */
  multiplyFactorSums: (
    left: Float64Array,
    right: Float64Array,
    callbacks: SortCallbacks,
    maxSteps: number,
  ) => Float64Array;
}>();
