import { nativeFunctions } from '../../runtime/native';
import type { BathTerm } from './bath';

/** Six numbers for each term, as native/addon/bath_bindings.cpp reads them. */
export function packTerms(terms: readonly BathTerm[]): Float64Array {
  const packed = new Float64Array(6 * terms.length);
  terms.forEach(({ parameter, isHopping, row, col, weight }, k) =>
    packed.set([parameter, Number(isHopping), row, col, weight.re, weight.im], 6 * k),
  );
  return packed;
}

export const native = nativeFunctions<{
  /** Fills `out` with Δ at each of the complex numbers `z`. */
  bathHybridization(
    terms: Float64Array,
    dim: number,
    values: Float64Array,
    z: Float64Array,
    out: Float64Array,
  ): void;
}>();
