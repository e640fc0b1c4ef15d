// What the layers above need of an Expression. Not public.
import { invalidArgument } from '../runtime/validate';
import { Expression } from './expression';
import { tableOf, type TermTable } from './table';
import { termsOf } from './terms';
import { abridge, formatTerms, plainText } from './text';

export type { TermTable };

/** A solve reads the table of H several times in each sector. That of a larger expression is not worth its memory. */
const LARGEST_KEPT_TABLE = 4096;

const keptTables = new WeakMap<Expression, TermTable>();

/** To be read only, since callers share it. */
export function termTable(expression: Expression): TermTable {
  let table = keptTables.get(expression);
  if (!table) {
    table = tableOf(expression.polynomial());
    if (table.factors.length <= LARGEST_KEPT_TABLE) keptTables.set(expression, table);
  }
  return table;
}

/** Term k of the table, with its coefficient, for an error message. */
export function termText(expression: Expression, k: number): string {
  return abridge(formatTerms(termsOf(expression.polynomial(), k, k + 1), plainText));
}

export function requireExpression(value: unknown, name: string): Expression {
  if (value instanceof Expression) return value;
  throw invalidArgument('an Expression', name, value);
}
