// seed_hr.dat: a title, the counts of functions and of R vectors, the degeneracies, and lines `R1 R2 R3 i j re im`.
import { parseReal } from '../../../io/fortran-values';
import type { TextReader } from '../../../io/text-reader';
import { requireEnergy } from '../blocks';
import type { Conversion } from '../conversion';

/** t_ij(R) = H_ij(R) / deg(R), so that H(k) = Σ_R exp(2πi k·R) t(R). */
export interface Hoppings {
  readonly size: number;
  readonly count: number;
  /** [R][3]. */
  readonly vectors: Float64Array;
  /** Complex, [R][i][j]. */
  readonly values: Float64Array;
  /** The position of R = 0. */
  readonly origin: number;
}

export interface HrFile extends Omit<Hoppings, 'origin'> {
  readonly file: string;
  /** The line on which each R starts. */
  readonly lines: Float64Array;
}

export const FARTHEST_CELL = 2 ** 16;

const ELEMENT = 'a line R1 R2 R3 i j re im';

export async function readHrFile(conversion: Conversion, file: string): Promise<HrFile> {
  const { pace } = conversion;
  const reader = await conversion.open(file);
  const size = readSize(reader);
  const count = reader.integer('the number of R vectors', 1);
  reader.requireRoom(count * (1 + 7 * size ** 2), `${count} R vectors of ${size} Wannier functions`);
  const degeneracies = conversion.doubles(count, 'The degeneracies');
  const degeneracy = `one of the ${count} degeneracies`;
  for (let r = 0; r < count; r++) {
    degeneracies[r] = reader.integer(degeneracy, 1);
    if (r % 4096 === 0 && pace.isDue) await pace.rest('reading', 0);
  }
  if (reader.lineGoesOn()) throw reader.error(`there are more degeneracies than the ${count} R vectors`);

  const vectors = conversion.doubles(3 * count, 'The R vectors');
  const lines = conversion.doubles(count, 'The R vectors');
  const values = conversion.doubles(2 * count * size ** 2, 'H(R)');
  const hr = { file, size, count, vectors, values, lines };
  const row = new Float64Array(7);
  for (let r = 0; r < count; r++) {
    for (let j = 0; j < size; j++) {
      readColumn(reader, row, hr, r, j, degeneracies[r]);
      if (pace.isDue) await pace.rest('reading', r);
    }
  }
  reader.requireEnd(`the ${count} R vectors of its header`);
  return hr;
}

/** The title may be blank, a comment or missing. */
function readSize(reader: TextReader): number {
  const what = 'the number of Wannier functions';
  const first = reader.line(what);
  return parseReal(first.text) === undefined ? reader.integer(what, 1) : first.integer(first.text, what, 1);
}

function readColumn(
  reader: TextReader,
  row: Float64Array,
  hr: HrFile,
  r: number,
  j: number,
  deg: number,
): void {
  const { size, vectors, values } = hr;
  for (let i = 0; i < size; i++) {
    reader.row(row, ELEMENT);
    if (i === 0 && j === 0) {
      for (let axis = 0; axis < 3; axis++) vectors[3 * r + axis] = requireCell(reader, row[axis]);
      hr.lines[r] = reader.lineNumber;
    }
    const isSameCell =
      row[0] === vectors[3 * r] && row[1] === vectors[3 * r + 1] && row[2] === vectors[3 * r + 2];
    if (!isSameCell || row[3] !== i + 1 || row[4] !== j + 1) {
      const expected = [...vectors.subarray(3 * r, 3 * r + 3), i + 1, j + 1].join(' ');
      const causes = `A line is missing or out of order, or there are not ${size} Wannier functions`;
      throw reader.error(
        `expected the element ${expected} but found ${row.subarray(0, 5).join(' ')}. ${causes}`,
      );
    }
    const at = 2 * ((r * size + i) * size + j);
    values[at] = requireEnergy(reader, row[5]) / deg;
    values[at + 1] = requireEnergy(reader, row[6]) / deg;
  }
}

function requireCell(reader: TextReader, value: number): number {
  if (Number.isInteger(value) && Math.abs(value) < FARTHEST_CELL) return value;
  throw reader.error(`expected an integer below ${FARTHEST_CELL} in size for R but found ${value}`);
}
