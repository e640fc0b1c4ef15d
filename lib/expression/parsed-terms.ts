// The sums and products that the parser builds. A plain product of numbers and generators is only listed, so
// a long text costs one native call. Whatever multiplies or copies many terms draws on the allowance.
import { type Complex, requireScalar } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument } from '../runtime/validate';
import { addAll, adjoint, type Allowance, multiply, scale } from './arithmetic';
import type { Generator } from './generator';
import { Polynomial } from './polynomial';
import { ProductList } from './product-list';

export type Factor = Complex | Generator[] | Polynomial;

const UNIT: Complex = { re: 1, im: 0 };

export function polynomialOf(factor: Factor, allowance: Allowance): Polynomial {
  if (factor instanceof Polynomial) return factor;
  const isWord = Array.isArray(factor);
  return new ProductList().add(isWord ? UNIT : factor, isWord ? factor : []).sum(allowance);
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
  private parts: Polynomial[] = [];

  constructor(private readonly allowance: Allowance) {}

  addProduct(coefficient: Complex, factors: readonly Generator[]): void {
    (this.products ??= new ProductList()).add(coefficient, factors);
  }

  add(part: Polynomial): void {
    this.parts.push(part);
  }

  addConjugate(sign: number): void {
    const before = charged(this.total(), this.allowance);
    this.parts = [addAll([before, adjoint(before, this.allowance)], [1, sign])];
  }

  total(): Polynomial {
    if (this.products) this.parts.push(this.products.sum(this.allowance));
    this.products = undefined;
    if (this.parts.length === 1) return this.parts[0];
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
  private head?: Polynomial;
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
    } else if (factor instanceof Polynomial) {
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
    sum.add(isUnit ? this.head : scale(charged(this.head, this.allowance), this.coefficient));
  }

  private setCoefficient(re: number, im: number): void {
    this.coefficient = requireScalar({ re, im }, 'the coefficient of this term');
  }

  private absorbWord(): void {
    if (this.word.length > 0) this.absorb(polynomialOf(this.word.splice(0), this.allowance));
  }

  private absorb(factor: Polynomial): void {
    this.head = this.head ? multiply(this.head, factor, 0, this.allowance) : factor;
  }
}
