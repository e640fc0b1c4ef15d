import { inspect } from 'node:util';
import { type Complex, isScalar, requireScalar, type Scalar } from '../linalg/complex';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireFinite, requireFunction, requireInteger } from '../runtime/validate';
import { adjoint, multiply, ONE, power, scale } from './arithmetic';
import type { Generator } from './generator';
import { type ExpressionJSON, polynomialFromJSON, polynomialToJSON, type UserGeneratorJSON } from './json';
import { latex } from './latex';
import { allowanceOf, MAX_POWER } from './limits';
import { Monomial } from './monomial';
import type { Polynomial } from './polynomial';
import { ProductList } from './product-list';
import { RunningSum } from './running-sum';
import { areEqual, termsOf } from './terms';
import { abridge, formatTerms, plainText } from './text';

/**
 * Stands for the Hermitian conjugate of what it is added to: `e.add(hc)` is e + e†, `e.sub(hc)` is e - e†.
 *
 * @example
 * cDag(0).mul(c(1)).add(hc).toString(); // 'cDag(0)*c(1) + cDag(1)*c(0)'
 */
export const hc: unique symbol = Symbol('hc');

const INSPECTED_TERMS = 6;

/**
 * A polynomial in fermion, boson, spin and user-defined generators, Σ coefficient · monomial, always in
 * canonical order. It never changes: every operation returns a new one. A term goes when it cancels to within
 * the rounding of what was summed, and never for being small.
 *
 * @example
 * c(0).mul(cDag(0)).toString(); // '1 - cDag(0)*c(0)'
 */
export class Expression {
  private readonly value: RunningSum;

  /** coefficient · factors, put in canonical order. Without arguments, 0. */
  constructor(coefficient?: Scalar, factors?: Monomial | Generator);
  /** @internal */
  constructor(value: RunningSum);
  constructor(coefficient?: Scalar | RunningSum, factors?: Monomial | Generator) {
    if (coefficient instanceof RunningSum) {
      this.value = coefficient;
    } else if (factors === undefined) {
      this.value = RunningSum.of(
        scale(ONE, requireScalar(coefficient === undefined ? 0 : coefficient, 'coefficient')),
      );
    } else {
      const { generators } = factors instanceof Monomial ? factors : new Monomial([factors]);
      this.value = RunningSum.of(
        new ProductList().add(requireScalar(coefficient, 'coefficient'), generators).sum(),
      );
    }
  }

  /** @internal */
  static of(polynomial: Polynomial): Expression {
    return new Expression(RunningSum.of(polynomial));
  }

  /**
   * Reads what `toJSON` wrote, as an object or as text. `generator` rebuilds user-defined generators, and
   * `maxTerms` bounds the work of reordering, as in `parseExpression`.
   *
   * @example
   * Expression.fromJSON(JSON.stringify(n(0))).equals(n(0)); // true
   */
  static fromJSON(
    json: ExpressionJSON | string,
    options?: { generator?: (json: UserGeneratorJSON) => Generator; maxTerms?: number },
  ): Expression {
    const { generator, maxTerms } = readOptions(options, ['generator', 'maxTerms'], 'Expression.fromJSON');
    if (generator !== undefined) requireFunction(generator, 'generator');
    return Expression.of(polynomialFromJSON(json, generator, allowanceOf(maxTerms)));
  }

  /** @internal */
  polynomial(): Polynomial {
    return this.value.polynomial();
  }

  /** @internal Without working out its terms. */
  runningSum(): RunningSum {
    return this.value;
  }

  /** The number of terms. */
  get size(): number {
    return this.value.count().size;
  }

  /** Whether some coefficient has an imaginary part. */
  get isComplex(): boolean {
    return this.value.count().isComplex;
  }

  /** this + x. Its cost does not grow with the size of this, so it suits a loop. */
  add(x: Expression | Scalar | typeof hc): Expression {
    return new Expression(this.value.plus((x === hc ? this.conj() : toExpression(x, 'add')).value, 1));
  }

  /** this - x. */
  sub(x: Expression | Scalar | typeof hc): Expression {
    return new Expression(this.value.plus((x === hc ? this.conj() : toExpression(x, 'sub')).value, -1));
  }

  /** this · x, with x on the right. */
  mul(x: Expression | Scalar): Expression {
    if (isScalar(x)) return Expression.of(scale(this.polynomial(), requireScalar(x, 'an operand of mul')));
    return Expression.of(multiply(this.polynomial(), toExpression(x, 'mul').polynomial()));
  }

  /** -this. */
  neg(): Expression {
    return this.mul(-1);
  }

  /** The Hermitian conjugate. */
  conj(): Expression {
    return Expression.of(adjoint(this.polynomial()));
  }

  /** this^k, for an integer k from 0 to 10000. */
  pow(k: number): Expression {
    return Expression.of(power(this.polynomial(), requireInteger(k, 'the exponent', 0, MAX_POWER)));
  }

  /**
   * Replaces each coefficient with what `f` returns, real or complex. A 0 removes the term.
   *
   * @example
   * n(0).add(3).transform((m, z) => (m.length > 0 ? z : 0)).toString(); // 'cDag(0)*c(0)'
   */
  transform(f: (monomial: Monomial, coefficient: Complex) => Scalar): Expression {
    requireFunction(f, 'the argument of transform');
    const products = new ProductList();
    for (const [monomial, coefficient] of this) {
      products.add(
        requireScalar(f(monomial, coefficient), "the result of transform's function"),
        monomial.generators,
      );
    }
    return Expression.of(products.sum());
  }

  /**
   * Whether the two have the same terms, with coefficients that differ by at most `tolerance` (default 0) in
   * absolute value. An absent term counts as 0.
   */
  equals(other: Expression | Scalar, options?: { tolerance?: number }): boolean {
    const { tolerance = 0 } = readOptions(options, ['tolerance'], 'equals');
    if (requireFinite(tolerance, 'tolerance') < 0) throw invalidArgument('0 or more', 'tolerance', tolerance);
    return areEqual(this.polynomial(), toExpression(other, 'equals').polynomial(), tolerance);
  }

  /** The terms, in canonical order: the constant first, then by length and generator by generator. */
  [Symbol.iterator](): Iterator<[Monomial, Complex]> {
    return termsOf(this.polynomial());
  }

  /** Text that `parseExpression` reads back without loss. */
  toString(): string {
    return formatTerms(this, plainText);
  }

  /** LaTeX for math mode. It needs amsmath if an index is a string other than 'up' and 'dn'. */
  toLatex(): string {
    return formatTerms(this, latex);
  }

  /** A plain, versioned object for `JSON.stringify` and `Expression.fromJSON`. */
  toJSON(): ExpressionJSON {
    return polynomialToJSON(this.polynomial());
  }

  /** @internal */
  [inspect.custom](): string {
    const polynomial = this.polynomial();
    const { size } = polynomial;
    const start = abridge(formatTerms(termsOf(polynomial, 0, Math.min(size, INSPECTED_TERMS)), plainText));
    return `Expression(${start}${size > INSPECTED_TERMS ? ` + ... ${size} terms in all` : ''})`;
  }
}

/** An operand of the function `owner`. */
export function toExpression(value: unknown, owner: string): Expression {
  if (value instanceof Expression) return value;
  const name = `an operand of ${owner}`;
  if (isScalar(value)) return new Expression(requireScalar(value, name));
  throw invalidArgument('an Expression, a number or { re, im }', name, value);
}
