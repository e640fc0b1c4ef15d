// A TOML file read against a table of keys. Keys and words match in any letter case, with or without _ and -.
import { readText } from '../io/read-text';
import { FockspaceError } from '../runtime/errors';
import { suggestionFor } from '../runtime/suggestion';
import { describeValue } from '../runtime/validate';
import { tomlAdvice } from './toml-advice';

/** What a key takes. `read` gives undefined for anything else. */
export class Kind<T> {
  constructor(
    readonly expected: string,
    readonly read: (value: unknown) => T | undefined,
  ) {}
}

/** A table that may also be repeated, as [[name]]. */
export class Repeated<S extends Schema> {
  constructor(readonly schema: S) {}
}

export interface Schema {
  readonly [key: string]: Kind<unknown> | Repeated<Schema> | Schema;
}

export type Values<S> = {
  [Key in keyof S]?: S[Key] extends Kind<infer T>
    ? T
    : S[Key] extends Repeated<infer R>
      ? Values<R> | Values<R>[]
      : Values<S[Key]>;
};

const plain = (name: string) => name.toLowerCase().replace(/[-_ ]/g, '');

const numberIf = (expected: string, test: (x: number) => boolean) =>
  new Kind(expected, (value) =>
    typeof value === 'number' && Number.isFinite(value) && test(value) ? value : undefined,
  );

export const NUMBER = numberIf('a number', () => true);
export const POSITIVE = numberIf('a positive number', (x) => x > 0);
export const COUNT = numberIf('a positive integer', (x) => x > 0 && Number.isInteger(x));
export const INDEX = numberIf('an integer of at least 0', (x) => x >= 0 && Number.isInteger(x));
export const BOOLEAN = new Kind('true or false', (value) => (typeof value === 'boolean' ? value : undefined));
export const TEXT = new Kind('a text in quotes', (value) =>
  typeof value === 'string' && value ? value : undefined,
);

export function oneOf<const Word extends string>(...words: Word[]): Kind<Word> {
  return new Kind(`one of ${words.map((word) => `"${word}"`).join(', ')}`, (value) =>
    words.find((word) => typeof value === 'string' && plain(word) === plain(value)),
  );
}

export function listOf<T>(kind: Kind<T>, length?: number): Kind<T[]> {
  return new Kind(`a list${length ? ` of ${length}` : ''}, each ${kind.expected},`, (value) => {
    if (!Array.isArray(value) || value.length !== (length ?? value.length)) return undefined;
    const entries = value.map((entry) => kind.read(entry));
    return entries.includes(undefined) ? undefined : (entries as T[]);
  });
}

export async function readSettingsFile<S extends Schema>(file: string, schema: S): Promise<Values<S>> {
  const { parse, TomlError } = await import('smol-toml');
  const text = (await readText(file)).replace(/\r\n?/g, '\n');
  const lines = text.split('\n');
  try {
    return new Tables(file, lines).read(parse(text), schema, 0);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause =
      tomlAdvice(lines[error.line - 1] ?? '') ??
      error.message.split('\n')[0].replace(/^Invalid TOML document: /, '');
    throw new FockspaceError('PARSE_ERROR', `${file}, line ${error.line}: ${cause}.`, { cause: error });
  }
}

function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

class Tables {
  constructor(
    private readonly file: string,
    private readonly lines: readonly string[],
  ) {}

  /** `from` is the index of the line on which the table begins. */
  read(table: Record<string, unknown>, schema: Schema, from: number): object {
    const names = Object.keys(schema);
    const values = new Map<string, unknown>();
    for (const [key, value] of Object.entries(table)) {
      const at = this.find(key, from);
      const name = names.find((known) => plain(known) === plain(key));
      if (name === undefined) {
        throw this.error(
          at,
          `unknown key ${describeValue(key)}. ${suggestionFor(key, names)}This table takes ${names.join(', ')}`,
        );
      }
      if (values.has(name)) throw this.error(at, `${name} is given twice`);
      values.set(name, this.readValue(key, value, schema[name], at));
    }
    return Object.fromEntries(values);
  }

  private readValue(key: string, value: unknown, entry: Schema[string], at: number): unknown {
    if (typeof value === 'string' && value.includes('\ufffd')) {
      throw this.error(at, `${key} has characters of an old code page. Save the file as UTF-8`);
    }
    if (entry instanceof Kind) {
      const result = entry.read(value);
      if (result !== undefined) return result;
      throw this.error(at, `expected ${entry.expected} for ${key} but found ${describeValue(value)}`);
    }
    const schema = entry instanceof Repeated ? entry.schema : entry;
    if (isTable(value)) return this.read(value, schema, at);
    if (entry instanceof Repeated && Array.isArray(value) && value.every(isTable)) {
      let line = at;
      return value.map((table, k) =>
        this.read(table, schema, (line = k === 0 ? at : this.find(key, line + 1, line))),
      );
    }
    throw this.error(at, `expected a table [${key}] but found ${describeValue(value)}`);
  }

  /** The parser keeps no positions, so this looks for the first line that has the key before a =, . or ]. */
  private find(key: string, from: number, fallback = from): number {
    const hasKey = (line: string) =>
      line
        .split('#')[0]
        .split(/[=.\]]/)
        .slice(0, -1)
        .some((part) => part.split(/[[{,]/).at(-1)?.replace(/["']/g, '').trim() === key);
    const at = this.lines.findIndex((line, k) => k >= from && hasKey(line));
    return at < 0 ? fallback : at;
  }

  private error(at: number, cause: string): FockspaceError {
    return new FockspaceError('PARSE_ERROR', `${this.file}, line ${at + 1}: ${cause}.`);
  }
}
