// Reads the text of an expression piece by piece, and says where a fault is.
import { type ErrorCode, FockspaceError } from '../runtime/errors';
import { warn } from '../runtime/warnings';
import type { Index } from './indices';
import { codePointOf, INVISIBLE, spellingAdvice } from './typography';

/** What stands in the text, and in messages, for an interpolated value. */
export const PLACEHOLDER = '${…}';

const SPACE = /\s*/y;
const ESCAPES = new Map(Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }));
const CONTEXT = 30; // characters shown on either side of a fault

export class Scanner {
  private cursor = 0;
  /** By the kind of doubt: its first place, and what to say. */
  private readonly ambiguities = new Map<string, { at: number; problem: string }>();

  /** `values` holds the interpolated values by the position of their placeholder. */
  constructor(
    readonly text: string,
    private readonly values: ReadonlyMap<number, unknown> = new Map(),
  ) {
    this.moveTo(0);
  }

  /** Where the next piece starts. */
  get position(): number {
    return this.cursor;
  }

  get isAtEnd(): boolean {
    return this.cursor === this.text.length;
  }

  get isAtValue(): boolean {
    return this.values.has(this.cursor);
  }

  /** Matches a sticky pattern without moving. */
  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.cursor;
    return pattern.exec(this.text);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.moveTo(this.cursor + match[0].length);
    return match;
  }

  accept(literal: string): boolean {
    if (!this.text.startsWith(literal, this.cursor)) return false;
    this.moveTo(this.cursor + literal.length);
    return true;
  }

  expect(literal: string, expected = `'${literal}'`): void {
    if (!this.accept(literal)) throw this.unexpected(expected);
  }

  peekValue(): unknown {
    return this.values.get(this.cursor);
  }

  takeValue(): unknown {
    const value = this.peekValue();
    this.moveTo(this.cursor + PLACEHOLDER.length);
    return value;
  }

  /** A string in single or double quotes, with the escapes of JSON. */
  takeString(): Index | undefined {
    const { text } = this;
    const quote = text[this.cursor];
    if (quote !== "'" && quote !== '"') return undefined;
    let end = this.cursor + 1;
    for (let isEscaped = false; isEscaped || text[end] !== quote; end++) {
      if (end >= text.length) throw this.error('This string has no closing quote.');
      if (this.values.has(end)) throw this.error('A value cannot stand inside quotes: leave them out.', end);
      isEscaped = !isEscaped && text[end] === '\\';
    }
    const body = text.slice(this.cursor + 1, end);
    const hidden = INVISIBLE.exec(body)?.[0];
    if (hidden) {
      const problem = `This label holds the invisible character ${codePointOf(hidden)}, which was kept. Retype the label.`;
      this.noteAmbiguity(problem, this.cursor, 'invisible');
    }
    this.moveTo(end + 1);
    return body.replace(/\\(u[\da-fA-F]{4}|.)/gs, (_, escape: string) =>
      escape.length > 1
        ? String.fromCharCode(parseInt(escape.slice(1), 16))
        : (ESCAPES.get(escape) ?? escape),
    );
  }

  unexpected(expected: string): FockspaceError {
    const piece = this.peek(/\w{1,20}|./suy)?.[0];
    if (piece === undefined) return this.error(`Expected ${expected} but found the end of the text.`);
    if (this.isAtValue) return this.error(`Expected ${expected} but found a value.`);
    return this.error(`Expected ${expected} but found ${JSON.stringify(piece)}.${spellingAdvice(piece)}`);
  }

  /** Keeps the first doubt of each kind for `warnOfAmbiguities`. */
  noteAmbiguity(problem: string, at: number, kind = problem): void {
    if (!this.ambiguities.has(kind)) this.ambiguities.set(kind, { at, problem });
  }

  warnOfAmbiguities(): void {
    for (const { at, problem } of this.ambiguities.values())
      warn('AMBIGUOUS_INPUT', this.placed(problem, at));
  }

  error(problem: string, at = this.cursor, code: ErrorCode = 'PARSE_ERROR', cause?: unknown): FockspaceError {
    return new FockspaceError(code, this.placed(problem, at), cause === undefined ? undefined : { cause });
  }

  private placed(problem: string, at: number): string {
    const { text } = this;
    const lineStart = at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
    let line = 1;
    for (let k = 0; k < lineStart; k++) if (text[k] === '\n') line++;
    const place = `${text.includes('\n') ? `line ${line}, ` : ''}column ${at - lineStart + 1}`;
    const start = Math.max(lineStart, at - CONTEXT);
    const excerpt = text
      .slice(start, at + CONTEXT)
      .split('\n')[0]
      .replace(/\p{Cc}/gu, ' ');
    return `At ${place}: ${problem}\n  ${excerpt}\n  ${' '.repeat(at - start)}^`;
  }

  /** Gives the errors of `work` a place in the text. */
  at<T>(position: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof FockspaceError
        ? this.error(error.message, position, error.code, error.cause)
        : error;
    }
  }

  private moveTo(position: number): void {
    this.cursor = position;
    this.cursor += this.peek(SPACE)?.[0].length ?? 0;
  }
}
