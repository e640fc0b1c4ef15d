// The one reader of text formats: by lines, or value by value across lines. Each error names file and line.
import type { Complex } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { describeValue } from '../runtime/validate';
import { parseComplex, parseInteger, parseLogical, parseReal } from './fortran-values';
import { requirePath } from './paths';
import { readText } from './read-text';

// Blanks within the brackets of a complex number do not split it.
const WORD = /\([^()]*\)|\S+/g;

/** A line without its comment and outer blanks. `what` names, in a message, the value that was expected. */
export class Line {
  constructor(
    readonly file: string,
    readonly number: number,
    readonly text: string,
  ) {}

  /** "file, line 3: cause." */
  describe(cause: string): string {
    return `${this.file}, line ${this.number}: ${cause}.`;
  }

  error(cause: string): FockspaceError {
    return new FockspaceError('PARSE_ERROR', this.describe(cause));
  }

  words(): string[] {
    return this.text.match(WORD) ?? [];
  }

  /** The whole line as exactly `count` numbers. */
  reals(count: number, what: string): number[] {
    const values = this.words().map((word) => this.real(word, what));
    if (values.length === count) return values;
    throw this.error(`expected ${count} numbers for ${what} but found ${values.length}`);
  }

  real(word: string, what: string): number {
    return parseReal(word) ?? this.refuse('a finite number', word, what);
  }

  integer(word: string, what: string, min = -Infinity): number {
    const value = parseInteger(word);
    if (value !== undefined && value >= min) return value;
    return this.refuse(min > -Infinity ? `an integer of at least ${min}` : 'an integer', word, what);
  }

  complex(word: string, what: string): Complex {
    return parseComplex(word) ?? this.refuse('a number or (re,im)', word, what);
  }

  logical(word: string, what: string): boolean {
    return parseLogical(word) ?? this.refuse('T or F', word, what);
  }

  private refuse(expected: string, word: string, what: string): never {
    let hint = '';
    if (/\*\*/.test(word)) hint = '. The program that wrote it had too narrow a column';
    else if (/^[^(]*\d[,;]/.test(word)) hint = '. Write a decimal point, and blanks between columns';
    throw this.error(`expected ${expected} for ${what} but found ${describeValue(word)}${hint}`);
  }
}

/** Reads a text from top to bottom, past blank lines and comments. Lines end in LF, CRLF or CR. */
export class TextReader {
  readonly #lines = /([^\r\n]*)(?:\r{0,2}\n|\r|$)/y;
  #line: Line;
  #linesRead = 0;
  /** What is left of the present line, last word first. */
  #words: string[] = [];

  /** A comment runs from a match of `comment` to the end of its line. */
  constructor(
    private readonly text: string,
    readonly file: string,
    private readonly comment = /[#!]/,
  ) {
    this.#line = new Line(file, 1, '');
  }

  static async open(file: string | URL, comment?: RegExp): Promise<TextReader> {
    return new TextReader(await readText(file), requirePath(file, 'the file'), comment);
  }

  /** The next line that is not empty, or undefined at the end. The rest of the present one is skipped. */
  nextLine(): Line | undefined {
    this.#words = [];
    while (this.#lines.lastIndex < this.text.length) {
      const whole = this.#lines.exec(this.text)?.[1] ?? '';
      const end = whole.search(this.comment);
      const text = (end < 0 ? whole : whole.slice(0, end)).trim();
      this.#linesRead++;
      if (text !== '') return (this.#line = new Line(this.file, this.#linesRead, text));
    }
    return undefined;
  }

  /** The next line, which must exist. */
  line(what: string): Line {
    const line = this.nextLine();
    if (line) return line;
    throw this.error(`the file ends before ${what}`);
  }

  *[Symbol.iterator](): IterableIterator<Line> {
    for (let line = this.nextLine(); line; line = this.nextLine()) yield line;
  }

  real(what: string): number {
    const word = this.word(what);
    return this.#line.real(word, what);
  }

  integer(what: string, min?: number): number {
    const word = this.word(what);
    return this.#line.integer(word, what, min);
  }

  complex(what: string): Complex {
    const word = this.word(what);
    return this.#line.complex(word, what);
  }

  logical(what: string): boolean {
    const word = this.word(what);
    return this.#line.logical(word, what);
  }

  /** Throws unless all has been read. */
  requireEnd(expected: string): void {
    if (this.#words.length > 0 || this.nextLine()) throw this.error(`the file goes on after ${expected}`);
  }

  /** An error at the line that was read last. */
  error(cause: string): FockspaceError {
    return this.#line.error(cause);
  }

  private word(what: string): string {
    if (this.#words.length === 0) this.#words = this.line(what).words().reverse();
    return this.#words.pop() as string;
  }
}

/** `count` values. The list grows as they are read, so a wrong count in a file allocates nothing. */
export function repeated<T>(count: number, read: (position: number) => T): T[] {
  const values: T[] = [];
  while (values.length < count) values.push(read(values.length));
  return values;
}
