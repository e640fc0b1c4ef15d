// Arithmetic on several operands, for symbolic expressions and sums of factors alike.
import { invalidArgument, requireIterable } from '../runtime/validate';
import type { FactorSum } from './factors/factor-sum';
import type { Numeric } from './sums/coefficient';
import { requireProduct } from './sums/product-size';
import { SumOfProducts } from './sums/sum-of-products';
import { type SymbolicExpression, type SymbolicOperand, toSymbolic } from './symbolic-expression';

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
  const list = listOf(factors, 'product', 1);
  requireProduct(
    list[0].algebra,
    list.map(({ terms }) => terms),
    list.some(({ autoNormalForm }) => autoNormalForm),
  );
  return list.reduce((total, factor) => total.mul(factor));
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
