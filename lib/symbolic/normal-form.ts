import { readOptions } from '../runtime/options';
import { invalidArgument } from '../runtime/validate';
import { changeBasis } from './averages/basis';
import { FactorSum } from './factors/factor-sum';
import { Budget, type WorkOptions } from './limits';
import {
  fromNormalTerms,
  originOf,
  type SymbolicExpression,
  type SymbolicOperand,
  toSymbolic,
} from './symbolic-expression';
import { collectNormalOrder } from './terms/normal-order';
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
    return fromNormalTerms(changeBasis(terms, requireBasis(basis), budget), originOf(source, budget));
  return source.withTerms(
    collectNormalOrder(terms, budget).finish().inherit(budget.vanishedSums),
    source.autoNormalForm,
    true,
  );
}
