import { invalidArgument, requireArray } from '../runtime/validate';
import {
  fromTerms,
  originOf,
  type SymbolicExpression,
  type SymbolicOperand,
  termsOf,
} from './symbolic-expression';
import { requireName } from './terms/indices';
import { bindSymbol, type Sum, type Term } from './terms/term';
import { impliedSlots } from './terms/vanished-sums';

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
  const list = requireSymbols(symbols, 'the index of sumOver');
  const terms = termsOf(expression, 'sumOver');
  const sum = summed(list, terms);
  const vanishedSums = new Set(list.flatMap((symbol) => impliedSlots(symbol, terms)));
  return fromTerms(sum, originOf(expression, { vanishedSums }));
}
