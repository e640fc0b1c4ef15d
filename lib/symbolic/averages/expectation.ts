import { readOptions } from '../../runtime/options';
import { Budget, type WorkOptions } from '../limits';
import {
  fromNormalTerms,
  fromTerms,
  originOf,
  type SymbolicExpression,
  type SymbolicOperand,
  termsOf,
} from '../symbolic-expression';
import { normalOrder } from '../terms/normal-order';
import { enclosed } from './brackets';
import { conversionTo } from './conversion';

/**
 * The expectation value: the operators of each term go into a bracket ⟨…⟩. A constant stays as it is.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * normalForm(expval(a().mul(aDag()))).toString(); // '1 + ⟨a†() a()⟩'
 */
export function expval(A: SymbolicOperand): SymbolicExpression {
  return fromTerms(enclosed(termsOf(A, 'expval'), 'averages'), originOf(A));
}

/**
 * The cumulant: the operators of each term go into a bracket ⟨…⟩c. Each boson or fermion operator is an entry of
 * its own, whereas two-level operators on one site are multiplied out first. A constant stays as it is.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * normalForm(corr(product([a(), aDag(), a()]))).toString(); // '⟨a†() a()²⟩c'
 */
export function corr(A: SymbolicOperand): SymbolicExpression {
  return fromTerms(enclosed(termsOf(A, 'corr'), 'cumulants'), originOf(A));
}

function convert(
  A: SymbolicOperand,
  to: 'averages' | 'cumulants',
  options: WorkOptions | undefined,
  owner: string,
) {
  const budget = new Budget(readOptions(options, ['maxTerms'], owner).maxTerms);
  const brackets = enclosed(termsOf(A, owner), to === 'averages' ? 'cumulants' : 'averages');
  return fromNormalTerms(conversionTo(to, budget)(normalOrder(brackets, budget)), originOf(A, budget));
}

/**
 * ⟨A⟩ in cumulants: ⟨A₁…Aₙ⟩ = Σ_π ± Π_{B∈π} ⟨B⟩c over all set partitions π. The sign is that of the fermions'
 * exchange, and blocks with an odd number of them vanish. Averages that A holds already are converted too.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * expvalAsCorrs(aDag().mul(a())).toString(); // '⟨a†()⟩c ⟨a()⟩c + ⟨a†() a()⟩c'
 */
export function expvalAsCorrs(A: SymbolicOperand, options?: WorkOptions): SymbolicExpression {
  return convert(A, 'cumulants', options, 'expvalAsCorrs');
}

/**
 * ⟨A⟩c in averages: ⟨A₁…Aₙ⟩c = Σ_π ± (−1)^(|π|−1) (|π|−1)! Π_{B∈π} ⟨B⟩. Cumulants that A holds already are
 * converted too, so this undoes `expvalAsCorrs`.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * corrAsExpvals(aDag().mul(a())).toString(); // '-⟨a†()⟩ ⟨a()⟩ + ⟨a†() a()⟩'
 */
export function corrAsExpvals(A: SymbolicOperand, options?: WorkOptions): SymbolicExpression {
  return convert(A, 'averages', options, 'corrAsExpvals');
}
