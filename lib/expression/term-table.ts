// What the layers above need of an Expression. Not public.
import { invalidArgument } from '../runtime/validate';
import { Expression } from './expression';
import { tableOf, type TermTable } from './table';
import { termsOf } from './terms';
import { abridge, formatTerms, plainText } from './text';

export type { TermTable };

export function termTable(expression: Expression): TermTable {
  return tableOf(expression.polynomial());
}

/** Term k of the table, with its coefficient, for an error message. */
export function termText(expression: Expression, k: number): string {
  return abridge(formatTerms(termsOf(expression.polynomial(), k, k + 1), plainText));
}

export function requireExpression(value: unknown, name: string): Expression {
  if (value instanceof Expression) return value;
  throw invalidArgument('an Expression', name, value);
}
