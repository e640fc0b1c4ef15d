import type { Complex } from '../linalg/complex';
import { order } from './arithmetic';
import type { Generator } from './generator';
import type { Allowance } from './limits';
import { symbolOf } from './modes';
import type { Polynomial } from './polynomial';

/** Collects products of generators, in any order, to be ordered and summed in one native call. */
export class ProductList {
  private readonly numbers = new Map<Generator, number>();
  private records = new Float64Array(8);
  private length = 0;

  add({ re, im }: Complex, factors: readonly Generator[]): this {
    if (re === 0 && im === 0) return this;
    const end = this.length + 3 + factors.length;
    if (end > this.records.length) {
      const larger = new Float64Array(2 * end);
      larger.set(this.records);
      this.records = larger;
    }
    this.records[this.length++] = re;
    this.records[this.length++] = im;
    this.records[this.length++] = factors.length;
    for (const factor of factors) {
      let number = this.numbers.get(factor);
      if (number === undefined) this.numbers.set(factor, (number = this.numbers.size));
      this.records[this.length++] = symbolOf(factor, number);
    }
    return this;
  }

  sum(allowance?: Allowance): Polynomial {
    return order(this.records.subarray(0, this.length), [...this.numbers.keys()], allowance);
  }
}
