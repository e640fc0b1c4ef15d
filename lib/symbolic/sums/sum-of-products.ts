import { inspect } from 'node:util';
import { hc } from '../../expression/expression';
import { MAX_POWER } from '../../expression/limits';
import { abridge } from '../../expression/text';
import { readOptions } from '../../runtime/options';
import {
  invalidArgument,
  requireBoolean,
  requireFinite,
  requireFunction,
  requireInteger,
} from '../../runtime/validate';
import { requireHeap } from '../../runtime/heap';
import { formatSum, plainNumbers } from '../text/numbers';
import { type Coefficient, isNumeric, type Numeric, ONE, toCoefficient } from './coefficient';
import { PowerForecast, requirePairs, requireProduct, requireProductSize } from './product-size';
import type { TermAlgebra } from './term-algebra';
import { bytesOfEntry, Collector, type Entry, type TermMap } from './term-map';

const INSPECTED_TERMS = 6;

/**
 * The arithmetic that `SymbolicExpression` and `FactorSum` share. A value never changes. Products only join
 * their factors, unless an operand has `autoNormalForm`.
 */
export abstract class SumOfProducts<View> {
  /** Whether results made from this one are brought to normal form at once. */
  readonly autoNormalForm: boolean;
  /** @internal */
  readonly terms: TermMap<unknown>;
  /** @internal */
  readonly algebra: TermAlgebra<unknown, View>;
  /** @internal Whether it is known to be in normal form. */
  readonly isNormal: boolean;

  /** @internal */
  constructor(
    algebra: TermAlgebra<unknown, View>,
    terms: TermMap<unknown>,
    isAuto: boolean,
    isNormal: boolean,
  ) {
    if (typeof algebra?.keyOf !== 'function') {
      throw invalidArgument(
        'a factory, such as bosonOps or FactorAlgebra,',
        `new ${new.target.name}`,
        algebra,
      );
    }
    this.algebra = algebra;
    this.terms = terms;
    this.autoNormalForm = isAuto;
    this.isNormal = isNormal;
  }

  /** @internal Another sum of this kind, ordered if it is to be. */
  withTerms(terms: TermMap<unknown>, isAuto = this.autoNormalForm, isNormal = false): this {
    const Kind = this.constructor as new (...parts: [unknown, TermMap<unknown>, boolean, boolean]) => this;
    const { vanishedSums } = terms.inherit(this.terms.vanishedSums);
    if (isNormal || !this.isOrdering(isAuto)) return new Kind(this.algebra, terms, isAuto, isNormal);
    return new Kind(this.algebra, this.algebra.normalForm(terms).inherit(vanishedSums), true, true);
  }

  /** @internal An operand of the function `owner`. */
  operand(x: unknown, owner: string): this {
    if (x instanceof SumOfProducts && x.algebra === this.algebra) return x as this;
    const name = `an operand of ${owner}`;
    if (!isNumeric(x)) {
      const hint = typeof x === 'function' ? ', such as a() rather than a,' : '';
      throw invalidArgument(`a number or a ${this.constructor.name} of the same algebra${hint}`, name, x);
    }
    const constant = this.collector().add(this.algebra.identity, toCoefficient(x, name));
    return this.withTerms(constant.finish(), false, true);
  }

  /** @internal The terms in the order in which they print. */
  sorted<Term>(this: { terms: TermMap<Term>; algebra: TermAlgebra<unknown, View> }): Entry<Term>[] {
    return this.terms.entries().sort((a, b) => this.algebra.compare(a.term, b.term));
  }

  /** The number of terms. */
  get size(): number {
    return this.terms.size;
  }

  /** this + x, where `hc` stands for the adjoint of this. Its cost does not grow with the size of this. */
  add(x: this | Numeric | typeof hc): this {
    const other = x === hc ? this.conj() : this.operand(x, 'add');
    const isAuto = this.autoNormalForm || other.autoNormalForm;
    const [small, large] = (this.size < other.size ? [this, other] : [other, this]).map((part) =>
      isAuto ? part.withAutoNormalForm(true) : part,
    );
    const terms = large.terms.plus(small.terms.entries()).inherit(small.terms.vanishedSums);
    return large.withTerms(terms, isAuto, small.isNormal && large.isNormal);
  }

  /** this − x. */
  sub(x: this | Numeric | typeof hc): this {
    return this.add((x === hc ? this.conj() : this.operand(x, 'sub')).neg());
  }

  /** this · x, with x on the right. */
  mul(x: this | Numeric): this {
    if (isNumeric(x)) {
      const factor = toCoefficient(x, 'an operand of mul');
      return this.mapEntries(this.terms.entries(), ({ coefficient }) => coefficient.mul(factor));
    }
    const other = this.operand(x, 'mul');
    const isAuto = this.autoNormalForm || other.autoNormalForm;
    if (this.isOrdering(isAuto)) {
      requirePairs(this.size * other.size);
      requireProduct(this.algebra, [this.terms, other.terms], true);
      return this.withTerms(
        this.algebra.normalForm(this.terms, other.terms).inherit(other.terms.vanishedSums),
        true,
        true,
      );
    }
    const [left, right] = [this.terms.entries(), other.terms.entries()];
    requireProductSize(left.length * right.length, false);
    requireHeap(left.length * right.length * bytesOfEntry(meanKeyLength(left) + meanKeyLength(right)));
    const sum = this.collector();
    for (const { term, coefficient } of productsOf(left, right, this.algebra.multiply))
      sum.add(term, coefficient);
    return this.withTerms(sum.finish().inherit(other.terms.vanishedSums), isAuto);
  }

