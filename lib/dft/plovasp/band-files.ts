// DOSCAR and EIGENVAL, which open with the same five lines.
import { type Column, cutColumns, splitTouching } from '../../io/fixed-columns';
import { parseReal } from '../../io/fortran-values';
import type { Line } from '../../io/text-reader';
import { streamText, type TextStream } from '../../io/text-stream';
import type { Work } from '../../io/work';

export interface Eigenval {
  /** The line with the counts of k-points and bands. */
  readonly header: Line;
  readonly ions: number;
  readonly spins: number;
  readonly electrons: number;
  readonly nK: number;
  readonly bands: number;
  /** Three fractional coordinates and the weight of each k-point. */
  readonly points: Float64Array;
  /** This and the next are [spin, k, band]. */
  readonly energies: Float64Array;
  readonly occupations: Float64Array;
}

/** The highest and lowest energy, NEDOS, the Fermi energy and a weight. From 10,000 on, NEDOS fills its column. */
const ENERGY = { width: 16, decimals: 8 };
const DOSCAR_COLUMNS: Column[] = [ENERGY, ENERGY, { width: 5 }, ENERGY, ENERGY];

function startsWithNumber(line: Line): boolean {
  return parseReal(splitTouching(line.words()[0])[0]) !== undefined;
}

/** Gives the first line and the sixth. The fifth, a title, may be blank. */
async function readOpening(stream: TextStream, what: string): Promise<[Line, Line]> {
  const first = await stream.readLine(what);
  let fourth = first;
  for (let k = 0; k < 3; k++) fourth = await stream.readLine(what);
  const next = await stream.readLine(what);
  const isTitle = next.number === fourth.number + 1 || !startsWithNumber(next);
  return [first, isTitle ? await stream.readLine(what) : next];
}

/** The Fermi energy of a DOSCAR. The rest of the file is not read. */
export function readDoscar(file: string, work: Work): Promise<number> {
  return streamText(file, work, async (stream) => {
    const what = 'the line with the Fermi energy';
    const [, line] = await readOpening(stream, what);
    const fields = cutColumns(line.words(), DOSCAR_COLUMNS);
    if (!fields) return line.reals(DOSCAR_COLUMNS.length, what)[3];
    // Past 99,999, NEDOS is stars.
    const [, , fermiEnergy] = fields.toSpliced(2, 1).map((field) => line.real(field, what));
    return fermiEnergy;
  });
}

export function readEigenval(file: string, work: Work): Promise<Eigenval> {
  return streamText(file, work, async (stream) => {
    const counts = 'the counts of electrons, k-points and bands';
    const [first, header] = await readOpening(stream, counts);
    const [electrons] = header.reals(3, counts);
    const [ions, , , spins] = first.reals(4, 'the counts of ions and spins');
    if (spins !== 1 && spins !== 2) throw first.error(`expected 1 or 2 spins but found ${spins}`);
    const [nK, bands] = [1, 2].map((k) => header.integer(header.words()[k], 'a count', 1));
    stream.requireLength(nK * bands * (1 + spins), header, `${nK} k-points of ${bands} bands`);

    const points = new Float64Array(4 * nK);
    const energies = new Float64Array(spins * nK * bands);
    const occupations = new Float64Array(energies.length);
    const values = new Float64Array(1 + 2 * spins);
    for (let k = 0; k < nK; k++) {
      if (!stream.hasValue()) await stream.advance(`k-point ${k + 1} of ${nK}`);
      stream.row(points.subarray(4 * k, 4 * k + 4), `k-point ${k + 1}`);
      for (let band = 0; band < bands; band++) {
        if (!stream.hasValue()) await stream.advance(`band ${band + 1} of k-point ${k + 1}`);
        const count = stream.rowOfAnyLength(values, 'a band');
        if (count === 1 + spins) {
          throw stream.error(
            'the band has no occupation, as in old versions of VASP. Remove this optional file',
          );
        }
        if (count !== values.length) stream.presentLine().reals(values.length, 'a band');
        if (values[0] !== band + 1) throw stream.error(`expected band ${band + 1} but found ${values[0]}`);
        for (let spin = 0; spin < spins; spin++) {
          energies[(spin * nK + k) * bands + band] = values[1 + spin];
          occupations[(spin * nK + k) * bands + band] = values[1 + spins + spin];
        }
      }
    }
    await stream.finish(`${nK} k-points`);
    return { header, ions, spins, electrons, nK, bands, points, energies, occupations };
  });
}
