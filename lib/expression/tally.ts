import { native } from '../runtime/native';
import { ModeNumbering } from './modes';
import type { Polynomial } from './polynomial';

const COUNTS_LENGTH = 2;
const COEFFICIENT_LENGTH = 4;

/** Counts the terms of a growing sum, at a cost that depends only on what is added. */
export class Tally {
  private readonly numbering = new ModeNumbering();
  private readonly slots = new Map<string, number>();
  private totals = new Float64Array(COUNTS_LENGTH);

  get size(): number {
    return this.totals[0];
  }

  get isComplex(): boolean {
    return this.totals[1] > 0;
  }

  add(part: Polynomial, sign: number): void {
    const numbers = part.modes.map((mode) => this.numbering.numberOf(mode));
    const { offsets, symbols } = part.words();
    const slots: number[] = [];
    for (let term = 0; term < part.size; term++) {
      let key = '';
      for (let at = offsets[term]; at < offsets[term + 1]; at++) {
        key += `${4 * numbers[symbols[at] >>> 2] + (symbols[at] & 3)} `;
      }
      if (!this.slots.has(key)) this.slots.set(key, this.slots.size);
      slots.push(this.slots.get(key) as number);
    }
    const length = COUNTS_LENGTH + COEFFICIENT_LENGTH * this.slots.size;
    if (length > this.totals.length) {
      const larger = new Float64Array(2 * length);
      larger.set(this.totals);
      this.totals = larger;
    }
    native.tallyPolynomial(this.totals, slots, part.block, sign);
  }
}
