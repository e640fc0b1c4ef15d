// What precedes the elements of H(R). After a title, the layouts differ in their counts:
//   seed_hr.dat    functions, R vectors, degeneracies
//   seed_tb.dat    three lattice vectors, and then the same
//   WannierTools   lines of elements, functions; perhaps R vectors, and perhaps their degeneracies
import { parseInteger, parseReal } from '../../../io/fortran-values';
import { type Line, repeated, type TextReader } from '../../../io/text-reader';
import { warn } from '../../../runtime/warnings';
import type { Conversion } from '../conversion';

export interface HrHeader {
  /** Whether each R stands on a line of its own, above its elements, as in seed_tb.dat. */
  readonly isTb: boolean;
  /** The number of Wannier functions. */
  readonly size: number;
  /** The number of R vectors. */
  readonly count?: number;
  readonly degeneracies?: readonly number[];
  /** The number of lines of elements, in the sparse layout. */
  readonly elements?: number;
}

/** A line of positive integers. */
interface CountLine {
  readonly line: Line;
  readonly values: number[];
}

export const NUMBERS_IN_ELEMENT = 7;

/** Leaves the reader before the first element. */
export async function readHrHeader(conversion: Conversion, reader: TextReader): Promise<HrHeader> {
  const isTb = skipOpening(reader);
  const lines = await readCountLines(conversion, reader, isTb);
  const numbers = lines.flatMap(({ values }) => values);
  const header = (isTb ? undefined : sparseHeader(lines, numbers)) ?? usualHeader(lines, numbers, isTb);
  reader.requireRoom(header.size, `${header.size} Wannier functions`);
  return header;
}

/** Passes over the title, which may be blank, a comment or missing. Gives whether a lattice follows it. */
function skipOpening(reader: TextReader): boolean {
  if (skipLattice(reader)) return true;
  const rewind = reader.mark();
  const first = reader.line('the number of Wannier functions');
  if (/^Real-space Hamiltonian in Wannier Gauge/i.test(first.text)) {
    throw first.error("this is OpenMX's .HWR layout, which is not read. Convert it to that of seed_hr.dat");
  }
  if (parseReal(first.text) === undefined) return skipLattice(reader);
  rewind();
  return false;
}

function skipLattice(reader: TextReader): boolean {
  const rewind = reader.mark();
  const rows = repeated(3, () => reader.nextLine()?.words() ?? []);
  if (rows.every((row) => row.length === 3 && row.every((word) => parseReal(word) !== undefined)))
    return true;
  rewind();
  return false;
}

async function readCountLines({ pace }: Conversion, reader: TextReader, isTb: boolean): Promise<CountLine[]> {
  const lines: CountLine[] = [];
  const counts: number[] = [];
  const names = ['the number of Wannier functions', 'the number of R vectors'];
  for (;;) {
    const rewind = reader.mark();
    const what = (k: number): string => names[counts.length + k] ?? 'a degeneracy';
    const line = reader.line(names[counts.length] ?? 'the elements of H(R)');
    const words = line.words();
    const isFull = counts.length >= 2 + counts[1];
    if (counts.length >= 2 && opensElements(words, isFull, isTb)) {
      rewind();
      return lines;
    }
    const values = words.map((word, k) => line.integer(word, what(k), 1));
    lines.push({ line, values });
    for (const value of values) counts.push(value);
    if (pace.isDue) await pace.rest('reading', 0);
  }
}

/** `isFull` says that there are as many degeneracies as the usual layout needs. */
function opensElements(words: string[], isFull: boolean, isTb: boolean): boolean {
  if (isFull && words.length === (isTb ? 3 : NUMBERS_IN_ELEMENT)) return true;
  const couldBeDegeneracies = words.every((word) => (parseInteger(word) ?? 0) >= 1);
  if (couldBeDegeneracies) return false;
  // Otherwise it is a damaged line of degeneracies, unless an element may come here.
  return isFull || words.some((word) => /^-|^0$|\./.test(word));
}

/** Undefined unless the counts are those of WannierTools, each on a line of its own. */
function sparseHeader(lines: CountLine[], numbers: number[]): HrHeader | undefined {
  if (lines.slice(0, 3).some(({ values }) => values.length > 1)) return undefined;
  const [elements, size, count] = numbers;
  const fitsUsual = numbers.length === 2 + numbers[1] && lines.length === numbers.length;
  if (fitsUsual) return undefined;
  if (numbers.length <= 3) return { isTb: false, elements, size, count };
  if (numbers.length !== 3 + count) return undefined;
  return { isTb: false, elements, size, count, degeneracies: numbers.slice(3) };
}

function usualHeader(lines: CountLine[], numbers: number[], isTb: boolean): HrHeader {
  const [size, count] = numbers;
  const listed = numbers.slice(2);
  if (listed.length < count) {
    const { line } = lines[lines[0].values.length > 1 ? 0 : 1];
    const cause = `${count} R vectors need as many degeneracies, each at least 1, but ${listed.length} follow`;
    throw line.error(`${cause}. The file is truncated, or a count in its header is wrong`);
  }
  if (listed.length > count) {
    const { line } = lines[lines.length - 1];
    const cause = `there are more degeneracies than the ${count} R vectors`;
    if (listed.some((degeneracy) => degeneracy !== listed[0])) throw line.error(cause);
    warn('IGNORED_INPUT', line.describe(`${cause}. All are equal, so the others are passed over`));
  }
  return { isTb, size, count, degeneracies: listed.slice(0, count) };
}
