// Fortran writes numbers in columns of fixed width. One that fills its column touches the one before it.
import { parseReal } from './fortran-values';

/** Fortran's Fw.d, or Iw without `decimals`. */
export interface Column {
  readonly width: number;
  readonly decimals?: number;
}

// Before the minus of a number with a point, and between integers. 1.5-100 is one number.
const BEFORE_MINUS = /(?<=[\d.])(?=-\d*\.)|(?<=(?:^|-)\d{1,9})(?=-\d)/;
const FEWEST_DECIMALS = 3;

/** The numbers in a word such as 0.250-10.750 or 0.250100.750, which part in one way whatever the widths are. */
export function splitTouching(word: string): string[] {
  if (parseReal(word) !== undefined) return [word];
  const parts = word.split(BEFORE_MINUS).flatMap(splitAfterDecimals);
  return parts.every((part) => parseReal(part) !== undefined) ? parts : [word];
}

/** Neighbours have as many decimals as the last, and all but the first fill columns of one width, with no padding. */
function splitAfterDecimals(word: string): string[] {
  const pieces = word.split('.');
  const decimals = pieces[pieces.length - 1].length;
  if (pieces.length < 3 || decimals < FEWEST_DECIMALS) return [word];
  const parts = pieces
    .slice(1)
    .map((piece, k) => `${pieces[k].slice(k && decimals)}.${piece.slice(0, decimals)}`);
  const { length } = parts[1];
  const fits = parts.every((part, k) => (k === 0 ? part.length <= length : part.length === length));
  return fits && length > decimals + 1 && !parts.some((part) => /^0\d/.test(part)) ? parts : [word];
}

/** One word for each of the known `columns`, cut from the right. Undefined if the words do not fit them. */
export function cutColumns(words: readonly string[], columns: readonly Column[]): string[] | undefined {
  const left = words.flatMap(splitTouching);
  const fields: string[] = [];
  let wasCut = false;
  for (const column of columns.toReversed()) {
    const word = left.pop();
    if (word === undefined) return undefined;
    const cuts = word.length > column.width && left.length + 1 + fields.length < columns.length;
    const field = cuts ? word.slice(-column.width) : word;
    if ((cuts || wasCut) && !isWrittenAs(field, column)) return undefined;
    if (cuts) left.push(word.slice(0, -column.width));
    fields.unshift(field);
    wasCut = cuts;
  }
  return left.length === 0 ? fields : undefined;
}

/** Stars fill a column that is too narrow for its number. */
function isWrittenAs(field: string, { decimals }: Column): boolean {
  const number = decimals === undefined ? '\\d+' : `\\d*\\.\\d{${decimals}}`;
  return new RegExp(`^(?:-?${number}|\\*+)$`).test(field);
}
