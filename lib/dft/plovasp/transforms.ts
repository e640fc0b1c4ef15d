// TRANSFORM and TRANSFILE: for each ion, the matrix from VASP's orbitals to those of the shell.
import * as path from 'node:path';
import { exists } from '../../io/paths';
import { type Line, TextReader } from '../../io/text-reader';
import { type Complex, Matrix } from '../../linalg';
import type { ShellConfig } from './config';
import { wordsOf } from './ini';

const ZERO = { re: 0, im: 0 };

/** The columns are m, or 2m + spin if the run is non-collinear. `folder` is that of the cfg file. */
export async function readTransforms(
  { l, ions, transform, transfile }: ShellConfig,
  isNoncollinear: boolean,
  folder: string,
): Promise<Matrix[]> {
  const orbitals = 2 * l + 1;
  const columns = isNoncollinear ? 2 * orbitals : orbitals;
  if (transfile) {
    const reader = await TextReader.open(await findTransfile(transfile.text(), folder));
    const lines = [reader.line('the first row')];
    for (const line of reader) {
      if (lines.push(line) > ions.length * columns) throw tooManyRows(line, columns);
    }
    const rows = lines.length / ions.length;
    if (!Number.isInteger(rows)) {
      throw reader.error(
        `${lines.length} rows do not make a matrix for each of the ${ions.length} sites of IONS`,
      );
    }
    const width = wordsOf(lines[0]).length;
    return ions.map((_, k) => readMatrix(lines.slice(k * rows, (k + 1) * rows), width, orbitals, columns));
  }
  const matrix = transform
    ? readMatrix(transform.lines, wordsOf(transform.lines[0]).length, orbitals, columns)
    : Matrix.identity(columns);
  return ions.map(() => matrix);
}

/** TRIQS counts the path from the current folder, which is tried second. */
async function findTransfile(name: string, folder: string): Promise<string> {
  const beside = path.resolve(folder, name);
  return !(await exists(beside)) && (await exists(name)) ? name : beside;
}

function readMatrix(lines: Line[], width: number, orbitals: number, columns: number): Matrix {
  const widths = [...new Set([orbitals, columns, 2 * columns])];
  const rows: Complex[][] = [];
  for (const line of lines) {
    const values = wordsOf(line).map((word) => line.real(word, 'an entry of the matrix'));
    if (!widths.includes(width)) {
      const expected = `${widths.slice(0, -1).join(' or ')} real entries, or ${columns} pairs re im,`;
      throw line.error(`expected ${expected} in each row but found ${width} numbers`);
    }
    if (values.length !== width) {
      throw line.error(`expected ${width} numbers, as in the first row, but found ${values.length}`);
    }
    if (values.every((value) => value === 0)) throw line.error('this row is 0, and so no orbital. Remove it');
    const row = (entry: (column: number) => Complex): number =>
      rows.push(Array.from({ length: columns }, (_, column) => entry(column)));
    if (width === 2 * columns) row((j) => ({ re: values[2 * j], im: values[2 * j + 1] }));
    else if (width === columns) row((j) => ({ re: values[j], im: 0 }));
    // The same orbital for both spins.
    else for (const spin of [0, 1]) row((j) => (j % 2 === spin ? { re: values[j >> 1], im: 0 } : ZERO));
    if (rows.length > columns) throw tooManyRows(line, columns);
  }
  return new Matrix(rows);
}

function tooManyRows(line: Line, columns: number): Error {
  return line.error(`there are more rows for one site than its ${columns} orbitals`);
}
