// The elements of H(R): lines `R1 R2 R3 i j re im`, or in seed_tb.dat `R1 R2 R3` above lines `i j re im`.
// Each names its place, so they may come in any order, and zeros may be left out.
import { type Column, cutColumns } from '../../../io/fixed-columns';
import { repeated, type TextReader } from '../../../io/text-reader';
import { requireEnergy } from '../blocks';
import type { Conversion } from '../conversion';
import { HoppingTable, requireCell, requireOrbital } from './hoppings';
import { type HrHeader, NUMBERS_IN_ELEMENT } from './hr-header';

const ELEMENT = 'a line R1 R2 R3 i j re im';
const TB_LINE = 'a line R1 R2 R3, or i j re im';
const LINES_IN_SLICE = 4096;

/** Wannier90's (5I5, 2F12.6). */
const COLUMNS: Column[] = [
  ...repeated(5, () => ({ width: 5 })),
  ...repeated(2, () => ({ width: 12, decimals: 6 })),
];

/** An element of the position operator has three complex components in place of one. */
const MORE_NUMBERS_IN_POSITION = 4;

export class ElementList {
  /** H(R), not yet divided by the degeneracies. */
  readonly table: HoppingTable;
  /** The number of elements that were listed. */
  length = 0;
  /** The highest Wannier function that they name, from 1. */
  highestOrbital = 0;
  listsZeros = false;
  /** Whether the elements of some R are parted by those of another. */
  isScattered = false;
  /** [R][i][j]. */
  #isListed = new Uint8Array(0);
  readonly #row = new Float64Array(NUMBERS_IN_ELEMENT);
  readonly #cell = new Float64Array(3).fill(NaN);
  /** The position of `#cell` in the table. */
  #r = -1;

  private constructor(
    conversion: Conversion,
    private readonly reader: TextReader,
    private readonly header: HrHeader,
  ) {
    this.table = new HoppingTable(conversion, reader.file, header.size, header.degeneracies?.length ?? 1);
  }

  static async read(conversion: Conversion, reader: TextReader, header: HrHeader): Promise<ElementList> {
    const { pace } = conversion;
    const list = new ElementList(conversion, reader, header);
    while (list.readSlice()) if (pace.isDue) await pace.rest('reading', list.table.count);
    return list;
  }

  /** Whether each listed R has all its elements. */
  get isDense(): boolean {
    return this.length === this.table.count * this.table.size ** 2;
  }

  /** Whether nothing is left out before the last line, by rows or by columns, as in a file that is cut short. */
  get hasNoGaps(): boolean {
    const { size, count } = this.table;
    const start = (count - 1) * size ** 2;
    const last = this.#isListed.subarray(start, start + size ** 2);
    const inLast = this.length - start;
    const transposed = (n: number): number => (n % size) * size + Math.floor(n / size);
    if (inLast < 0) return false;
    const opening = last.subarray(0, inLast);
    const isOpening = opening.every(Boolean) || opening.every((_, n) => last[transposed(n)]);
    return isOpening && !this.#isListed.subarray(0, start).includes(0);
  }

  /** False once H has ended. */
  private readSlice(): boolean {
    for (let n = 0; n < LINES_IN_SLICE; n++) {
      if (!this.reader.hasValue()) return false;
      if (!this.header.isTb) this.readElement();
      else if (!this.readTbLine()) return false;
    }
    return true;
  }

  private readElement(): void {
    const row = this.#row;
    const cell = this.#cell;
    const count = this.reader.rowOfAnyLength(row, ELEMENT);
    if (count !== NUMBERS_IN_ELEMENT) this.readTouching(count);
    if (row[0] !== cell[0] || row[1] !== cell[1] || row[2] !== cell[2]) this.enterCell();
    this.store(row[3], row[4], row[5], row[6]);
  }

  private readTouching(count: number): void {
    const line = this.reader.presentLine();
    if (count === NUMBERS_IN_ELEMENT + MORE_NUMBERS_IN_POSITION) {
      throw line.error('this is the layout of seed_r.dat, the position operator. Give seed_hr.dat');
    }
    const fields = cutColumns(line.words(), COLUMNS);
    if (!fields) throw line.error(`expected ${NUMBERS_IN_ELEMENT} numbers for ${ELEMENT} but found ${count}`);
    this.#row.set(fields.map((field) => line.real(field, ELEMENT)));
  }

  /** False at the position operator, which follows H. */
  private readTbLine(): boolean {
    const row = this.#row;
    const count = this.reader.rowOfAnyLength(row, TB_LINE);
    if (count === 3) this.enterCell();
    else if (count === 4 && this.#r >= 0) this.store(row[0], row[1], row[2], row[3]);
    else if (count === 4 + MORE_NUMBERS_IN_POSITION && this.length > 0) return false;
    else throw this.reader.error(`expected ${TB_LINE} but found ${count} numbers`);
    return true;
  }

  /** Takes R from the start of the row. */
  private enterCell(): void {
    const { reader, table, header } = this;
    const cell = this.#cell;
    for (let axis = 0; axis < 3; axis++) cell[axis] = requireCell(reader, this.#row[axis]);
    this.#r = table.add(cell[0], cell[1], cell[2], reader.lineNumber);
    if (table.count > (header.count ?? Infinity)) {
      throw reader.error(`the file goes on after the ${header.count} R vectors of its header`);
    }
    if (2 * this.#isListed.length < table.values.length) {
      const longer = new Uint8Array(table.values.length / 2);
      longer.set(this.#isListed);
      this.#isListed = longer;
    }
  }

  private store(row: number, column: number, re: number, im: number): void {
    const { reader, table } = this;
    const { size, values } = table;
    const r = this.#r;
    const at = (r * size + requireOrbital(reader, row, size)) * size + requireOrbital(reader, column, size);
    if (this.#isListed[at]) {
      const cause = `${table.nameOf(r)} was already listed on line ${table.lineOf(r).number}`;
      throw reader.error(`${cause}, and its element ${row} ${column} comes here for the second time`);
    }
    this.#isListed[at] = 1;
    values[2 * at] = requireEnergy(reader, re);
    values[2 * at + 1] = requireEnergy(reader, im);
    this.length++;
    this.highestOrbital = Math.max(this.highestOrbital, row, column);
    if (re === 0 && im === 0) this.listsZeros = true;
    if (r < table.count - 1) this.isScattered = true;
  }
}
