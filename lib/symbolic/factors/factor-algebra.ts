import { inspect, types } from 'node:util';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { describeValue, invalidArgument, requireBoolean, requireFunction } from '../../runtime/validate';
import { limitExceeded, requireLimit } from '../limits';
import { isNumeric, type Numeric, ONE } from '../sums/coefficient';
import { SumOfProducts } from '../sums/sum-of-products';
import type { TermAlgebra } from '../sums/term-algebra';
import { compareText } from '../terms/indices';
import { Alphabet, lettersOf, type Spelling } from './alphabet';
import { FactorSum } from './factor-sum';
import { newCollector, type PairRules, type Product, requireLength, sortedProduct } from './sorting';

/** A number, one factor, or any sum of products. */
export type Replacement<Factor> = Numeric | Factor | FactorSum<Factor>;

/**
 * What left · right becomes, or `undefined` to keep it. It sees equal neighbours too, and must depend on its
 * arguments alone, since it is asked once for each pair.
 */
export type FactorRule<Factor> = (
  left: Factor,
  right: Factor,
  algebra: FactorAlgebra<Factor>,
) => Replacement<Factor> | undefined | null;

export interface FactorAlgebraOptions<Factor> {
  /** The adjoint of one factor, which `conj` needs. */
  readonly adjoint?: (factor: Factor, algebra: FactorAlgebra<Factor>) => Replacement<Factor>;
  /** Factors with equal keys are the same. By default those are that have the same class and equal fields. */
  readonly key?: (factor: Factor) => string | number;
  /** The text of a factor. Default: its own `toString`, if it has one. */
  readonly format?: (factor: Factor) => string;
  /** Sorts every result at once, except within the rule. Default: false. */
  readonly autoNormalForm?: boolean;
  /** The most steps for sorting one product; an exchange of two factors is one. Default: 1,000,000. */
  readonly maxSteps?: number;
}

// A rule may sort products of its own. This deep, it is asking for itself.
const MAX_RULE_DEPTH = 32;

function defaultFormat(factor: unknown): string {
  const { toString } = factor as { toString?: () => string };
  // Objects of another realm have another Object.prototype, so the text tells whether toString is their own.
  const text = typeof toString === 'function' ? String(factor) : '[object ';
  return text.startsWith('[object ') ? describeValue(factor) : text;
}

function joined(left: Spelling, right: Spelling): Spelling {
  requireLength((left.length + right.length) / 2);
  return left + right;
}

/**
 * Products of any objects, sorted by a rule for neighbours. The leftmost pair that the rule does not keep is
 * rewritten, until it keeps every pair. The algebra remembers each factor that it meets, which must not change.
 *
 * @example
 * // p x = x p − i
 * const weyl = new FactorAlgebra((left, right, algebra) =>
 *   left === 'p' && right === 'x' ? algebra.product('x', 'p').sub({ re: 0, im: 1 }) : undefined);
 * normalForm(weyl.product('p', 'x', 'x')).toString(); // '-2i x + x x p'
 */
export class FactorAlgebra<Factor = unknown> {
  readonly #rule: FactorRule<Factor>;
  readonly #adjoint: FactorAlgebraOptions<Factor>['adjoint'];
  readonly #format: (factor: Factor) => string;
  readonly #alphabet: Alphabet<Factor>;
  readonly #zero: FactorSum<Factor>;
  readonly #answers = new Map<number, Map<number, readonly Product[] | undefined>>();
  #ruleDepth = 0;

