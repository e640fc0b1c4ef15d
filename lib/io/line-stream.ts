// Lines of numbers from a file of any size, through one small buffer. The rules are those of TextReader: blank
// lines are skipped, and # and ! open comments. A loop over many lines stays free of promises by
//   if (!stream.next()) await stream.advance('what is expected');
import { ByteCursor } from './byte-cursor';
import { parseReal } from './fortran-values';
import { Line } from './text-reader';
import type { FockspaceError } from '../runtime/errors';
import { type ByteSource, openBytes } from './byte-source';
import type { Work } from './work';

const BUFFER_BYTES = 1 << 18;
const [LF, CR, BLANK, LOWER_A, LOWER_Z] = Buffer.from('\n\r az');

export class LineStream {
  /** The first `count` entries are the words of the present line; NaN stands for one that is no number. */
  readonly values = new Float64Array(BUFFER_BYTES / 2);
  count = 0;
  private readonly bytes = Buffer.allocUnsafe(BUFFER_BYTES);
  private filled = 0;
  /** Over the whole lines in the buffer. */
  private cursor = new ByteCursor(Buffer.alloc(0));
  private lineStart = 0;
  private linesRead = 0;
  private lineNumber = 1;
  private lastLineIsOpen = false;

  private constructor(
    readonly file: string,
    private readonly source: ByteSource,
    private readonly work: Work,
  ) {}

  /** Opens the file for as long as `use` runs. */
  static async read<T>(file: string, work: Work, use: (stream: LineStream) => Promise<T>): Promise<T> {
    const source = await openBytes(file);
    try {
      return await use(new LineStream(file, source, work));
    } finally {
      await source.close();
    }
  }

  /** Moves to the next line that has words, or to the very next with `any`. False if the buffer has none. */
  next(any = false): boolean {
    while (!this.cursor.isAtEnd) {
      this.scanLine();
      if (this.count > 0 || any) {
        this.lineNumber = this.linesRead;
        return true;
      }
    }
    return false;
  }

  /** As `next`, but false only at the end of the file. */
  async hasNext(any = false): Promise<boolean> {
    while (!this.next(any)) if (!(await this.refill())) return false;
    return true;
  }

  /** Moves to the next line, which must exist. */
  async advance(what: string, any = false): Promise<void> {
    if (!(await this.hasNext(any))) throw this.error(`the file ends before ${what}`);
  }

  async nextLine(what: string): Promise<Line> {
    await this.advance(what);
    return this.line();
  }

  /** The present line with its comment. */
  wholeText(): string {
    return this.bytes.toString('utf8', this.lineStart, this.cursor.position).trim();
  }

  line(): Line {
    return new Line(this.file, this.lineNumber, this.wholeText().split(/[#!]/, 1)[0].trim());
  }

  error(cause: string): FockspaceError {
    return new Line(this.file, this.lineNumber, '').error(cause);
  }

  /** Whether the line has `count` words, all numbers but for the first `skipped`. */
  holds(count: number, skipped = 0): boolean {
    if (this.count !== count) return false;
    for (let k = skipped; k < count; k++) if (Number.isNaN(this.values[k])) return false;
    return true;
  }

  /** Throws unless the line is `count` numbers. */
  requireReals(count: number, what: string): void {
    if (!this.holds(count)) this.line().reals(count, what);
  }

  /** Throws at `header` unless the file is long enough for the `numbers` that it announces. */
  requireLength(numbers: number, header: Line, announced: string): void {
    if (2 * numbers - 1 <= this.source.size) return;
    const cause = `${announced} cannot fit in the file's ${this.source.size} bytes`;
    throw header.error(`${cause}. It is cut short, or a count is wrong`);
  }

  /** Throws unless all has been read, and the last number is as long as its neighbour of 10 decimals. */
  async requireEnd(expected: string): Promise<void> {
    if (this.lastLineIsOpen && /\.\d{10}\s+-?\d+(?:\.\d{0,9})?$/.test(this.wholeText().slice(-64))) {
      throw this.error('the file ends in the middle of a number');
    }
    if (await this.hasNext()) throw this.error(`the file goes on after ${expected}`);
  }

  private scanLine(): void {
    const { bytes, cursor, values } = this;
    this.lineStart = cursor.position;
    let count = 0;
    let isPlain = true;
    while (isPlain && cursor.skipBlanks()) {
      const value = (values[count++] = cursor.plainNumber());
      if (!Number.isNaN(value)) continue;
      // A word in lower case, as "orbital" is before each band, need not become a string either.
      while (bytes[cursor.position] >= LOWER_A && bytes[cursor.position] <= LOWER_Z) cursor.position++;
      isPlain = bytes[cursor.position] === BLANK;
    }
    cursor.skipText();
    cursor.skipLineEnd();
    this.linesRead++;
    this.count = count;
    if (isPlain) return;
    const words = this.line().words();
    words.forEach((word, k) => (values[k] = parseReal(word) ?? NaN));
    this.count = words.length;
  }

  private async refill(): Promise<boolean> {
    await this.work.rest();
    const { bytes } = this;
    const kept = bytes.copy(bytes, 0, this.cursor.position, this.filled);
    if (kept === bytes.length) {
      throw new Line(this.file, this.linesRead + 1, '').error(`the line is longer than ${kept} bytes`);
    }
    this.filled = kept + (await this.source.read(bytes, kept));
    if (this.filled === kept && kept > 0) {
      this.lastLineIsOpen = bytes[kept - 1] !== CR;
      bytes[this.filled++] = LF;
    }
    // Where lines end in CR, one at the very end may yet be followed by LF.
    const part = bytes.subarray(0, this.filled);
    const end = part.lastIndexOf(LF) + 1 || part.subarray(0, -2).lastIndexOf(CR) + 1;
    this.cursor = new ByteCursor(part.subarray(0, end));
    this.lineStart = 0;
    return this.filled > 0;
  }
}
