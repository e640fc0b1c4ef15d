// The matrices of a replica or general bath. hamiltonian.restart ends in a picture of them at two decimals. EDIpack 3
// and later also write them in full, to hbasis.restart.
import { exists } from '../../io/paths';
import { type Line, repeated, TextReader } from '../../io/text-reader';
import { parseComplex } from '../../io/fortran-values';
import type { Complex } from '../../linalg/complex';
import type { Matrix } from '../../linalg/matrix';
import { warn } from '../../runtime/warnings';

/** Half of the picture's last digit, and a little for binary rounding. */
const ROUNDING = 0.00501;

/** `count` matrices of `size` rows: those in `file`, or without it those of the picture. */
export async function readBasis(file: string, picture: readonly Line[], count: number, size: number) {
  if (picture.length > 0 && !(await exists(file))) return readPicture(picture, count, size, file);
  const reader = await TextReader.open(file);
  if (reader.integer('the number of matrices') !== count)
    throw reader.error(`expected ${count} matrices, as the bath has`);
  const basis = repeated(count, (k) =>
    repeated(size, () => repeated(size, () => reader.complex(`an element of matrix ${k + 1}`))),
  );
  reader.requireEnd(`${count} matrices of ${size} × ${size}`);
  return basis;
}

function readPicture(picture: readonly Line[], count: number, size: number, missing: string): Complex[][][] {
  const rows = picture.map((line) => {
    const words = line.words();
    if (words.length === size) return words.map((word) => line.complex(word, 'an element of the basis'));
    throw line.error(
      `expected ${size} elements in a row of the basis but found ${words.length}. Check mode, norb and nspin`,
    );
  });
  if (rows.length !== count * size) {
    const cause = `expected ${count * size} rows for the ${count} matrices of the basis but found ${rows.length}`;
    throw picture[picture.length - 1].error(cause);
  }
  // 0, ½ and 1 are surely exact, but 0.71 may stand for 1/√2.
  const isExact = ({ re, im }: Complex) => Number.isInteger(4 * re) && Number.isInteger(4 * im);
  const rounded = picture.find((_, k) => !rows[k].every(isExact));
  if (rounded) {
    const cause = `this row of the basis may be rounded to two decimals, and is taken as it stands, since ${missing} is missing`;
    warn('AMBIGUOUS_INPUT', rounded.describe(`${cause}. Give the exact matrices as the option basis`));
  }
  return repeated(count, (k) => rows.slice(k * size, (k + 1) * size));
}

/** Warns if the coefficients were written for other matrices than those that they now multiply. */
export function compareWithPicture(basis: readonly Matrix[], picture: readonly Line[], source: string): void {
  const size = basis[0].rows;
  const differs = (line: Line, row: number) =>
    line
      .words()
      .slice(0, size)
      .some((word, column) => {
        // An element that is too large for its field is shown as stars.
        const shown = parseComplex(word);
        const { re, im } = basis[Math.floor(row / size)].get(row % size, column);
        return shown !== undefined && Math.max(Math.abs(shown.re - re), Math.abs(shown.im - im)) > ROUNDING;
      });
  const line = picture.slice(0, basis.length * size).find(differs);
  if (!line) return;
  const cause = `this row of the basis differs from that of ${source}, which is used`;
  warn(
    'INCONSISTENT_INPUT',
    line.describe(`${cause}. Check the order of the matrices, and that both are of one run`),
  );
}