  constructor(rule: FactorRule<Factor>, options?: FactorAlgebraOptions<Factor>) {
    const known = ['adjoint', 'key', 'format', 'autoNormalForm', 'maxSteps'] as const;
    const {
      adjoint,
      key,
      format = defaultFormat,
      autoNormalForm = false,
      maxSteps = 1e6,
    } = readOptions(options, known, 'FactorAlgebra');
    this.#rule = requireFunction(rule, 'the rule');
    this.#adjoint = adjoint === undefined ? undefined : requireFunction(adjoint, 'adjoint');
    this.#format = requireFunction(format, 'format');
    this.#alphabet = new Alphabet(key === undefined ? undefined : requireFunction(key, 'key'));
    const isAuto = requireBoolean(autoNormalForm, 'autoNormalForm');
    this.#zero = new FactorSum(
      this.#termAlgebra(requireLimit(maxSteps, 'maxSteps')),
      newCollector().finish(),
      isAuto,
      true,
    );
  }

  /** The product of these factors, from left to right; 1 if there are none. */
  product(...factors: Factor[]): FactorSum<Factor> {
    const sum = factors.find((factor) => factor instanceof SumOfProducts);
    if (sum !== undefined)
      throw invalidArgument('one of your own objects (multiply sums with mul)', 'a factor', sum);
    return this.#zero.withTerms(
      newCollector()
        .add(joined(this.#alphabet.spell(factors), ''), ONE)
        .finish(),
    );
  }

  /** @internal */
  [inspect.custom](): string {
    return `FactorAlgebra(${this.#alphabet.factors.length} factors so far)`;
  }

  #termAlgebra(maxSteps: number): TermAlgebra<Spelling, Factor[]> {
    const rules: PairRules = {
      maxSteps,
      replacementOf: (left, right) => this.#replacementOf(left, right),
      exhausted: (left, right) => {
        throw limitExceeded(
          `Sorting a product took more than ${maxSteps} steps, and was rewriting ${this.#name(left, right)}. ` +
            'Check that the rule keeps sorted pairs by returning undefined, or raise maxSteps.',
        );
      },
    };
    return {
      identity: '',
      keyOf: (spelling) => spelling,
      multiply: joined,
      adjoint: (products) => this.#adjointOf(products),
      normalForm: (left, right) => sortedProduct(rules, left, right),
      isSuspended: () => this.#ruleDepth > 0,
      firstFactor: (spelling) => spelling.slice(0, 2) || undefined,
      marksOf: (spelling, isOrdered) =>
        isOrdered
          ? undefined
          : Array.from(lettersOf(spelling), String).map((key) => ({ key, mode: key, square: 'longer' })),
      compare: (a, b) => a.length - b.length || compareText(a, b),
      view: (spelling) => this.#alphabet.read(spelling),
      format: (spelling) =>
        this.#alphabet
          .read(spelling)
          .map((factor) => String(this.#format(factor)))
          .join(' '),
    };
  }

  #name(...letters: number[]): string {
    return letters.map((letter) => String(this.#format(this.#alphabet.factors[letter]))).join(' and ');
  }

  /** Runs a rule of the user's, with automatic sorting off. Whatever it throws names the factors. */
  #ask(letters: number[], rule: (factors: Factor[]) => unknown): readonly Product[] | undefined {
    const failure = (problem: string, cause?: unknown) =>
      new FockspaceError('INVALID_RULE', `The rule for ${this.#name(...letters)} ${problem}`, { cause });
    if (this.#ruleDepth >= MAX_RULE_DEPTH) throw failure('loops: it needs its own result.');
    this.#ruleDepth++;
    try {
      const answer = rule(letters.map((letter) => this.#alphabet.factors[letter]));
      if (answer === undefined || answer === null) return undefined;
      if (typeof answer === 'boolean' || Array.isArray(answer) || types.isPromise(answer)) {
        throw invalidArgument('undefined, a number, a factor or algebra.product(…)', 'its result', answer);
      }
      const isFactor = !isNumeric(answer) && !(answer instanceof SumOfProducts);
      const sum = isFactor ? this.product(answer as Factor) : this.#zero.operand(answer, 'a product');
      return sum.terms.entries() as Product[];
    } catch (error) {
      if (error instanceof FockspaceError && error.code === 'INVALID_RULE') throw error;
      throw failure(`failed: ${types.isNativeError(error) ? error.message : describeValue(error)}`, error);
    } finally {
      this.#ruleDepth--;
    }
  }

  #replacementOf(left: number, right: number): readonly Product[] | undefined {
    const answers = this.#answers.get(left) ?? new Map<number, readonly Product[] | undefined>();
    this.#answers.set(left, answers);
    if (!answers.has(right))
      answers.set(
        right,
        this.#ask([left, right], ([a, b]) => this.#rule(a, b, this)),
      );
    return answers.get(right);
  }

  #adjointOf(products: readonly Product[]) {
    const adjoints = new Map<number, readonly Product[]>();
    const adjointOfLetter = (letter: number) => {
      const adjoint = this.#adjoint;
      if (!adjoint) throw invalidArgument('a function, which conj needs,', 'the option adjoint', adjoint);
      const answer = adjoints.get(letter) ?? this.#ask([letter], ([factor]) => adjoint(factor, this));
      if (!answer)
        throw new FockspaceError(
          'INVALID_RULE',
          `The adjoint of ${this.#name(letter)} is missing. Return it.`,
        );
      adjoints.set(letter, answer);
      return answer;
    };
    const sum = newCollector();
    for (const { term, coefficient } of products) {
      let partial: readonly Product[] = [{ term: '', coefficient: coefficient.conj() }];
      for (const letter of lettersOf(term).reverse()) {
        const next = newCollector();
        for (const b of adjointOfLetter(letter)) {
          for (const a of partial) next.add(joined(a.term, b.term), a.coefficient.mul(b.coefficient));
        }
        partial = next.entries();
      }
      for (const product of partial) sum.add(product.term, product.coefficient);
    }
    return sum.finish();
  }
}
