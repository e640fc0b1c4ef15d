// Writes coefficients, and sums of terms that have them.
import { MAX_TEXT_LENGTH } from '../../expression/limits';
import { latex } from '../../expression/latex';
import { limitExceeded } from '../limits';
import { fractionOf, isNegative, isRounded, negate, type Real } from '../sums/real';

export interface NumberNotation {
  float(value: number): string;
  fraction(numerator: string, denominator: string): string;
  /** What stands between two factors. */
  readonly space: string;
}

export const plainNumbers: NumberNotation = {
  float: String,
  fraction: (numerator, denominator) => `${numerator}/${denominator}`,
  space: ' ',
};

export const latexNumbers: NumberNotation = {
  float: (value) => latex.number(value),
  fraction: (numerator, denominator) => `\\frac{${numerator}}{${denominator}}`,
  space: latex.times,
};

function formatMagnitude(x: Real, unit: string, notation: NumberNotation): string {
  const positive = isNegative(x) ? negate(x) : x;
  if (isRounded(positive)) return notation.float(positive.value) + unit;
  const { numerator, denominator } = fractionOf(positive);
  return denominator === 1n ? numerator + unit : notation.fraction(numerator + unit, String(denominator));
}

/** The text leaves out a minus that applies to all of it. */
export function formatCoefficient(
  real: Real,
  imaginary: Real,
  notation: NumberNotation,
): { text: string; isNegative: boolean } {
  const [first, second] = [formatMagnitude(real, '', notation), formatMagnitude(imaginary, 'i', notation)];
  if (imaginary === 0) return { text: first, isNegative: isNegative(real) };
  if (real === 0) return { text: second, isNegative: isNegative(imaginary) };
  const text = `(${isNegative(real) ? '-' : ''}${first} ${isNegative(imaginary) ? '-' : '+'} ${second})`;
  return { text, isNegative: false };
}

/** Σ coefficient · product, where the product 1 is the empty text. */
export function formatSum<Term>(
  entries: readonly { term: Term; coefficient: { real: Real; imaginary: Real } }[],
  formatTerm: (term: Term) => string,
  notation: NumberNotation,
): string {
  let sum = '';
  for (const { term, coefficient } of entries) {
    const { text, isNegative } = formatCoefficient(coefficient.real, coefficient.imaginary, notation);
    const product = formatTerm(term);
    if (sum !== '') sum += isNegative ? ' - ' : ' + ';
    else if (isNegative) sum = '-';
    sum += product === '' ? text : text === '1' ? product : text + notation.space + product;
    if (sum.length > MAX_TEXT_LENGTH) {
      throw limitExceeded(`The text would pass ${MAX_TEXT_LENGTH} characters. Print fewer terms at a time.`);
    }
  }
  return sum || '0';
}
