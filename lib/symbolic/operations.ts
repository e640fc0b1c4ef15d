import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireIterable } from '../runtime/validate';
import { changeBasis } from './averages/basis';
import { FactorSum } from './factors/factor-sum';
import { Budget, type WorkOptions } from './limits';
import type { Numeric } from './sums/coefficient';
import { SumOfProducts } from './sums/sum-of-products';
import {
  fromNormalTerms,
  fromTerms,
  hasAutoNormalForm,
  normalTermsOf,
  type SymbolicExpression,
  type SymbolicOperand,
  termsOf,
  toSymbolic,
} from './symbolic-expression';
import { renamed } from './terms/arithmetic';
import { requireName } from './terms/indices';
import { collectNormalOrder, normalOrder } from './terms/normal-order';
import { bindSymbol, type Sum, symbolsOf, type Term } from './terms/term';
import { requireBasis, type TwoLevelBasis } from './terms/two-level';

export interface NormalFormOptions extends WorkOptions {
  /** Rewrites every two-level system in this basis. By default each stays in its own. */
  readonly basis?: TwoLevelBasis;
}

/**
 * The normal form: a† < f† < σ⁺ < σˣ < σʸ < σᶻ < σ⁻ < γ < f < a, then by name and by ascending indices, also
 * inside brackets. Deltas are resolved and sums numbered canonically, so equal operators get equal forms. A
 * `FactorSum` is sorted by the rule of its algebra.
 *
 * @example
 * const [f] = fermionOps('f');
 * normalForm(sumOver(['i', 'j'], f('i').mul(f('j')))).size; // 0
 */
export function normalForm(expression: SymbolicOperand, options?: NormalFormOptions): SymbolicExpression;
export function normalForm<Factor>(expression: FactorSum<Factor>): FactorSum<Factor>;
export function normalForm(expression: unknown, options?: NormalFormOptions): unknown {
  if (expression instanceof FactorSum) {
    if (options !== undefined)
      throw invalidArgument('nothing', 'the options of normalForm on a FactorSum', options);
    const { algebra, terms, isNormal, autoNormalForm } = expression;
    return isNormal ? expression : expression.withTerms(algebra.normalForm(terms), autoNormalForm, true);
  }
  const { basis, maxTerms } = readOptions(options, ['basis', 'maxTerms'], 'normalForm');
  const budget = new Budget(maxTerms);
  const source = toSymbolic(expression, 'normalForm');
  const terms = source.terms.entries();
  if (basis !== undefined)
    return fromNormalTerms(changeBasis(terms, requireBasis(basis), budget), source.autoNormalForm);
  return source.withTerms(collectNormalOrder(terms, budget).finish(), source.autoNormalForm, true);
}

export function requireSymbols(symbols: string | readonly string[], name: string): string[] {
  const list =
    typeof symbols === 'string' ? [symbols] : Array.isArray(symbols) && requireArray(symbols, name);
  if (!list) throw invalidArgument("a symbol such as 'i', or an array of them,", name, symbols);
  if (new Set(list).size < list.length) throw invalidArgument('different symbols', name, symbols);
  return list.map((symbol) => requireName(symbol, name));
}

export function summed(symbols: readonly string[], sum: Sum): Sum {
  return sum.map(({ term, coefficient }) => ({
    term: symbols.reduceRight<Term>(bindSymbol, term),
    coefficient,
  }));
}

/**
 * The formal sum over one symbol or several. It has no range until `ranges` gives it one, and takes every
 * other index to lie inside it.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * normalForm(sumOver('i', a('i')).mul(aDag('n'))).toString(); // '1 + ∑(#1) a†(n) a(#1)'
 */
export function sumOver(
  symbols: string | readonly string[],
  expression: SymbolicOperand,
): SymbolicExpression {
  const sum = summed(requireSymbols(symbols, 'the index of sumOver'), termsOf(expression, 'sumOver'));
  return fromTerms(sum, hasAutoNormalForm(expression));
}

type AnySum = SumOfProducts<unknown>;

/** The operands as sums of one kind: that of the first one that is not a number. */
function alike(operands: readonly unknown[], owner: string): AnySum[] {
  const model = (operands.find((x) => x instanceof SumOfProducts) ?? toSymbolic(0, owner)) as AnySum;
  return operands.map((operand) => model.operand(operand, owner));
}

