// Values as Fortran programs write them. Each parser returns undefined for text that is no such value.
import type { Complex } from '../linalg/complex';

const REAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[edq][+-]?\d+)?$/i;
// An exponent of three digits takes the place of the letter: 1.5-100.
const BARE_EXPONENT = /^([+-]?\d*\.\d+)([+-]\d{3})$/;

export function parseReal(word: string): number | undefined {
  const plain = word.replaceAll('−', '-').replace(BARE_EXPONENT, '$1e$2');
  const value = REAL.test(plain) ? Number(plain.replace(/[dq]/i, 'e')) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

export function parseInteger(word: string): number | undefined {
  const value = parseReal(word);
  return Number.isSafeInteger(value) ? value : undefined;
}

/** `(re,im)`, or a real number. */
export function parseComplex(word: string): Complex | undefined {
  const [, first = word, second = '0'] = /^\(([^,]*),([^,]*)\)$/.exec(word) ?? [];
  const [re, im] = [parseReal(first.trim()), parseReal(second.trim())];
  return re === undefined || im === undefined ? undefined : { re, im };
}

export function parseLogical(word: string): boolean | undefined {
  return /^\.?(?:t|true|f|false)\.?$/i.test(word) ? /t/i.test(word) : undefined;
}

/** As Fortran's ESw.d. Without `decimals`, 17 digits, which read back exactly. */
export function formatReal(value: number, width: number, decimals = 16): string {
  const [mantissa, exponent] = value.toExponential(decimals).split('e');
  return `${mantissa}E${exponent[0]}${exponent.slice(1).padStart(2, '0')}`.padStart(width);
}

export function formatComplex({ re, im }: Complex): string {
  return `(${formatReal(re, 0)},${formatReal(im, 0)})`;
}
