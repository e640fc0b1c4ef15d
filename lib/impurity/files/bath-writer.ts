import { formatComplex, formatReal } from '../../io/fortran-values';
import { writeWhole } from '../../io/write-whole';
import type { Complex } from '../../linalg/complex';
import type { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { type Bath, requireBath } from '../baths/bath';
import { MatrixBath } from '../baths/replica-baths';
import { levelColumns } from './bath-table';
import { type EdipackFileNames, type EdipackFileOptions, FILE_OPTIONS, locateIn } from './location';

const WIDTH = 21;

/**
 * Writes hamiltonian.restart with EDIpack's 13 digits, and for a replica or general bath hbasis.restart too.
 * Resolves to their paths. The option `files` takes the other names in the `shape` of an input.
 *
 * @example
 * await writeEdipackBath('.', defaultBath(6));
 */
export async function writeEdipackBath(
  folder: string | URL,
  bath: Bath,
  options?: EdipackFileOptions & { readonly files?: EdipackFileNames },
): Promise<string[]> {
  const given = readOptions(options, [...FILE_OPTIONS, 'files'], 'writeEdipackBath');
  const locate = locateIn(folder, given, given.files);
  if (requireBath(bath, 'bath').hasComplexHoppings) {
    const message =
      "EDIpack's files hold real hoppings only. Store a bath with imaginaryHoppings in an archive.";
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  const files =
    bath instanceof MatrixBath ? replicaFiles(bath as MatrixBath) : { hamiltonian: levelLines(bath) };
  for (const [name, lines] of Object.entries(files))
    await writeWhole(locate(name, 'restart'), `${lines.join('\n')}\n`);
  return Object.keys(files).map((name) => locate(name, 'restart'));
}

function levelLines(bath: Bath): string[] {
  const [columns, array] = [levelColumns(bath), bath.toArray()];
  const rows = range(bath.nbath).map((p) => columns.map(({ row }) => array[row * bath.nbath + p]));
  return [headerOf(columns.map(({ title }) => title)), ...rows.map(rowOf)];
}

function replicaFiles({ topology, basis, hoppings, coefficients }: MatrixBath): Record<string, string[]> {
  const rows = coefficients.map((lambda, p) => [hoppings[p], lambda].flat());
  const numbered = (name: string, count: number) => range(count).map((k) => `${name}${k + 1}`);
  const titles = [
    ...(topology === 'replica' ? ['V_i'] : numbered('V_i', rows[0].length - basis.length)),
    ...numbered('Lambda_i', basis.length),
  ];
  const rounded = ({ re, im }: Complex) => `(${re.toFixed(2).padStart(5)},${im.toFixed(2).padStart(5)})`;
  return {
    hbasis: [
      String(basis.length).padStart(12),
      ...basis.flatMap((matrix) => matrixLines(matrix, formatComplex)),
    ],
    hamiltonian: [
      headerOf(titles),
      String(basis.length).padStart(3),
      ...rows.map(rowOf),
      ' ',
      ...basis.flatMap((matrix) => matrixLines(matrix, rounded)),
    ],
  };
}

function headerOf(titles: readonly string[]): string {
  return titles.map((title, k) => (k === 0 ? `#${title}` : title).padStart(WIDTH)).join(' ');
}

function rowOf(values: readonly number[]): string {
  return values.map((value) => formatReal(value, WIDTH, 12)).join(' ');
}

function matrixLines(matrix: Matrix, format: (z: Complex) => string): string[] {
  const indices = range(matrix.rows);
  return [...indices.map((i) => indices.map((j) => format(matrix.get(i, j))).join('  ')), ' '];
}
