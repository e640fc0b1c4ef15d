// Columns of fixed-point numbers, written whole or not at all, without ever holding the text.
import * as fs from 'node:fs/promises';
import { replaceFile } from '../../io/write-whole';
import { FockspaceError } from '../../runtime/errors';
import type { Work } from '../../io/work';

const FLUSH_BYTES = 1 << 18;
const [BLANK, MINUS, POINT, ZERO, LF] = Buffer.from(' -.0\n');

export class ColumnWriter {
  private bytes = Buffer.allocUnsafe(2 * FLUSH_BYTES);
  private length = 0;

  private constructor(
    private readonly handle: fs.FileHandle,
    private readonly work: Work,
  ) {}

  static write(file: string, work: Work, fill: (writer: ColumnWriter) => Promise<void>): Promise<void> {
    return replaceFile(file, async (draft) => {
      const handle = await fs.open(draft, 'w');
      try {
        const writer = new ColumnWriter(handle, work);
        await fill(writer);
        await writer.flush(0);
      } finally {
        await handle.close();
      }
    });
  }

  /** Ends the line, after some ASCII text. */
  line(text = ''): void {
    if (text !== '') this.append(text);
    this.reserve(1);
    this.bytes[this.length++] = LF;
  }

  /** As Fortran's Fw.d, but a number too wide for its column moves the rest. */
  number(value: number, width: number, decimals: number): void {
    if (decimals !== 10 || width < 15 || !(Math.abs(value) < 99)) {
      if (!Number.isFinite(value)) {
        throw new FockspaceError(
          'NOT_FINITE',
          'A result overflows. Check TRANSFORM and the numbers in LOCPROJ.',
        );
      }
      return this.append(` ${value.toFixed(decimals)}`.padStart(width));
    }
    // Nearly all numbers are small and have ten decimals; toFixed would take most of the run.
    this.reserve(width);
    const { bytes, length } = this;
    const scaled = Math.round(Math.abs(value) * 1e10);
    let high = Math.floor(scaled / 1e5) | 0;
    let low = (scaled - high * 1e5) | 0;
    let at = (this.length += width);
    for (let k = 0; k < 5; k++, low = (low / 10) | 0) bytes[--at] = ZERO + (low % 10);
    for (let k = 0; k < 5; k++, high = (high / 10) | 0) bytes[--at] = ZERO + (high % 10);
    bytes[--at] = POINT;
    do bytes[--at] = ZERO + (high % 10);
    while ((high = (high / 10) | 0) > 0);
    if (value < 0) bytes[--at] = MINUS;
    while (at > length) bytes[--at] = BLANK;
  }

  /** Writes what has gathered, if that is at least `least` bytes. */
  async flush(least = FLUSH_BYTES): Promise<void> {
    if (this.length < least) return;
    await this.handle.writeFile(this.bytes.subarray(0, this.length));
    this.length = 0;
    await this.work.step('writing');
  }

  private append(text: string): void {
    this.reserve(text.length);
    this.length += this.bytes.write(text, this.length, 'latin1');
  }

  private reserve(count: number): void {
    const needed = this.length + count;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * needed);
  }
}
