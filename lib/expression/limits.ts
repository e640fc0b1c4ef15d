import { requireInteger } from '../runtime/validate';

/** The largest exponent, in `pow` and in text. */
export const MAX_POWER = 10_000;

/** How deep brackets may nest in text. */
export const MAX_NESTING = 100;

/** How many indices label one mode. */
export const MAX_INDICES = 1000;

/** The longest text that an expression writes. */
export const MAX_TEXT_LENGTH = 2 ** 27;

/** Few enough that no short text takes a second to be refused. */
const DEFAULT_MAX_TERMS = 500_000;

/** How many more terms may be formed. Operations that are given one draw on it. */
export interface Allowance {
  terms: number;
}

/** The allowance for input that may come from anyone. */
export function allowanceOf(maxTerms: number = DEFAULT_MAX_TERMS): Allowance {
  return { terms: maxTerms === Infinity ? maxTerms : requireInteger(maxTerms, 'maxTerms', 1) };
}
