// The syntax of a cfg file: sections, keys, and values that may go on over several lines.
import { readUtf8 } from '../../io/read-text';
import { Line } from '../../io/text-reader';
import type { FockspaceError } from '../../runtime/errors';
import { suggestionFor } from '../../runtime/suggestion';
import { describeValue } from '../../runtime/validate';

const MOST_BYTES = 1 << 20;
// A semicolon before a number is no comment: it would drop the rows of a matrix typed in one line.
const COMMENT = /^\s*;|(?:^|\s)[#!]|;(?!\s*[\d.+−-])/;

/** One key of a section. */
export class Entry {
  /** The lines of the value. */
  readonly lines: Line[] = [];

  constructor(
    readonly key: string,
    readonly line: Line,
  ) {}

  error(cause: string): FockspaceError {
    return this.line.error(cause);
  }

  /** A name, on one line. */
  text(): string {
    if (this.lines.length > 1)
      throw this.lines[1].error(`expected KEY = value, as ${this.key} takes one line`);
    return this.lines[0].text;
  }

  words(): string[] {
    return this.lines.flatMap(wordsOf);
  }

  /** All words as numbers, of which there must be one of `counts`. */
  reals(...counts: number[]): number[] {
    const values = this.lines.flatMap((line) => wordsOf(line).map((word) => line.real(word, this.key)));
    if (counts.includes(values.length)) return values;
    const expected = `${counts.join(' or ')} number${counts.at(-1) === 1 ? '' : 's'}`;
    throw this.error(`expected ${expected} for ${this.key} but found ${values.length}`);
  }

  integer(min: number, max = Infinity): number {
    const value = this.line.integer(String(this.reals(1)[0]), this.key, min);
    if (value <= max) return value;
    throw this.error(`expected at most ${max} for ${this.key} but found ${value}`);
  }

  /** By the first letter. */
  boolean(): boolean {
    const text = this.text();
    if (/^\.?[tf]/i.test(text)) return /^\.?t/i.test(text);
    throw this.error(`expected True or False for ${this.key} but found ${describeValue(text)}`);
  }
}

export interface Section {
  readonly line: Line;
  /** In lower case, without the brackets. */
  readonly name: string;
  /** By key, in upper case. */
  readonly entries: Map<string, Entry>;
}

/** A comma separates numbers only where it cannot be a decimal comma. */
export function wordsOf(line: Line): string[] {
  const text = line.text.split(/[#!]/, 1)[0];
  return text.split(text.includes('.') ? /[\s,]+/ : /,?\s+|,$/).filter(Boolean);
}

export async function readSections(file: string): Promise<Section[]> {
  const content = (await readUtf8(file, MOST_BYTES)).toString();
  const sections: Section[] = [];
  let entry: Entry | undefined;
  for (const [position, whole] of content.split(/\r{0,2}\n|\r/).entries()) {
    const text = whole.split(COMMENT, 1)[0].trim();
    if (text === '') continue;
    const line = new Line(file, position + 1, text);
    const [, name, afterName] = /^\[\s*([a-z][^\]]*)\](.*)$/is.exec(text) ?? [];
    const [, key, value] = /^([a-z]\w*)\s*[=:](.*)$/is.exec(text) ?? [];
    if (name !== undefined) {
      if (/^[^#!]*=/.test(afterName)) throw line.error('a key needs a line of its own');
      sections.push({ line, name: name.trim().toLowerCase(), entries: new Map() });
      entry = undefined;
    } else if (key !== undefined) {
      const entries = sections.at(-1)?.entries;
      if (!entries) throw line.error('expected a section, such as [Shell 1], before the first key');
      entry = new Entry(key.toUpperCase(), line);
      const earlier = entries.get(entry.key);
      if (earlier) throw line.error(`${entry.key} was set in line ${earlier.line.number} already`);
      entries.set(entry.key, entry);
      const bare = value
        .trim()
        .replace(/^(['"])(.*)\1$/, '$2')
        .trim();
      if (bare !== '') entry.lines.push(new Line(file, line.number, bare));
    } else if (entry && (entry.lines.length === 0 || !/^[a-z]/i.test(text))) entry.lines.push(line);
    else throw line.error(`expected [Section] or KEY = value but found ${describeValue(text)}`);
  }
  return sections;
}

/** Throws for a key that is not among `known`, or has no value. */
export function checkKeys({ line, entries }: Section, known: readonly string[]): void {
  for (const [key, entry] of entries) {
    if (!known.includes(key)) {
      const hint = `${suggestionFor(key, known)}It takes ${known.join(', ')}`;
      throw entry.error(`the section of line ${line.number} has no key ${describeValue(key)}. ${hint}`);
    }
    if (entry.words().length === 0) throw entry.error(`${key} has no value`);
  }
}

export function requireEntry({ line, entries }: Section, key: string): Entry {
  const entry = entries.get(key);
  if (entry) return entry;
  throw line.error(`this section needs ${key}`);
}
