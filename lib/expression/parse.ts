import { readOptions } from '../runtime/options';
import { invalidArgument, requireFunction } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import type { Expression } from './expression';
import { allowanceOf } from './limits';
import { type OperatorFactory, OperatorReader } from './parse-operator';
import { Parser } from './parser';
import { PLACEHOLDER, Scanner } from './scanner';
import { withPlainSigns } from './typography';

/** The options of `parseExpression`. */
export interface ParseOptions {
  /**
   * How many terms the expansion of products and powers may form in all, before like ones are gathered. It
   * bounds the time and the memory that a short text can take. Default 500,000; Infinity lifts it.
   */
  maxTerms?: number;
  /** Further operators by name, such as those of a user-defined algebra. */
  operators?: Readonly<Record<string, OperatorFactory>>;
}

/**
 * Reads the syntax of `op`, which an Expression's `toString` writes without loss, and what pycommute, TRIQS and
 * OpenFermion print. Nothing in the text is run as code. Brackets nest at most 100 deep and an exponent is at
 * most 10000. An error names the column.
 *
 * @example
 * parseExpression("-(cDag(0, 'up') * c(1, 'up') + h.c.)").size; // 2
 * parseExpression('0.5j [1^ 0]').toString(); // '0.5i*cDag(1)*c(0)'
 * parseExpression('(0,0.5)*C+(0,up)[A(1)]^2').toString(); // "0.5i*cDag(0, 'up')*a(1)^2"
 */
export function parseExpression(text: string, options?: ParseOptions): Expression {
  if (typeof text !== 'string') throw invalidArgument('a string', 'text', text);
  const { maxTerms, operators = {} } = readOptions(options, ['maxTerms', 'operators'], 'parseExpression');
  if (typeof operators !== 'object' || operators === null) {
    throw invalidArgument('an object of functions', 'operators', operators);
  }
  const custom = new Map(Object.entries(operators));
  for (const [name, factory] of custom) {
    requireFunction(factory, `operators.${name}`);
    if (name === 'i' || name === 'hc') {
      warn(
        'NO_EFFECT',
        `operators.${name} is never used, since ${name} is part of the syntax. Give it another name.`,
      );
    }
  }
  const scanner = new Scanner(withPlainSigns(text));
  return new Parser(scanner, new OperatorReader(scanner, custom, true), allowanceOf(maxTerms)).parse();
}

/**
 * Writes an expression as on paper. A value may be a factor (an Expression, a number or { re, im }), an index
 * or a list of indices, an exponent or the size of a spin; it is never read as text. `+ h.c.` adds the
 * conjugate of all that precedes it within its brackets.
 *
 * @example
 * const [t, i, j] = [1, 0, 1];
 * op`${-t} * (cDag(${i}, 'up') * c(${j}, 'up') + h.c.) + 0.5i * spin(1).Sz(0)^2`.size; // 3
 */
export function op(strings: TemplateStringsArray, ...values: unknown[]): Expression {
  const pieces = strings?.raw;
  if (!Array.isArray(pieces) || pieces.length !== values.length + 1) {
    throw invalidArgument('a template, as in op`n(0)` (parseExpression reads a string),', 'op', strings);
  }
  let text = withPlainSigns(String(pieces[0]));
  const placed = new Map<number, unknown>();
  values.forEach((value, k) => {
    placed.set(text.length, value);
    text += PLACEHOLDER + withPlainSigns(String(pieces[k + 1]));
  });
  const scanner = new Scanner(text, placed);
  return new Parser(scanner, new OperatorReader(scanner, new Map(), false), { terms: Infinity }).parse();
}
