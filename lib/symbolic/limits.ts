import { FockspaceError } from '../runtime/errors';
import { requireInteger } from '../runtime/validate';
import { HeapWatch } from './heap';

/** Terms in one expression. */
export const MAX_TERMS = 2_000_000;

/** Pairs of terms multiplied by one product or power. */
export const MAX_PAIRS = 10_000_000;

/** Factors in one term. */
export const MAX_FACTORS = 10_000;

/** Sums in one term. */
export const MAX_SUMS = 24;

/** Bits in the numerator or the denominator of a coefficient. */
export const MAX_BITS = 32_768;

const DEFAULT_MAX_TERMS = 1_000_000;

export function limitExceeded(message: string): FockspaceError {
  return new FockspaceError('LIMIT_EXCEEDED', message);
}

/** A lower bound, which may have overflowed. */
export function formatCount(count: number): string {
  return count < 1e15 ? String(Math.ceil(count)) : '10^15';
}

/** The option that bounds the work of one call. */
export interface WorkOptions {
  /** How many terms the call may form, those that cancel included. Default: 1,000,000. */
  readonly maxTerms?: number;
}

/** A limit that the caller sets: a positive integer, or Infinity. */
export function requireLimit(value: unknown, name: string): number {
  return value === Infinity ? value : requireInteger(value, name, 1);
}

/** The account of one call: how many terms it forms, and which sums lose their index on the way. */
export class Budget {
  /** See terms/vanished-sums.ts. */
  readonly vanishedSums = new Set<string>();
  private readonly maxTerms: number;
  private readonly heap = new HeapWatch();
  private spent = 0;

  constructor(maxTerms: number = DEFAULT_MAX_TERMS) {
    this.maxTerms = requireLimit(maxTerms, 'maxTerms');
  }

  get remaining(): number {
    return this.maxTerms - this.spent;
  }

  /** Throws unless that many more terms could be formed. */
  require(terms: number): void {
    if (this.spent + terms <= this.maxTerms) return;
    throw limitExceeded(
      `This forms at least ${formatCount(this.spent + terms)} terms, but maxTerms is ${this.maxTerms}. ` +
        'Raise maxTerms, or use shorter products or smaller ranges.',
    );
  }

  spend(terms: number): void {
    this.require(terms);
    this.spent += terms;
    // Many short lists of terms add up. A long one is watched by what collects it.
    this.heap.grow(1000 * Math.min(terms, 1000));
  }
}
