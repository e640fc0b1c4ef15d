import { inspect } from 'node:util';
import { invalidArgument, requireInteger } from '../runtime/validate';
import { MAX_INDICES } from './limits';
import { INVISIBLE } from './typography';

/** One label of a mode: an integer or a string. 1 and '1' differ. */
export type Index = number | string;

export function requireIndex(value: unknown, name: string): Index {
  if (typeof value === 'string') return value;
  if (Number.isSafeInteger(value)) return (value as number) + 0; // -0 becomes 0
  throw invalidArgument('an integer or a string', name, value);
}

// UTF-16 puts surrogates before U+E000; code points, like UTF-8 bytes, put them last.
function codePointRank(unit: number): number {
  return unit >= 0xd800 && unit < 0xe000 ? unit + 0x10000 : unit;
}

function compareIndex(a: Index, b: Index): number {
  if (typeof a === 'number') return typeof b === 'number' ? a - b : -1;
  if (typeof b === 'number') return 1;
  for (let k = 0; k < a.length && k < b.length; k++) {
    const difference = codePointRank(a.charCodeAt(k)) - codePointRank(b.charCodeAt(k));
    if (difference !== 0) return difference;
  }
  return a.length - b.length;
}

const ALL_INVISIBLE = new RegExp(INVISIBLE, 'gu');

function unicodeEscapes(text: string): string {
  return text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** As source text: 0, 'up'. */
function formatIndex(index: Index): string {
  if (typeof index === 'number') return String(index);
  const escaped = JSON.stringify(index).slice(1, -1).replace(ALL_INVISIBLE, unicodeEscapes);
  return `'${escaped.replace(/\\.|'/g, (match) => (match === "'" ? "\\'" : match === '\\"' ? '"' : match))}'`;
}

/**
 * The labels of a mode. Shorter sequences come first; then, index by index, integers precede strings,
 * integers compare by value and strings by their UTF-8 bytes.
 *
 * @example
 * new Indices(5).compare(new Indices(0, 'up')); // -1
 */
export class Indices {
  /** The plain array. */
  readonly indices: readonly Index[];

  constructor(...indices: Index[]) {
    if (indices.length > MAX_INDICES) throw invalidArgument(`at most ${MAX_INDICES}`, 'indices', indices);
    for (let k = 0; k < indices.length; k++) indices[k] = requireIndex(indices[k], 'an index');
    this.indices = Object.freeze(indices);
  }

  get length(): number {
    return this.indices.length;
  }

  /** The index at a position; a negative one counts from the end. */
  at(position: number): Index | undefined {
    return this.indices.at(requireInteger(position, 'position'));
  }

  /** -1, 0 or 1 as this sequence comes before the other, equals it or comes after it. */
  compare(other: Indices): number {
    if (!(other instanceof Indices)) throw invalidArgument('an Indices', 'other', other);
    const mine = this.indices;
    const theirs = other.indices;
    if (mine.length !== theirs.length) return mine.length < theirs.length ? -1 : 1;
    for (let k = 0; k < mine.length; k++) {
      const a = mine[k];
      const b = theirs[k];
      if (a !== b) return compareIndex(a, b) < 0 ? -1 : 1;
    }
    return 0;
  }

  equals(other: Indices): boolean {
    return this.compare(other) === 0;
  }

  [Symbol.iterator](): Iterator<Index> {
    return this.indices[Symbol.iterator]();
  }

  /** As the arguments of a call: `0, 'up'`. */
  toString(): string {
    return this.indices.map(formatIndex).join(', ');
  }

  /** @internal */
  [inspect.custom](): string {
    return `Indices(${this.toString()})`;
  }
}

export function requireIndices(value: Indices | readonly Index[], name: string): Indices {
  if (value instanceof Indices) return value;
  if (Array.isArray(value)) return new Indices(...(value as readonly Index[]).slice(0, MAX_INDICES + 1));
  throw invalidArgument('an Indices or an array of integers and strings', name, value);
}
