// The cell from case.struct, and the point group from case.outputs.
import { NdArray } from '../../../io/nd-array';
import { type Line, repeated, type TextReader } from '../../../io/text-reader';
import { Matrix } from '../../../linalg/matrix';
import type { MiscInput } from '../../data/types';
import { CELLS_IN_CONVENTIONAL, unitVolume } from '../../transport/cell';
import type { Conversion } from '../conversion';

const FIELD = 10;

export async function readStruct(conversion: Conversion, file: string): Promise<MiscInput> {
  const reader = await conversion.open(file);
  const typeOn = (line: Line): string => line.words()[0].toUpperCase();
  // The title may be blank, and may start as a lattice type does.
  const [first, second] = repeated(2, () => reader.line('the lattice type'));
  const line = [second, first].find((candidate) => CELLS_IN_CONVENTIONAL.has(typeOn(candidate)));
  if (!line || line.number === 1) {
    const types = [...CELLS_IN_CONVENTIONAL.keys()].join(' ');
    throw (first.number === 1 ? second : first).error(`expected the lattice type, one of ${types}`);
  }
  const latticeType = typeOn(line);
  if (line === second) reader.line('the mode of the calculation');
  const cell = reader.line('the lattice constants');
  const numbers = fieldsOf(cell).map((field) => cell.real(field, 'a lattice constant or angle'));
  const constants = Float64Array.from(numbers.slice(0, 3));
  const angles = Float64Array.from(numbers.slice(3), (degrees) => (degrees * Math.PI) / 180);
  if (!numbers.every((number) => number > 0) || !(unitVolume(angles) > 0)) {
    throw cell.error('these lengths and angles do not make a cell');
  }
  return {
    latticeType,
    latticeConstants: new NdArray([3], { data: constants }),
    latticeAngles: new NdArray([3], { data: angles }),
  };
}

/** Six fields of ten characters, which touch where a number fills its own: 90.000000120.000000. */
function fieldsOf(line: Line): string[] {
  if (line.words().length === 6) return line.words();
  const fields = line.text.replace(/(\.\d{6})(?=\d{3}\.)/g, '$1 ').split(/\s+/);
  if (fields.length === 6) return fields;
  const { length } = line.text;
  if (length <= 5 * FIELD || length > 6 * FIELD) throw line.error('expected a, b, c and three angles');
  return repeated(6, (n) =>
    line.text
      .padStart(6 * FIELD)
      .slice(n * FIELD, (n + 1) * FIELD)
      .trim(),
  );
}

export async function readOutputs(conversion: Conversion, file: string): Promise<MiscInput> {
  const reader = await conversion.open(file);
  const header = await findLine(conversion, reader, /^PGBSYM:/i, "a line that starts with 'PGBSYM:'");
  const nSymmetries = header.integer(header.words().at(-1) as string, 'the number of operations', 1);
  const rotSymmetries: Matrix[] = [];
  while (rotSymmetries.length < nSymmetries) {
    const what = `symmetry operation ${rotSymmetries.length + 1} of ${nSymmetries}`;
    await findLine(conversion, reader, /^Symmetry\b/i, what);
    rotSymmetries.push(new Matrix(repeated(3, () => readRow(reader.line(what), what))));
  }
  return { nSymmetries, rotSymmetries };
}

async function findLine(
  { pace }: Conversion,
  reader: TextReader,
  start: RegExp,
  what: string,
): Promise<Line> {
  for (;;) {
    const line = reader.line(what);
    if (pace.isDue) await pace.rest('reading', line.number);
    if (start.test(line.text)) return line;
  }
}

function readRow(line: Line, what: string): number[] {
  const words = line.words().slice(0, 3);
  if (words.length < 3) throw line.error(`expected three numbers for a row of ${what}`);
  return words.map((word) => line.real(word, what));
}
