import { Budget } from './limits';
import { isNumeric, type Numeric } from './sums/coefficient';
import { productsOf, SumOfProducts } from './sums/sum-of-products';
import type { TermAlgebra } from './sums/term-algebra';
import type { TermMap } from './sums/term-map';
import { type SymbolicTerm, viewTerm } from './symbolic-term';
import { adjointOf, gathered } from './terms/arithmetic';
import { marksOfTerm } from './terms/marks';
import { collectNormalOrder, normalOrder } from './terms/normal-order';
import { compareTerms, IDENTITY, keyOfTerm, multiplyTerms, type Sum, type Term } from './terms/term';
import { formatTerm, latex } from './text/notation';
import { formatSum, latexNumbers } from './text/numbers';

const algebra: TermAlgebra<Term, SymbolicTerm> = {
  identity: IDENTITY,
  keyOf: keyOfTerm,
  multiply: multiplyTerms,
  adjoint: (entries) => gathered(adjointOf(entries)),
  normalForm: (left, right) => {
    const summands = right ? productsOf(left.entries(), right.entries(), multiplyTerms) : left.entries();
    const budget = new Budget();
    return collectNormalOrder(summands, budget).finish().inherit(budget.vanishedSums);
  },
  isSuspended: () => false,
  firstFactor: ({ operators, sums }) => (sums === 0 ? operators.at(0)?.key : undefined),
  marksOf: marksOfTerm,
  compare: compareTerms,
  view: viewTerm,
  format: (term) => formatTerm(term),
};

/**
 * A sum of terms, each a number times sums, deltas, parameters, averages ⟨…⟩, cumulants ⟨…⟩c and operators.
 * The factories, such as `bosonOps` and `param`, make them.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * normalForm(a('i').mul(aDag('j'))).toString(); // 'δ[i,j] + a†(j) a(i)'
 */
export class SymbolicExpression extends SumOfProducts<SymbolicTerm> {
  /** @internal */
  declare readonly terms: TermMap<Term>;

  /** LaTeX for math mode. It needs amsmath if a name has several letters. */
  toLatex(): string {
    return formatSum(this.sorted(), (term) => formatTerm(term, latex), latexNumbers);
  }
}

/** An expression, or a number in place of one. */
export type SymbolicOperand = SymbolicExpression | Numeric;

const ZERO = new SymbolicExpression(algebra, gathered([]), false, true);

/** An operand of the function `owner`. */
export function toSymbolic(value: unknown, owner: string): SymbolicExpression {
  return ZERO.operand(value, owner);
}

export function termsOf(value: unknown, owner: string): Sum {
  return toSymbolic(value, owner).terms.entries();
}

export function normalTermsOf(value: unknown, owner: string, budget: Budget): Sum {
  const { terms, isNormal } = toSymbolic(value, owner);
  for (const slot of terms.vanishedSums) budget.vanishedSums.add(slot);
  return isNormal ? terms.entries() : normalOrder(terms.entries(), budget);
}

/** What a result takes over from whatever it is made of. */
export interface Origin {
  readonly autoNormalForm?: boolean;
  readonly vanishedSums?: ReadonlySet<string>;
}

export function originOf(...sources: (SymbolicOperand | Origin)[]): Required<Origin> {
  const origins = sources.flatMap((source): Origin[] => {
    if (!(source instanceof SymbolicExpression)) return isNumeric(source) ? [] : [source];
    return [{ autoNormalForm: source.autoNormalForm, vanishedSums: source.terms.vanishedSums }];
  });
  return {
    autoNormalForm: origins.some(({ autoNormalForm }) => autoNormalForm),
    vanishedSums: new Set(origins.flatMap(({ vanishedSums = [] }) => [...vanishedSums])),
  };
}

export function fromTerms(
  sum: Sum,
  { autoNormalForm = false, vanishedSums }: Origin = {},
  isNormal = false,
): SymbolicExpression {
  const terms = gathered(sum);
  return ZERO.withTerms(vanishedSums ? terms.inherit(vanishedSums) : terms, autoNormalForm, isNormal);
}

export function fromNormalTerms(sum: Sum, origin?: Origin): SymbolicExpression {
  return fromTerms(sum, origin, true);
}
