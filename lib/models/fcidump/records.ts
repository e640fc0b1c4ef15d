// The lines of a FCIDUMP file after its header: a value and four indices, which count from 1.
import { Line, type TextReader } from '../../io/text-reader';
import type { Work } from '../../io/work';
import type { Complex } from '../../linalg/complex';

export type FourIndices = readonly [number, number, number, number];

export interface IntegralRecord {
  /** Counted from 0. The last two are −1 for a one-body integral, and all four for a constant. */
  readonly indices: FourIndices;
  readonly value: Complex;
  readonly line: number;
}

export interface Records {
  readonly file: string;
  /** Without the orbital energies, which are no part of H. */
  readonly list: readonly IntegralRecord[];
  /** How the complex values are written, if there are any: as (re,im), or as two columns. */
  readonly complexForm?: 'pairs' | 'columns';
}

/** An integral becomes up to 16 products, each of which is held in several forms on its way into an Expression. */
const BYTES_PER_RECORD = 4000;
const RECORDS_BETWEEN_RESTS = 4096;

export const isConstant = ({ indices }: IntegralRecord): boolean => indices[0] < 0;
export const isOneBody = ({ indices }: IntegralRecord): boolean => indices[0] >= 0 && indices[2] < 0;

export function lineOf({ file }: Records, { line }: IntegralRecord): Line {
  return new Line(file, line, '');
}

export async function readRecords(reader: TextReader, work: Work): Promise<Records> {
  const list: IntegralRecord[] = [];
  const rewind = reader.mark();
  const words = reader.line('its integrals').words();
  rewind();
  const isPair = words[0].startsWith('(');
  const columns = words.length === 6 && !isPair ? 5 : 4;
  let complexForm: Records['complexForm'] = isPair ? 'pairs' : columns === 5 ? 'columns' : undefined;
  while (reader.hasValue()) {
    const value = reader.complex('an integral');
    const rest: number[] = [];
    while (rest.length < 6 && reader.lineGoesOn()) rest.push(reader.real('an index'));
    if (rest.length !== columns) {
      throw reader.error(`expected ${columns === 5 ? 'two parts of a value' : 'a value'} and four indices`);
    }
    const [i, j, k, l] = rest.slice(-4);
    if (![i, j, k, l].every((index) => Number.isSafeInteger(index) && index >= 0)) {
      throw reader.error(`expected four whole indices from 0 on but found ${i} ${j} ${k} ${l}`);
    }
    if ((j > i && i === 0) || (k > 0 && j === 0) || k > 0 !== l > 0) {
      throw reader.error(`the indices ${i} ${j} ${k} ${l} are none of i j k l, i j 0 0, i 0 0 0 and 0 0 0 0`);
    }
    if (value.im !== 0) complexForm ??= 'pairs';
    if (i > 0 && j === 0) continue;
    list.push({
      indices: [i - 1, j - 1, k - 1, l - 1],
      value: columns === 5 ? { re: value.re, im: rest[0] } : value,
      line: reader.lineNumber,
    });
    if (list.length % RECORDS_BETWEEN_RESTS !== 0) continue;
    work.requireRoom(list.length * BYTES_PER_RECORD, `Reading ${reader.file}`);
    await work.rest();
  }
  return { file: reader.file, list, complexForm };
}
