// Writes sums of terms, as text that parseExpression reads back without loss, or in another notation.
import type { Complex } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { MAX_TEXT_LENGTH } from './limits';

/** What writing needs of a Monomial. */
interface Product {
  readonly length: number;
  toString(): string;
  toLatex(): string;
}

export interface Notation {
  /** A number that is not negative. */
  number(value: number): string;
  monomial(monomial: Product): string;
  times: string;
}

export const plainText: Notation = { number: String, monomial: String, times: '*' };

/** A term without its sign, and whether that sign is a minus. */
function unsignedTerm(monomial: Product, { re, im }: Complex, notation: Notation): [string, boolean] {
  const real = notation.number(Math.abs(re));
  const imaginary = `${notation.number(Math.abs(im))}i`;
  const isNegative = im === 0 ? re < 0 : re === 0 && im < 0;
  let coefficient = im === 0 ? real : imaginary;
  if (re !== 0 && im !== 0) coefficient = `(${re < 0 ? '-' : ''}${real} ${im < 0 ? '-' : '+'} ${imaginary})`;
  if (monomial.length === 0) return [coefficient, isNegative];
  return [
    (coefficient === '1' ? '' : coefficient + notation.times) + notation.monomial(monomial),
    isNegative,
  ];
}

export function formatTerms(terms: Iterable<[Product, Complex]>, notation: Notation): string {
  const parts: string[] = [];
  let length = 0;
  for (const [monomial, coefficient] of terms) {
    const [text, isNegative] = unsignedTerm(monomial, coefficient, notation);
    length += text.length + 3;
    if (length > MAX_TEXT_LENGTH) {
      throw new FockspaceError(
        'LIMIT_EXCEEDED',
        `The text would be longer than ${MAX_TEXT_LENGTH} characters. Iterate over the terms instead.`,
      );
    }
    if (parts.length > 0) parts.push(isNegative ? '-' : '+', text);
    else parts.push(isNegative ? `-${text}` : text);
  }
  return parts.join(' ') || '0';
}

/** Short enough for a console or a message. */
export function abridge(text: string): string {
  return text.length > 240 ? `${text.slice(0, 237)}...` : text;
}
