// Feeds a TextReader with a file of any size, a buffer of whole lines at a time. Each line is reached by `advance`
// or `readLine`. A loop over many lines stays free of promises by
//   if (!stream.hasValue()) await stream.advance('what is expected');
import { type ByteSource, openBytes } from './byte-source';
import { Line, TextReader } from './text-reader';
import type { Work } from './work';

const BUFFER_BYTES = 1 << 18;
const [LF, CR] = Buffer.from('\n\r');

/** Without the methods that would take the end of the buffer for that of the file. */
export type TextStream = Omit<
  StreamedReader,
  'line' | 'nextLine' | 'mark' | 'requireRoom' | 'requireEnd' | typeof Symbol.iterator
>;

/** Opens the file for as long as `use` runs. */
export async function streamText<T>(
  file: string,
  work: Work,
  use: (stream: TextStream) => Promise<T>,
): Promise<T> {
  const source = await openBytes(file);
  try {
    return await use(new StreamedReader(file, source, work));
  } finally {
    await source.close();
  }
}

class StreamedReader extends TextReader {
  readonly #bytes = Buffer.allocUnsafe(BUFFER_BYTES);
  #filled = 0;
  #lastLineIsOpen = false;

  constructor(
    file: string,
    private readonly source: ByteSource,
    private readonly work: Work,
  ) {
    super('', file);
  }

  /** As `hasValue`, but false only at the end of the file. */
  async hasMore(): Promise<boolean> {
    while (!this.hasValue()) if (!(await this.refill())) return false;
    return true;
  }

  /** Moves to the next value, which must exist. */
  async advance(what: string): Promise<void> {
    if (!(await this.hasMore())) throw this.error(`the file ends before ${what}`);
  }

  /** The line of the next value. */
  async readLine(what: string): Promise<Line> {
    await this.advance(what);
    return this.presentLine();
  }

  /** The very next line with its comment, even if it is blank. */
  async readRawLine(what: string): Promise<string> {
    while (!this.enterNextLine())
      if (!(await this.refill())) throw this.error(`the file ends before ${what}`);
    this.presentLine();
    return this.rawText().trim();
  }

  /** Throws at `header` unless the file is long enough for the `numbers` that it announces. */
  requireLength(numbers: number, header: Line, announced: string): void {
    if (2 * numbers - 1 <= this.source.size) return;
    const cause = `${announced} cannot fit in the file's ${this.source.size} bytes`;
    throw header.error(`${cause}. It is cut short, or a count is wrong`);
  }

  /** Throws unless all has been read, and the last number is as long as its neighbour of 10 decimals. */
  async finish(expected: string): Promise<void> {
    if (this.#lastLineIsOpen && /\.\d{10}\s+-?\d+(?:\.\d{0,9})?$/.test(this.rawText().trim().slice(-64))) {
      throw this.error('the file ends in the middle of a number');
    }
    if (await this.hasMore()) throw this.error(`the file goes on after ${expected}`);
  }

  /** Keeps the unfinished line, and reads on. False at the end of the file. */
  private async refill(): Promise<boolean> {
    await this.work.rest();
    const { cursor } = this;
    const bytes = this.#bytes;
    const kept = bytes.copy(bytes, 0, cursor.bytes.length, this.#filled);
    if (kept === bytes.length) {
      throw new Line(this.file, cursor.lineNumber, '').error(`the line is longer than ${kept} bytes`);
    }
    this.#filled = kept + (await this.source.read(bytes, kept));
    if (this.#filled === kept && kept > 0) {
      this.#lastLineIsOpen = bytes[kept - 1] !== CR;
      bytes[this.#filled++] = LF;
    }
    // Where lines end in CR, one at the very end may yet be followed by LF.
    const part = bytes.subarray(0, this.#filled);
    const end = part.lastIndexOf(LF) + 1 || part.subarray(0, -2).lastIndexOf(CR) + 1;
    cursor.bytes = part.subarray(0, end);
    cursor.position = 0;
    return this.#filled > 0;
  }
}
