import { readOptions } from '../../runtime/options';
import { requireInteger } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { Budget, requireLimit, type WorkOptions } from '../limits';
import {
  fromNormalTerms,
  originOf,
  normalTermsOf,
  type SymbolicExpression,
  type SymbolicOperand,
} from '../symbolic-expression';
import { type Conversion, withoutLongBrackets, withoutLongCumulants } from './conversion';

/** Approximates the right side of an equation of motion, so that the system closes. */
export type Filter = (expression: SymbolicExpression) => SymbolicOperand;

interface Truncation {
  readonly order: number;
  readonly maxTerms?: number;
  readonly conversion: (order: number, budget: Budget) => Conversion;
}

const truncations = new WeakMap<Filter, Truncation>();

/** What a filter of this file does, so that a system can run it on its own budget and keep its expansions. */
export function truncationOf(filter: Filter): Truncation | undefined {
  return truncations.get(filter);
}

function filterOf(
  order: number,
  conversion: Truncation['conversion'],
  options: WorkOptions | undefined,
  owner: string,
) {
  requireInteger(order, `the order of ${owner}`, 1);
  const { maxTerms } = readOptions(options, ['maxTerms'], owner);
  if (maxTerms !== undefined) requireLimit(maxTerms, 'maxTerms');
  const filter = (expression: SymbolicOperand): SymbolicExpression => {
    const budget = new Budget(maxTerms);
    const terms = normalTermsOf(expression, owner, budget);
    const hasBrackets = terms.some(({ term }) => term.averages.length + term.cumulants.length > 0);
    if (!hasBrackets && terms.some(({ term }) => term.operators.length > order)) {
      warn(
        'NO_EFFECT',
        `${owner} acts on averages and cumulants, and leaves bare operators alone. Apply expval first.`,
      );
    }
    const sum = conversion(order, budget)(terms);
    return fromNormalTerms(sum, originOf(expression, budget));
  };
  truncations.set(filter, { order, maxTerms, conversion });
  return filter;
}

/**
 * The filter that sets every average or cumulant of more than `order` operators to 0. Where indices coincide so
 * that a product contracts, as σˣ_i σʸ_j does at i = j, its length after that counts.
 *
 * @example
 * const [a] = bosonOps('a');
 * droplen(1)(expval(a().pow(2)).add(expval(a()).pow(2))).toString(); // '⟨a()⟩²'
 */
export function droplen(
  order: number,
  options?: WorkOptions,
): (expression: SymbolicOperand) => SymbolicExpression {
  return filterOf(order, withoutLongBrackets, options, 'droplen');
}

/**
 * The filter that sets every cumulant of more than `order` operators to 0, and so writes longer averages with
 * shorter ones. `dropcorr(1)` is the mean-field approximation.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * dropcorr(1)(expval(aDag().mul(a()))).toString(); // '⟨a†()⟩ ⟨a()⟩'
 */
export function dropcorr(
  order: number,
  options?: WorkOptions,
): (expression: SymbolicOperand) => SymbolicExpression {
  return filterOf(order, withoutLongCumulants, options, 'dropcorr');
}
