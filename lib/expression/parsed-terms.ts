// The sums and products that the parser builds. A plain product of numbers and generators is only listed, so
// a long text costs one native call. Whatever multiplies or copies many terms draws on the allowance.
import { type Complex, requireScalar } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument } from '../runtime/validate';
import { addAll, adjoint, multiply, scale } from './arithmetic';
import type { Generator } from './generator';
import type { Allowance } from './limits';
import { Polynomial } from './polynomial';
import { ProductList } from './product-list';
import { RunningSum } from './running-sum';

/** An interpolated expression stays a RunningSum while it is only added to, so that H = op`${H} + …` is linear. */
export type Summed = Polynomial | RunningSum;
export type Factor = Complex | Generator[] | Summed;

const UNIT: Complex = { re: 1, im: 0 };

export function polynomialOf(factor: Factor, allowance: Allowance): Polynomial {
  if (factor instanceof Polynomial) return factor;
  if (factor instanceof RunningSum) return factor.polynomial();
  const isWord = Array.isArray(factor);
  return new ProductList().add(isWord ? UNIT : factor, isWord ? factor : []).sum(allowance);
}

export function runningSumOf(part: Summed): RunningSum {
  return part instanceof RunningSum ? part : RunningSum.of(part);
}

/** Pays for one pass over a polynomial. */
function charged(polynomial: Polynomial, allowance: Allowance): Polynomial {
  allowance.terms -= Math.max(0, polynomial.size - 1) + Math.floor(polynomial.symbolCount / 16);
  if (allowance.terms >= 0) return polynomial;
  throw new FockspaceError(
    'LIMIT_EXCEEDED',
    'Expanding this forms more terms than maxTerms allows. Raise maxTerms.',
  );
}

export class ParsedSum {
  private products?: ProductList;
  private parts: Summed[] = [];

  constructor(private readonly allowance: Allowance) {}

  addProduct(coefficient: Complex, factors: readonly Generator[]): void {
    (this.products ??= new ProductList()).add(coefficient, factors);
  }

  add(part: Summed): void {
    this.parts.push(part);
  }

  /** Returns whether the conjugate met terms that were there already. */
  addConjugate(sign: number): boolean {
    const before = charged(polynomialOf(this.total(), this.allowance), this.allowance);
    const conjugate = adjoint(before, this.allowance);
    const after = addAll([before, conjugate], [1, sign]);
    this.parts = [after];
    return after.size < before.size + conjugate.size;
  }

  total(): Summed {
    if (this.products) this.parts.push(this.products.sum(this.allowance));
    this.products = undefined;
    if (this.parts.length === 1) return this.parts[0];
    if (!this.parts.every((part) => part instanceof Polynomial)) {
      return this.parts.map(runningSumOf).reduce((total, part) => total.plus(part, 1));
    }
    const parts = this.parts.map((part) => charged(part, this.allowance));
    return addAll(
      parts,
      parts.map(() => 1),
    );
  }
}

/** coefficient · head · word */
export class ParsedTerm {
  private coefficient: Complex;
  private head?: Summed;
  private word: Generator[] = [];

  constructor(
    sign: number,
    private readonly allowance: Allowance,
  ) {
    this.coefficient = { re: sign, im: 0 };
  }

  multiply(factor: Factor): void {
    if (Array.isArray(factor)) {
      for (const generator of factor) this.word.push(generator);
    } else if (!('re' in factor)) {
      this.absorbWord();
      this.absorb(factor);
    } else if (factor.im !== 0 && factor.re !== 0 && this.coefficient.im !== 0) {
      this.absorb(polynomialOf(factor, this.allowance)); // a part may cancel, which the core judges
    } else {
      const { re, im } = this.coefficient;
      this.setCoefficient(re * factor.re - im * factor.im, re * factor.im + im * factor.re);
    }
  }

  divide(factor: Factor): void {
    const divisor = 're' in factor ? factor : polynomialOf(factor, this.allowance).asConstant();
    if (!divisor) throw new FockspaceError('PARSE_ERROR', 'Only a number can be a divisor, not an operator.');
    const modulus = Math.hypot(divisor.re, divisor.im);
    if (modulus === 0) throw invalidArgument('a number other than 0', 'the divisor', 0);
    this.multiply({ re: divisor.re / modulus, im: -divisor.im / modulus });
    this.setCoefficient(this.coefficient.re / modulus, this.coefficient.im / modulus);
  }

  addTo(sum: ParsedSum): void {
    if (this.head) this.absorbWord();
    if (!this.head) return sum.addProduct(this.coefficient, this.word);
    const isUnit = this.coefficient.re === 1 && this.coefficient.im === 0;
    sum.add(
      isUnit
        ? this.head
        : scale(charged(polynomialOf(this.head, this.allowance), this.allowance), this.coefficient),
    );
  }

  private setCoefficient(re: number, im: number): void {
    this.coefficient = requireScalar({ re, im }, 'the coefficient of this term');
  }

  private absorbWord(): void {
    if (this.word.length > 0) this.absorb(polynomialOf(this.word.splice(0), this.allowance));
  }

  private absorb(factor: Summed): void {
    const { head, allowance } = this;
    this.head = head
      ? multiply(polynomialOf(head, allowance), polynomialOf(factor, allowance), 0, allowance)
      : factor;
  }
}
