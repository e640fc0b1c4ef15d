// An index is an integer, a symbol such as 'i', or '#k' for the k-th sum of its term.
import { MAX_INDICES } from '../../expression/limits';
import { invalidArgument } from '../../runtime/validate';

/** An integer, or a symbol such as `'i'` or `'α_2'`. Different integers differ; different symbols may coincide. */
export type SymbolicIndex = number | string;

export type Renaming = (index: SymbolicIndex) => SymbolicIndex;

/** A letter, then letters, accents, digits, subscripts, underscores and primes. Superscripts mark operators. */
export const NAME_PATTERN = String.raw`[\p{Lu}\p{Ll}\p{Lo}][\p{Lu}\p{Ll}\p{Lo}\p{M}0-9₀-₉ₐ-ₜᵢ-ᵪⱼ_′']*`;
const NAME = new RegExp(`^${NAME_PATTERN}$`, 'u');
const MAX_NAME_LENGTH = 100;

function isName(value: unknown): value is string {
  // The Unicode classes take a millisecond to compile, which plain names can spare.
  return (
    typeof value === 'string' &&
    value.length <= MAX_NAME_LENGTH &&
    (/^[a-z]\w*$/i.test(value) || NAME.test(value))
  );
}

export function requireName(value: unknown, name: string): string {
  if (isName(value)) return value;
  throw invalidArgument(`a letter and up to ${MAX_NAME_LENGTH - 1} more letters, digits or _`, name, value);
}

export function requireSymbolicIndex(value: unknown, name = 'an index'): SymbolicIndex {
  if (Number.isSafeInteger(value)) return (value as number) + 0; // -0 becomes 0
  if (isName(value)) return value;
  throw invalidArgument("an integer or a symbol such as 'i' or 'k_2'", name, value);
}

export function requireSymbolicIndices(values: readonly unknown[]): readonly SymbolicIndex[] {
  if (values.length > MAX_INDICES) throw invalidArgument(`at most ${MAX_INDICES}`, 'indices', values);
  return values.map((value) => requireSymbolicIndex(value));
}

export function sumIndex(k: number): string {
  return `#${k}`;
}

/** k for '#k', and 0 for any other index. */
export function sumNumber(index: SymbolicIndex): number {
  return typeof index === 'string' && index[0] === '#' ? Number(index.slice(1)) : 0;
}

export function isSymbol(index: SymbolicIndex): index is string {
  return typeof index === 'string' && index[0] !== '#';
}

export function compareText(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}

/** Integers by value, then sum indices, then symbols: i, i_2, i_10, j. */
export function compareIndex(a: SymbolicIndex, b: SymbolicIndex): number {
  if (a === b) return 0;
  if (typeof a === 'number') return typeof b === 'number' ? a - b : -1;
  if (typeof b === 'number') return 1;
  if (a[0] !== b[0]) return compareText(a, b);
  const [first, second] = [a, b].map((symbol) => symbol.replace(/\d+$/, ''));
  return compareText(first, second) || a.length - b.length || compareText(a, b);
}

/** Element by element; a list comes before those that it begins. */
export function compareLists<T>(a: readonly T[], b: readonly T[], compare: (x: T, y: T) => number): number {
  for (let k = 0; k < a.length && k < b.length; k++) {
    const order = compare(a[k], b[k]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

export function compareIndices(a: readonly SymbolicIndex[], b: readonly SymbolicIndex[]): number {
  return compareLists(a, b, compareIndex);
}
