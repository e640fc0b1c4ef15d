import { nativeFunctions } from '../runtime/native';

/**
 * Asks for the rule of two modes ('pair'), of a mode and an exponent ('power') or of a mode's adjoint. The
 * answer lists re, im, length and that many modes for each term. 'loop' must throw.
 */
export type AskRule = (
  question: 'pair' | 'power' | 'adjoint' | 'loop',
  first: number,
  second: number,
) => Float64Array | undefined;

/**
 * Every operation starts with these arguments and returns a block, as polynomial.ts reads it. `layout` holds
 * the number of modes, the kind of each, and then which of them each mode of each operand is.
 */
type Operation<Rest extends unknown[]> = (
  layout: Uint32Array,
  ask: AskRule | undefined,
  maxTerms: number,
  ...rest: Rest
) => Float64Array;

export const native = nativeFunctions<{
  sumPolynomials: Operation<[blocks: Float64Array[], signs: readonly number[]]>;
  /** a·b + reversedWeight · b·a */
  multiplyPolynomials: Operation<[a: Float64Array, b: Float64Array, reversedWeight: number]>;
  adjointPolynomial: Operation<[block: Float64Array]>;
  /** `records` lists re, im, length and that many symbols for each product. */
  orderProducts: Operation<[records: Float64Array, modeCount: number]>;
  /** Undefined if a term would vanish. */
  scalePolynomial: (block: Float64Array, re: number, im: number) => Float64Array | undefined;
  /** Adds term k to total slots[k]. `tally` counts the non-zero totals and the complex ones, then lists them. */
  tallyPolynomial: (tally: Float64Array, slots: number[], block: Float64Array, sign: number) => void;
}>();
