// dA/dt = i[H, A] + Σ γ D_LL[A], where D_XY[A] = Y† A X − ½{Y† X, A} and ħ = 1.
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireArray } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { Budget, type WorkOptions } from '../limits';
import { requireSymbols, summed } from '../summation';
import { HALF, I } from '../sums/coefficient';
import {
  fromTerms,
  originOf,
  SymbolicExpression,
  type SymbolicOperand,
  termsOf,
} from '../symbolic-expression';
import { adjointOf, productOf, renamed, scaled } from '../terms/arithmetic';
import type { Renaming } from '../terms/indices';
import { isFermionic, isOdd, type Word } from '../terms/operator';
import type { Sum } from '../terms/term';

/** Σ rate · D_LL, for the jump operator L. */
export interface Dissipator {
  /** L, or a pair [X, Y] for ½(rate · D_XY + rate* · D_YX). */
  readonly operator: SymbolicExpression | readonly [SymbolicExpression, SymbolicExpression];
  /** A number or an expression of parameters. It multiplies D, with no square root. Default: 1. */
  readonly rate?: SymbolicOperand;
  /** Symbols to sum the dissipator over. They are its own, whatever letters the observable uses. */
  readonly sumOver?: string | readonly string[];
}

export interface MotionOptions extends WorkOptions {
  /** The dissipators. A bare operator L stands for `{ operator: L }`. */
  readonly lindblad?: readonly (SymbolicExpression | Dissipator)[];
}

/** Σ_symbols rate · D_XY. */
interface Channel {
  readonly symbols: string[];
  readonly rate: Sum;
  readonly X: Sum;
  readonly Y: Sum;
  readonly vanishedSums: ReadonlySet<string>;
}

export interface Dynamics {
  readonly H: Sum;
  readonly channels: readonly Channel[];
  readonly vanishedSums: ReadonlySet<string>;
}

function channelsOf(entry: SymbolicExpression | Dissipator, name: string): Channel[] {
  if (typeof entry !== 'object' || Array.isArray(entry)) {
    throw invalidArgument('an operator or { operator, rate, sumOver }', name, entry);
  }
  const dissipator = entry instanceof SymbolicExpression ? { operator: entry } : entry;
  const {
    operator,
    rate = 1,
    sumOver = [],
  } = readOptions<Dissipator>(dissipator, ['operator', 'rate', 'sumOver'], name);
  const isPair = Array.isArray(operator) && operator.length === 2;
  const jumps: readonly unknown[] = isPair ? operator : [operator, operator];
  const hasOperators = (sum: Sum) => sum.some(({ term }) => term.operators.length > 0);
  if (![jumps[0], jumps[1]].every((jump) => jump instanceof SymbolicExpression)) {
    throw invalidArgument('an operator or a pair of them', `${name}.operator`, operator);
  }
  if (hasOperators(termsOf(rate, name))) throw invalidArgument('no operators', `${name}.rate`, rate);

  // No caller's symbol begins with $.
  const local = requireSymbols(sumOver, `${name}.sumOver`);
  const hide: Renaming = (index) => (local.includes(index as string) ? `$${index}` : index);
  const symbols = local.map((symbol) => `$${symbol}`);
  const [X, Y, weight] = [...jumps, rate].map((part) => renamed(termsOf(part, name), hide));
  const { vanishedSums } = originOf(...(jumps as SymbolicExpression[]), rate);
  if (!isPair) return [{ symbols, rate: weight, X, Y, vanishedSums }];
  const half = scaled(weight, HALF);
  return [
    { symbols, rate: half, X, Y, vanishedSums },
    { symbols, rate: adjointOf(half), X: Y, Y: X, vanishedSums },
  ];
}

export function readDynamics(
  H: SymbolicOperand,
  lindblad: MotionOptions['lindblad'] = [],
  owner: string,
): Dynamics {
  const channels = requireArray(lindblad, 'lindblad').flatMap((entry, k) =>
    channelsOf(entry, `lindblad[${k}]`),
  );
  return { H: termsOf(H, owner), channels, vanishedSums: originOf(H, ...channels).vanishedSums };
}

/** Every term of H, of the rates and of the jump operators. */
export function partsOf({ H, channels }: Dynamics): Sum {
  return [...H, ...channels.flatMap(({ rate, X, Y }) => [...rate, ...X, ...Y])];
}

/** D[A] has no parity sign, so a loss on one fermionic mode also damps an odd operator on another. */
export function warnOfOddObservables(words: readonly Word[], { channels }: Dynamics): void {
  const oddGroupsOf = (word: Word) =>
    word
      .filter(isFermionic)
      .map(({ species }) => species.group)
      .filter((group) => isOdd(word.filter(({ species }) => species.group === group)));
  const jumps = new Set(channels.flatMap(({ X }) => X.flatMap(({ term }) => oddGroupsOf(term.operators))));
  if (!words.some((word) => oddGroupsOf(word).some((group) => jumps.has(group)))) return;
  warn(
    'AMBIGUOUS_INPUT',
    'Both the observable and a jump operator L are odd in fermions. L† A L was taken with a plus sign, whereas a ' +
      'fermionic bath gives it a minus. Observables with an even number of fermions do not depend on this.',
  );
}

/** dA/dt, not yet in normal form. */
export function timeDerivative(A: Sum, { H, channels }: Dynamics, budget: Budget): Sum {
  const least = channels.reduce(
    (total, { rate, X, Y }) => total + 3 * rate.length * X.length * Y.length,
    2 * H.length,
  );
  budget.require(least * A.length);
  const product = (...factors: Sum[]) => productOf(factors, budget);
  const dissipated = channels.flatMap(({ symbols, rate, X, Y }) => {
    const YDag = adjointOf(Y);
    const anticommutator = [...product(rate, YDag, X, A), ...product(rate, A, YDag, X)];
    return summed(symbols, [...product(rate, YDag, A, X), ...scaled(anticommutator, HALF.neg())]);
  });
  return [...scaled(product(H, A), I), ...scaled(product(A, H), I.neg()), ...dissipated];
}

/**
 * The Heisenberg or Lindblad equation, dA/dt = i[H, A] + Σ γ (L† A L − ½{L† L, A}). Like any product, the
 * result is ordered only on request.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * const lindblad = [{ operator: a(), rate: realParam('κ') }];
 * normalForm(heisenbergEom(a(), aDag().mul(a()), { lindblad })).toString(); // '-1i a() - 1/2 κ a()'
 */
export function heisenbergEom(
  A: SymbolicOperand,
  H: SymbolicOperand,
  options?: MotionOptions,
): SymbolicExpression {
  const { lindblad, maxTerms } = readOptions(options, ['lindblad', 'maxTerms'], 'heisenbergEom');
  const dynamics = readDynamics(H, lindblad, 'heisenbergEom');
  const terms = termsOf(A, 'heisenbergEom');
  warnOfOddObservables(
    terms.map(({ term }) => term.operators),
    dynamics,
  );
  const derivative = timeDerivative(terms, dynamics, new Budget(maxTerms));
  return fromTerms(derivative, originOf(A, H, dynamics));
}
