// The one reader of text formats: by lines, or value by value across lines. Each error names file and line.
// It holds the whole text, unless text-stream.ts feeds it piece by piece.
import type { Complex } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { describeValue } from '../runtime/validate';
import { ByteCursor } from './byte-cursor';
import { splitTouching } from './fixed-columns';
import { parseComplex, parseInteger, parseLogical, parseReal } from './fortran-values';
import { requirePath } from './paths';
import { readUtf8 } from './read-text';

// Blanks within the brackets of a complex number do not split it.
const WORD = /\([^()]*\)|\S+/g;
const LONGEST_LINE = 2 ** 24;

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

  /** The numbers that open the line, up to the first other word. */
  leadingReals(): number[] {
    const values = this.words().map(parseReal);
    const end = values.indexOf(undefined);
    return (end < 0 ? values : values.slice(0, end)) as number[];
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

/**
 * Reads a text from top to bottom, past blank lines and comments. Lines end in LF, CRLF or CR.
 * For the bulk of a large file, `real`, `integer` and `row` are some ten times as fast as a `Line`.
 */
export class TextReader {
  protected readonly cursor: ByteCursor;
  #separators = '';
  #splitsTouching = false;
  /** Whether the cursor is in a line of which something has been read. */
  #isInLine = false;
  #lineStart = 0;
  /** The line that was read last. */
  #lineNumber = 1;
  /** How many plain numbers and labels open the present line and have been read. */
  #taken = 0;
  /** Once a line holds anything else: what is left of it, last word first. */
  #words: string[] = [];

  /** A comment runs from a match of `comment` to the end of its line. A Buffer holds UTF-8. */
  constructor(
    text: string | Buffer,
    readonly file: string,
    private readonly comment = /[#!]/,
  ) {
    this.cursor = new ByteCursor(typeof text === 'string' ? Buffer.from(text) : text);
  }

  static async open(file: string | URL, comment?: RegExp): Promise<TextReader> {
    return new TextReader(await readUtf8(file), requirePath(file, 'the file'), comment);
  }

  /** The number of the line that was read last. */
  get lineNumber(): number {
    return this.#lineNumber;
  }

  /** From here on, each of these ASCII characters counts as a blank. */
  ignore(characters: string): void {
    this.#separators += characters;
    for (const character of characters) this.cursor.addBlank(character);
  }

  /** From here on, values that touch, as in 0.25-10.75, are read one by one. */
  splitTouching(): void {
    this.#splitsTouching = true;
  }

  /** Gives a function that brings the reader back to this place. */
  mark(): () => void {
    const { cursor } = this;
    const { position, lineNumber } = cursor;
    const state = [this.#isInLine, this.#lineStart, this.#lineNumber, this.#taken] as const;
    const words = [...this.#words];
    return () => {
      Object.assign(cursor, { position, lineNumber });
      [this.#isInLine, this.#lineStart, this.#lineNumber, this.#taken] = state;
      this.#words = [...words];
    };
  }

  /** The next line that is not empty, or undefined at the end. The rest of the present one is skipped. */
  nextLine(): Line | undefined {
    while (this.enterNextLine()) {
      const text = this.wholeLine();
      if (text === '') continue;
      this.#lineNumber = this.cursor.lineNumber;
      return new Line(this.file, this.#lineNumber, text);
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
    const value = this.plainNumber(what);
    return Number.isNaN(value) ? this.here().real(this.#words.pop() as string, what) : value;
  }

  integer(what: string, min = -Infinity): number {
    const value = this.plainNumber(what);
    if (Number.isSafeInteger(value) && value >= min) return value;
    return this.here().integer(Number.isNaN(value) ? (this.#words.pop() as string) : `${value}`, what, min);
  }

  complex(what: string): Complex {
    const re = this.plainNumber(what);
    return Number.isNaN(re) ? this.here().complex(this.#words.pop() as string, what) : { re, im: 0 };
  }

  logical(what: string): boolean {
    const value = this.plainNumber(what);
    return this.here().logical(Number.isNaN(value) ? (this.#words.pop() as string) : `${value}`, what);
  }

  /** Passes over one value of any kind. */
  skip(what: string): void {
    if (Number.isNaN(this.plainNumber(what))) this.#words.pop();
  }

  /** Fills `values` from the rest of the present line, or else the next one, which must hold just as many. */
  row(values: Float64Array, what: string): void {
    const count = this.rowOfAnyLength(values, what);
    if (count === values.length) return;
    throw this.error(`expected ${values.length} numbers for ${what} but found ${count}`);
  }

  /** As `row`, but gives the number of values in the line. Those that do not fit are dropped. */
  rowOfAnyLength(values: Float64Array, what: string): number {
    const count = this.plainNumbers(values, 0);
    return count > 0 && this.cursor.isAtLineFeed ? count : this.restOfRow(values, count, what);
  }

  /** The whole of the line that the reader is in. Its rest is skipped. */
  presentLine(): Line {
    this.#words = [];
    this.#lineNumber = this.cursor.lineNumber;
    return new Line(this.file, this.#lineNumber, this.wholeLine());
  }

  /** The line that the reader is in, with its comment. Moves to its end. */
  rawText(): string {
    const { cursor } = this;
    cursor.skipText();
    if (cursor.position - this.#lineStart > LONGEST_LINE) {
      const cause = `a line that holds more than plain numbers must have at most ${LONGEST_LINE} bytes. Break it up`;
      throw new Line(this.file, cursor.lineNumber, '').error(cause);
    }
    return cursor.bytes.toString('utf8', this.#lineStart, cursor.position);
  }

  /** After `hasValue`, passes over a word in small letters, without making a string. False if there is none. */
  skipLabel(): boolean {
    if (this.#words.length > 0 || !this.cursor.skipLabel()) return false;
    this.#taken++;
    return true;
  }

  /** Moves to the next value, in this line or a later one. False if there is none. */
  hasValue(): boolean {
    while (!this.lineGoesOn()) if (!this.enterNextLine()) return false;
    this.#lineNumber = this.cursor.lineNumber;
    return true;
  }

  /** Whether the present line holds more values. */
  lineGoesOn(): boolean {
    if (this.#words.length > 0) return true;
    if (!this.#isInLine || this.cursor.isAtLineFeed || !this.cursor.skipBlanks()) return false;
    return this.cursor.isAtValue || this.splitRest();
  }

  /** Throws if the rest of the file is too short for `count` values. Call it before allocating for them. */
  requireRoom(count: number, what: string): void {
    const { bytes, position } = this.cursor;
    const room = this.#words.length + Math.max(0, Math.ceil((bytes.length - position) / 2));
    if (count <= room) return;
    const sizes = `${what} would take ${count} numbers, but the rest of the file has room for at most ${room}`;
    throw this.error(`${sizes}. The file is truncated, or a count in its header is wrong`);
  }

  /** Throws unless all has been read. */
  requireEnd(expected: string): void {
    if (this.lineGoesOn() || this.nextLine()) throw this.error(`the file goes on after ${expected}`);
  }

  /** An error at the line that was read last. */
  error(cause: string): FockspaceError {
    return this.here().error(cause);
  }

  /** The place that was read last, for an error that shows later. */
  here(): Line {
    return new Line(this.file, this.#lineNumber, '');
  }

  protected enterNextLine(): boolean {
    const { cursor } = this;
    if (this.#isInLine) {
      cursor.skipText();
      cursor.skipLineEnd();
    }
    if (this.#words.length > 0) this.#words = [];
    this.#taken = 0;
    this.#lineStart = cursor.position;
    return (this.#isInLine = !cursor.isAtEnd);
  }

  /** The next value if it is a plain number. Otherwise NaN, and the value is the last of `#words`. */
  private plainNumber(what: string): number {
    const { cursor } = this;
    while (this.#words.length === 0) {
      if (this.#isInLine && cursor.skipBlanks()) {
        const value = cursor.plainNumber();
        if (Number.isNaN(value) && !this.splitRest()) continue;
        this.#taken++;
        this.#lineNumber = cursor.lineNumber;
        return value;
      }
      if (!this.enterNextLine()) throw this.error(`the file ends before ${what}`);
    }
    return NaN;
  }

  /** Fills `values` from `first` on with the plain numbers that come next in this line. Gives how many. */
  private plainNumbers(values: Float64Array, first: number): number {
    const { cursor } = this;
    if (!this.#isInLine || this.#words.length > 0) return 0;
    let end = first;
    while (end < values.length && cursor.skipBlanks()) {
      const value = cursor.plainNumber();
      if (Number.isNaN(value)) break;
      values[end++] = value;
    }
    this.#taken += end - first;
    return end - first;
  }

  /** Goes on with a row of which `count` values have been read. */
  private restOfRow(values: Float64Array, count: number, what: string): number {
    while (count === 0 || this.lineGoesOn()) {
      const value = this.real(what);
      if (count < values.length) values[count] = value;
      count++;
      count += this.plainNumbers(values, count);
    }
    return count;
  }

  /** Turns the rest of the line into words. Returns whether there are any. */
  private splitRest(): boolean {
    const words = (this.wholeLine().match(WORD) ?? []).slice(this.#taken);
    this.#words = (this.#splitsTouching ? words.flatMap(splitTouching) : words).reverse();
    return this.#words.length > 0;
  }

  /** The present line without its comment and outer blanks. Moves to its end. */
  private wholeLine(): string {
    const whole = this.rawText();
    const end = whole.search(this.comment);
    let text = end < 0 ? whole : whole.slice(0, end);
    for (const separator of this.#separators) text = text.replaceAll(separator, ' ');
    return text.trim();
  }
}

/** `count` values. The list grows as they are read, so a wrong count in a file allocates nothing. */
export function repeated<T>(count: number, read: (position: number) => T): T[] {
  const values: T[] = [];
  while (values.length < count) values.push(read(values.length));
  return values;
}