  /** this / x, for a number x. `div(3)` is exact, whereas `mul(1 / 3)` is not. */
  div(x: Numeric): this {
    return this.mul(ONE.div(x));
  }

  /** −this. */
  neg(): this {
    return this.mul(-1);
  }

  /** The adjoint: products are reversed, and numbers and parameters conjugated. */
  conj(): this {
    return this.withTerms(this.algebra.adjoint(this.terms.entries()));
  }

  /** this^k, for an integer k from 0 to 10000. */
  pow(k: number): this {
    requireInteger(k, 'the exponent', 0, MAX_POWER);
    if (k === 0) return this.operand(1, 'pow').withAutoNormalForm(this.autoNormalForm);
    if (k === 1) return this;
    if (this.size <= 1) {
      const half = this.pow(k >> 1);
      return k % 2 === 0 ? half.mul(half) : half.mul(half).mul(this);
    }
    const forecast = new PowerForecast(this.algebra, this.terms, k, this.isOrdering(this.autoNormalForm));
    let result = this.mul(this);
    for (let done = 2; done < k && result.size > 0; done++) {
      forecast.record(result.size);
      result = result.mul(this);
    }
    return result;
  }

  /**
   * Replaces each coefficient with what `f` returns. A 0 removes the term.
   *
   * @example
   * param('g').add(3).transform((term, z) => z.div(2)).toString(); // '3/2 + 1/2 g'
   */
  transform(f: (term: View, coefficient: Coefficient) => Numeric): this {
    requireFunction(f, 'the argument of transform');
    return this.mapEntries(this.sorted(), ({ term, coefficient }) =>
      toCoefficient(f(this.algebra.view(term), coefficient), "the result of transform's function"),
    );
  }

  /** The same value, with automatic ordering switched on or off. */
  withAutoNormalForm(enabled: boolean): this {
    return this.withTerms(this.terms, requireBoolean(enabled, 'enabled'), this.isNormal);
  }

  /**
   * Whether the two have the same terms as they are written, so bring both to normal form to compare
   * operators. Floats may differ by their rounding, and any coefficients by `tolerance` (default 0).
   */
  equals(other: this | Numeric, options?: { tolerance?: number }): boolean {
    const { tolerance = 0 } = readOptions(options, ['tolerance'], 'equals');
    if (requireFinite(tolerance, 'tolerance') < 0) throw invalidArgument('0 or more', 'tolerance', tolerance);
    const matches = (from: TermMap<unknown>, to: TermMap<unknown>) =>
      from.entries().every(({ key, coefficient }) => {
        const difference = coefficient.sub(to.get(key) ?? 0);
        return difference.isZero || (tolerance > 0 && Math.hypot(difference.re, difference.im) <= tolerance);
      });
    const theirs = this.operand(other, 'equals').terms;
    return matches(this.terms, theirs) && matches(theirs, this.terms);
  }

  /** The terms with their coefficients: the constant first, then by length. */
  *[Symbol.iterator](): Iterator<[View, Coefficient]> {
    for (const { term, coefficient } of this.sorted()) yield [this.algebra.view(term), coefficient];
  }

  /** Readable text, in which no digit is lost. */
  toString(): string {
    return formatSum(this.sorted(), this.algebra.format, plainNumbers);
  }

  /** The text of `toString`. */
  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [inspect.custom](): string {
    const start = formatSum(this.sorted().slice(0, INSPECTED_TERMS), this.algebra.format, plainNumbers);
    const rest = this.size > INSPECTED_TERMS ? ` + ... ${this.size} terms in all` : '';
    return `${this.constructor.name}(${abridge(start)}${rest})`;
  }

  private isOrdering(isAuto: boolean): boolean {
    return isAuto && !this.algebra.isSuspended();
  }

  private collector(): Collector<unknown> {
    return new Collector(this.algebra.keyOf);
  }

  private mapEntries(entries: Entry<unknown>[], f: (entry: Entry<unknown>) => Coefficient): this {
    const sum = this.collector();
    for (const entry of entries) sum.add(entry.term, f(entry));
    return this.withTerms(sum.finish(), this.autoNormalForm, this.isNormal);
  }
}

function meanKeyLength(entries: Entry<unknown>[]): number {
  return entries.reduce((total, { key }) => total + key.length, 0) / Math.max(1, entries.length);
}

/** Every product of a term of each, formed as it is asked for. */
export function productsOf<Term>(
  left: Entry<Term>[],
  right: Entry<Term>[],
  multiply: (a: Term, b: Term) => Term,
) {
  return {
    *[Symbol.iterator]() {
      for (const a of left) {
        for (const b of right)
          yield { term: multiply(a.term, b.term), coefficient: a.coefficient.mul(b.coefficient) };
      }
    },
  };
}
