// The JSON that opens a .ctrl or .pg file.
import { Line } from '../../../io/text-reader';
import { describeValue } from '../../../runtime/validate';
import type { TextStream } from '../../../io/text-stream';

const MOST_CHARACTERS = 1 << 22;

/** An object of the header. An error names the first line that has the key. */
export class JsonHeader {
  private constructor(
    private readonly file: string,
    private readonly lines: readonly string[],
    private readonly object: unknown,
  ) {}

  static async read(stream: TextStream): Promise<JsonHeader> {
    const lines: string[] = [];
    for (let length = 0; ;) {
      const text = await stream.readRawLine('the line #END OF HEADER');
      if (/^#\s*END/i.test(text)) break;
      if ((length += text.length + 16) > MOST_CHARACTERS)
        throw stream.error('expected #END OF HEADER by now');
      lines.push(text.startsWith('#') ? '' : text.replaceAll(/\s/g, ' '));
    }
    const json = lines.join('\n');
    try {
      return new JsonHeader(stream.file, lines, JSON.parse(json));
    } catch (error) {
      const position = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? 0);
      const line = new Line(stream.file, json.slice(0, position).split('\n').length, '');
      throw line.error('the header from here on is not JSON. Run plovasp again');
    }
  }

  lineOf(key: string): Line {
    return new Line(
      this.file,
      Math.max(this.lines.findIndex((text) => text.includes(`"${key}"`)) + 1, 1),
      '',
    );
  }

  /** The value of `key`, if `accepts` does. */
  get<T>(key: string, expected: string, accepts: (value: T) => boolean): T {
    const value = (this.object as Record<string, T> | null)?.[key] as T;
    if (accepts(value)) return value;
    const found = value === undefined ? 'none' : describeValue(value);
    throw this.lineOf(key).error(`expected ${expected} for "${key}" in the header but found ${found}`);
  }

  integer(key: string, min: number, max = Infinity): number {
    const expected = max < Infinity ? `an integer from ${min} to ${max}` : `an integer of at least ${min}`;
    return this.get<number>(key, expected, (n) => Number.isSafeInteger(n) && n >= min && n <= max);
  }

  objects(key: string): JsonHeader[] {
    const list = this.get<unknown[]>(key, 'a list', Array.isArray);
    return list.map((object) => new JsonHeader(this.file, this.lines, object));
  }
}

/** Whether `value` is a list whose entries all pass `accepts`, and of that length if one is given. */
export function isListOf<T>(value: T[], accepts: (entry: T) => boolean, length?: number): boolean {
  return (
    Array.isArray(value) && value.length === (length ?? Math.max(value.length, 1)) && value.every(accepts)
  );
}
