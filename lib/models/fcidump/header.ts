// The Fortran namelist that opens a FCIDUMP file: &FCI NORB=2, ORBSYM=2*1, ... and then &END or /.
import type { Line, TextReader } from '../../io/text-reader';
import { describeValue } from '../../runtime/validate';

const OPENING = /^[&$]\s*FCI\b/i;
const CLOSING = /\/|[&$]\s*(?:END\b|$)/i;
const NAME_OR_VALUE = /([a-z]\w*)\s*=|[^\s,=]+/gi;
const LONGEST_LIST = 10000;

interface Entry {
  readonly line: Line;
  readonly words: string[];
}

/** Whether a text opens as a FCIDUMP file does. */
export function isFcidump(text: string): boolean {
  const first = /^[ \t]*([^\s!#].*)/m.exec(text);
  return first !== null && OPENING.test(first[1]);
}

export class Header {
  readonly #entries = new Map<string, Entry>();
  readonly #opening: Line;

  constructor(reader: TextReader) {
    this.#opening = reader.line('&FCI');
    if (!OPENING.test(this.#opening.text)) {
      throw reader.error(
        `expected &FCI, which opens a FCIDUMP file, but found ${describeValue(this.#opening.text)}`,
      );
    }
    let entry: Entry | undefined;
    for (let line = this.#opening; ; line = reader.line('the &END or / that closes its header')) {
      const text = line.text.replace(OPENING, '');
      const end = text.search(CLOSING);
      for (const [word, name] of (end < 0 ? text : text.slice(0, end)).matchAll(NAME_OR_VALUE)) {
        if (name) entry = this.#add(name.toUpperCase(), line);
        else if (entry) entry.words.push(word);
        else throw line.error(`expected a name such as NORB= but found ${describeValue(word)}`);
      }
      if (end < 0) continue;
      if (/\d/.test(text.slice(end)))
        throw line.error('the integrals must begin on the line after the header');
      return;
    }
  }

  #add(name: string, line: Line): Entry {
    if (this.has(name)) throw line.error(`${name} is given twice`);
    const entry = { line, words: [] };
    this.#entries.set(name, entry);
    return entry;
  }

  has(name: string): boolean {
    return this.#entries.has(name);
  }

  /** Where the name stands, or else the header begins. */
  lineOf(name: string): Line {
    return this.#entries.get(name)?.line ?? this.#opening;
  }

  /** With repeats such as 3*1 written out. Undefined if the name is absent. */
  integers(name: string): number[] | undefined {
    const line = this.lineOf(name);
    const values: number[] = [];
    for (const word of this.#entries.get(name)?.words ?? []) {
      const [, count = '1', value = word] = /^(\d+)\*(.+)$/.exec(word) ?? [];
      if (values.length + Number(count) > LONGEST_LIST)
        throw line.error(`${name} has over ${LONGEST_LIST} values`);
      values.push(...new Array<number>(Number(count)).fill(line.integer(value, name)));
    }
    return this.has(name) ? values : undefined;
  }

  integer(name: string, fallback?: number): number {
    const values = this.integers(name);
    if (values?.length === 1) return values[0];
    if (values) throw this.lineOf(name).error(`expected one value for ${name} but found ${values.length}`);
    if (fallback === undefined) throw this.#opening.error(`the header lacks ${name}`);
    return fallback;
  }

  /** A logical, or an integer other than 0. */
  isSet(name: string): boolean {
    const [word = 'F'] = this.#entries.get(name)?.words ?? [];
    return /^-?\d+$/.test(word) ? Number(word) !== 0 : this.lineOf(name).logical(word, name);
  }
}
