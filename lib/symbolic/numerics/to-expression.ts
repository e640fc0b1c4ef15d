import type { Expression } from '../../expression/expression';
import { constant } from '../../expression/factories';
import { sum } from '../../expression/operations';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { requireFunction } from '../../runtime/validate';
import { Budget } from '../limits';
import { originOf, type SymbolicOperand, termsOf } from '../symbolic-expression';
import { isFermionic, isOdd } from '../terms/operator';
import type { Sum, Summand, Term } from '../terms/term';
import { formatTerm } from '../text/notation';
import { type ModeLabeller, Modes } from './modes';
import {
  requireNumerical,
  SUBSTITUTION_OPTIONS,
  Substitution,
  type SubstitutionOptions,
} from './substitution';

export interface ToExpressionOptions extends SubstitutionOptions {
  /** The indices of each numerical mode. Default: `(name, indices) => [name, ...indices]`. */
  readonly modeLabel?: ModeLabeller;
}

const byName: ModeLabeller = (name, indices) => [name, ...indices];

// Numerical fermions all anticommute. For groups to commute, each operator carries the parities of all the
// groups before its own, so a parity remains wherever the later groups have an odd number of operators.
function convertTerm({ term, coefficient }: Summand, modes: Modes, budget: Budget): Expression {
  let product = constant(coefficient);
  const multiply = (factor: Expression) => {
    budget.spend(product.size * factor.size - 1);
    product = product.mul(factor);
  };
  for (const operator of term.operators) if (!isFermionic(operator)) multiply(modes.operatorFor(operator));
  let remaining = term.operators.filter(isFermionic);
  for (const group of modes.groups()) {
    for (const operator of remaining)
      if (operator.species.group === group) multiply(modes.operatorFor(operator));
    remaining = remaining.filter(({ species }) => species.group !== group);
    if (remaining.length % 2 === 1) multiply(modes.parityOf(group, budget));
  }
  return product;
}

/** The first term that is odd in one of several groups. */
function findOdd(sum: Sum, groups: readonly string[]): Summand | undefined {
  if (groups.length < 2) return undefined;
  const isOddIn = ({ operators }: Term, group: string) =>
    isOdd(operators.filter(({ species }) => species.group === group));
  return sum.find(({ term }) => groups.some((group) => isOddIn(term, group)));
}

/** Parities make an odd term depend on what else is converted, so it must not be converted by itself unawares. */
function oddByItself(odd: Summand): FockspaceError {
  return new FockspaceError(
    'INVALID_ARGUMENT',
    `${formatTerm(odd.term)} is odd in one of several fermion species that commute, so its signs depend on all the ` +
      'modes in use. Convert every operator of the problem in one call, as in toExpression([H, A]) or ' +
      'toExpression([H]). If the species should anticommute, declare them with fermionGroup or majoranaGroup.',
  );
}

/**
 * The numerical `Expression`, for matrices and solvers, with all parameters, symbols and sums given values.
 * The operator a(1) acts on the mode ('a', 1), and σ = 2S. Majorana operators pair up into fermions. Species
 * that commute get parity factors, which depend on all the modes in use: an expression that is odd in one of
 * several is accepted only in an array, which must hold all the operators that are to act on one space.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * const H = sumOver('i', product([realParam('ω', 'i'), aDag('i'), a('i')]));
 * toExpression(H, { ranges: 2, parameters: { ω: [1, 1.5] } }).size; // 2
 */
export function toExpression(expression: SymbolicOperand, options?: ToExpressionOptions): Expression;
export function toExpression(
  expressions: readonly SymbolicOperand[],
  options?: ToExpressionOptions,
): Expression[];
export function toExpression(
  source: SymbolicOperand | readonly SymbolicOperand[],
  options?: ToExpressionOptions,
): Expression | Expression[] {
  const { modeLabel = byName, ...values } = readOptions(
    options,
    [...SUBSTITUTION_OPTIONS, 'modeLabel'],
    'toExpression',
  );
  const sources: readonly SymbolicOperand[] = Array.isArray(source) ? source : [source as SymbolicOperand];
  const sums = Array.from(sources, (expression) => termsOf(expression, 'toExpression'));
  const budget = new Budget(values.maxTerms);
  const substitution = new Substitution(values, sums.flat());
  for (const expression of sources) substitution.ranges.requireOneSize(originOf(expression).vanishedSums);
  const modes = new Modes(requireFunction(modeLabel, 'modeLabel'), substitution.ranges);
  budget.require(substitution.countInstances(sums.flat()));
  const instances = sums.map((terms) => substitution.apply(terms, budget));
  for (const { term } of instances.flat()) {
    requireNumerical(term);
    if (term.averages.length + term.cumulants.length > 0) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `${formatTerm(term)} has no matrix. Use a parameter for the bracket.`,
      );
    }
    for (const operator of term.operators) modes.operatorFor(operator);
  }
  const odd = findOdd(instances.flat(), modes.groups());
  if (odd && !Array.isArray(source)) throw oddByItself(odd);
  const results = instances.map((terms) => sum(terms.map((summand) => convertTerm(summand, modes, budget))));
  for (const result of results) modes.noteSigns(result, odd !== undefined);
  return Array.isArray(source) ? results : results[0];
}