function listOf(operands: Iterable<unknown>, owner: string, neutral: number): AnySum[] {
  // An expression is iterable too, but sum(a, b) is a slip.
  if (operands instanceof SumOfProducts) {
    throw invalidArgument(`one list, as in ${owner}([a, b]),`, `the argument of ${owner}`, operands);
  }
  const list = Array.from(requireIterable(operands, `the argument of ${owner}`));
  return alike(list.length > 0 ? list : [neutral], owner);
}

/**
 * Σ terms; 0 if there are none.
 *
 * @example
 * sum([1, 2].map((i) => param('g', i))).toString(); // 'g(1) + g(2)'
 */
export function sum(terms: Iterable<SymbolicOperand>): SymbolicExpression;
export function sum<Factor>(terms: Iterable<FactorSum<Factor> | Numeric>): FactorSum<Factor>;
export function sum(terms: Iterable<unknown>): unknown {
  return listOf(terms, 'sum', 0).reduce((total, term) => total.add(term));
}

/**
 * Π factors, from left to right; 1 if there are none.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * product([2, realParam('ω'), aDag(), a()]).toString(); // '2 ω a†() a()'
 */
export function product(factors: Iterable<SymbolicOperand>): SymbolicExpression;
export function product<Factor>(factors: Iterable<FactorSum<Factor> | Numeric>): FactorSum<Factor>;
export function product(factors: Iterable<unknown>): unknown {
  return listOf(factors, 'product', 1).reduce((total, factor) => total.mul(factor));
}

/**
 * [a, b] = ab − ba. Like any product, it is ordered only on request.
 *
 * @example
 * const [x, y] = tlsxyzOps('σ');
 * normalForm(commutator(x('i'), y('j'))).toString(); // '2i δ[i,j] σᶻ(i)'
 */
export function commutator(a: SymbolicOperand, b: SymbolicOperand): SymbolicExpression;
export function commutator<Factor>(
  a: FactorSum<Factor> | Numeric,
  b: FactorSum<Factor> | Numeric,
): FactorSum<Factor>;
export function commutator(a: unknown, b: unknown): unknown {
  const [x, y] = alike([a, b], 'commutator');
  return x.mul(y).sub(y.mul(x));
}

/**
 * {a, b} = ab + ba.
 *
 * @example
 * const γ = majoranaOps('γ');
 * normalForm(anticommutator(γ('i'), γ('j'))).toString(); // '2 δ[i,j]'
 */
export function anticommutator(a: SymbolicOperand, b: SymbolicOperand): SymbolicExpression;
export function anticommutator<Factor>(
  a: FactorSum<Factor> | Numeric,
  b: FactorSum<Factor> | Numeric,
): FactorSum<Factor>;
export function anticommutator(a: unknown, b: unknown): unknown {
  const [x, y] = alike([a, b], 'anticommutator');
  return x.mul(y).add(y.mul(x));
}

/**
 * The symbols that are not summed over, in the order in which they print, with repeats.
 *
 * @example
 * externalIndices(sumOver('k', param('g', 'i', 'k', 'j', 'i', 1))); // ['i', 'j', 'i']
 */
export function externalIndices(expression: SymbolicOperand): string[] {
  return symbolsOf(toSymbolic(expression, 'externalIndices').sorted());
}

/**
 * Cuts `externalIndices` into runs of neighbours whose exchange leaves the expression as it is, and gives the
 * length of each run.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * symmetricIndexNums(product([aDag('i'), aDag('j'), a('k'), a('l')])); // [2, 2]
 */
export function symmetricIndexNums(expression: SymbolicOperand): number[] {
  const terms = normalTermsOf(expression, 'symmetricIndexNums', new Budget());
  const original = fromNormalTerms(terms);
  const answers = new Map<string, boolean>();
  const isSymmetric = (i: string, j: string) => {
    const pair = [i, j].sort().join();
    if (!answers.has(pair)) {
      const exchanged = renamed(terms, (index) => (index === i ? j : index === j ? i : index));
      answers.set(pair, original.equals(fromNormalTerms(normalOrder(exchanged, new Budget()))));
    }
    return answers.get(pair);
  };
  const runs: number[] = [];
  externalIndices(expression).forEach((symbol, k, symbols) => {
    if (k > 0 && isSymmetric(symbols[k - 1], symbol)) runs[runs.length - 1]++;
    else runs.push(1);
  });
  return runs;
}
