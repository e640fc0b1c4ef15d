// Polynomials in complex variables, as flat tables.
import { requireScalar } from '../../linalg/complex';
import { HeapWatch } from '../heap';
import type { Coefficient } from '../sums/coefficient';
import { Collector } from '../sums/term-map';

/** A product of variables, by their ascending positions. */
export type Monomial = readonly number[];

export function newPolynomial(): Collector<Monomial> {
  return new Collector((monomial) => monomial.join());
}

export class Polynomials {
  /** Where the terms of each polynomial end, and where the factors of each term end. */
  private readonly termEnds: number[] = [];
  private readonly factorEnds: number[] = [];
  private readonly factors: number[] = [];
  private readonly coefficients: number[] = [];
  private readonly heap = new HeapWatch();

  push(terms: readonly { term: Monomial; coefficient: Coefficient }[]): this {
    for (const { term, coefficient } of terms) {
      const { re, im } = requireScalar(coefficient, 'a coefficient of the equations');
      this.heap.grow(48 + 16 * term.length);
      this.coefficients.push(re, im);
      this.factorEnds.push(this.factors.push(...term));
    }
    this.termEnds.push(this.factorEnds.length);
    return this;
  }

  /** Both arrays hold real and imaginary parts in turn. */
  evaluate(variables: Float64Array, values: Float64Array): void {
    const { termEnds, factorEnds, factors, coefficients } = this;
    for (let row = 0, term = 0, factor = 0; row < termEnds.length; row++) {
      let sumRe = 0;
      let sumIm = 0;
      for (; term < termEnds[row]; term++) {
        let re = coefficients[2 * term];
        let im = coefficients[2 * term + 1];
        for (; factor < factorEnds[term]; factor++) {
          const x = variables[2 * factors[factor]];
          const y = variables[2 * factors[factor] + 1];
          const productRe = re * x - im * y;
          im = re * y + im * x;
          re = productRe;
        }
        sumRe += re;
        sumIm += im;
      }
      values[2 * row] = sumRe;
      values[2 * row + 1] = sumIm;
    }
  }
}
