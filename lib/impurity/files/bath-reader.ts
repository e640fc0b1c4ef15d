import { readText } from '../../io/read-text';
import { repeated, TextReader } from '../../io/text-reader';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { requireInteger } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import type { Bath } from '../baths/bath';
import { defaultBath } from '../baths/default-bath';
import { GeneralBath, ReplicaBath, type ReplicaBathComponents } from '../baths/replica-baths';
import { compareWithPicture, readBasis } from './bath-basis';
import { type Column, levelColumns } from './bath-table';
import { type EdipackFileOptions, FILE_OPTIONS, locateIn } from './location';
import { type EdipackShape, readShape } from './shape';

/** The options of `readEdipackBath`. */
export interface EdipackBathOptions extends EdipackFileOptions {
  /** The matrices of a replica or general bath. Default: those in hbasis.restart, or without it in the bath's own file. */
  readonly basis?: ReplicaBathComponents['basis'];
}

/**
 * The bath in hamiltonian.restart.
 *
 * @example
 * await writeEdipackBath('.', defaultBath(6));
 * await readEdipackBath('.', { topology: 'normal', mode: 'normal', norb: 1, nspin: 1, nbath: 6 });
 */
export async function readEdipackBath(
  folder: string | URL,
  shape: EdipackShape & { readonly nbath: number },
  options?: EdipackBathOptions,
): Promise<Bath> {
  const given = readOptions(options, [...FILE_OPTIONS, 'basis'], 'readEdipackBath');
  const { topology, mode, norb, nspin } = readShape(shape);
  const nbath = requireInteger(shape.nbath, 'nbath', 1);
  const locate = locateIn(folder, given, shape.files);
  const file = locate('hamiltonian', 'restart');
  const text = await readText(file);
  const reader = new TextReader(text, file);
  const readRows = (columns: number) =>
    repeated(nbath, (p) =>
      reader.line(`row ${p + 1} of ${nbath}`).reals(columns, `a row of a ${topology} bath in mode '${mode}'`),
    );

  if (topology === 'normal' || topology === 'hybrid') {
    if (given.basis !== undefined)
      warn(
        'NO_EFFECT',
        `basis has no effect, since a ${topology} bath has none. Leave it out, or check topology.`,
      );
    const columns = levelColumns(shape);
    checkHeader(new TextReader(text, file, /!/), columns);
    const rows = readRows(columns.length);
    reader.requireEnd(`the nbath = ${nbath} rows`);
    const array = new Array<number>(nbath * columns.length);
    columns.forEach(({ row }, k) => rows.forEach((values, p) => (array[row * nbath + p] = values[k])));
    return defaultBath(nbath, { topology, mode, norb, nspin }).withArray(array);
  }

  const countLine = reader.line('the number of basis matrices');
  const count = countLine.integer(countLine.text, 'the number of basis matrices', 1);
  const hoppingCount = topology === 'replica' ? 1 : nspin * norb;
  const rows = readRows(hoppingCount + count);
  // A picture of the basis may follow, at two decimals.
  const picture = [...reader];
  if (/^[^(]*\.\d{3}/.test(picture[0]?.text ?? '')) {
    throw picture[0].error(`the file goes on after the nbath = ${nbath} rows`);
  }
  const basisFile = locate('hbasis', 'restart');
  const basis = given.basis ?? (await readBasis(basisFile, picture, count, basisSize(shape)));
  const bath = new (topology === 'replica' ? ReplicaBath : GeneralBath)({
    basis,
    coefficients: rows.map((row) => row.slice(hoppingCount)),
    hoppings: topology === 'replica' ? rows.map(([v]) => v) : rows.map((row) => row.slice(0, hoppingCount)),
    mode,
    nspin,
  });
  if (bath.norb === norb) {
    compareWithPicture(bath.basis, picture, given.basis ? 'the option basis' : basisFile);
    return bath;
  }
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The basis has ${bath.norb} orbitals, but norb is ${norb}. Correct one of them.`,
  );
}

/** Baths of different shapes can have equally many columns, which only the header tells apart. */
function checkHeader(reader: TextReader, columns: readonly Column[]): void {
  const expected = columns.map(({ title }) => title).join(' ');
  const found =
    reader
      .nextLine()
      ?.text.match(/\b[EDV][ab]?k_\w+/gi)
      ?.join(' ') ?? expected;
  if (found.toLowerCase() === expected.toLowerCase()) return;
  throw reader.error(`expected the columns ${expected}. Check topology, mode, norb and nspin`);
}

function basisSize({ mode, norb, nspin }: EdipackShape): number {
  return (mode === 'superc' ? 2 : nspin) * norb;
}
