// DOSCAR and EIGENVAL, which open with the same five lines.
import type { Line } from '../../io/text-reader';
import { LineStream } from '../../io/line-stream';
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

/** Gives the first line, and stops on the sixth, which has `count` numbers. The fifth, a title, may be blank. */
async function readOpening(stream: LineStream, count: number, what: string): Promise<Line> {
  const first = await stream.nextLine(what);
  let fourth = first;
  for (let k = 0; k < 3; k++) fourth = await stream.nextLine(what);
  const next = await stream.nextLine(what);
  if (next.number === fourth.number + 1 || Number.isNaN(stream.values[0])) await stream.advance(what);
  stream.requireReals(count, what);
  return first;
}

/** The Fermi energy of a DOSCAR. The rest of the file is not read. */
export function readDoscar(file: string, work: Work): Promise<number> {
  return LineStream.read(file, work, async (stream) => {
    await readOpening(stream, 5, 'the line with the Fermi energy');
    return stream.values[3];
  });
}

export function readEigenval(file: string, work: Work): Promise<Eigenval> {
  return LineStream.read(file, work, async (stream) => {
    const first = await readOpening(stream, 3, 'the counts of electrons, k-points and bands');
    const [ions, , , spins] = first.reals(4, 'the counts of ions and spins');
    if (spins !== 1 && spins !== 2) throw first.error(`expected 1 or 2 spins but found ${spins}`);
    const header = stream.line();
    const electrons = stream.values[0];
    const [nK, bands] = [1, 2].map((k) => header.integer(header.words()[k], 'a count', 1));
    stream.requireLength(nK * bands * (1 + spins), header, `${nK} k-points of ${bands} bands`);

    const points = new Float64Array(4 * nK);
    const energies = new Float64Array(spins * nK * bands);
    const occupations = new Float64Array(energies.length);
    const { values } = stream;
    for (let k = 0; k < nK; k++) {
      if (!stream.next()) await stream.advance(`k-point ${k + 1} of ${nK}`);
      stream.requireReals(4, `k-point ${k + 1}`);
      points.set(values.subarray(0, 4), 4 * k);
      for (let band = 0; band < bands; band++) {
        if (!stream.next()) await stream.advance(`band ${band + 1} of k-point ${k + 1}`);
        if (stream.holds(1 + spins)) {
          throw stream.error(
            'the band has no occupation, as in old versions of VASP. Remove this optional file',
          );
        }
        stream.requireReals(1 + 2 * spins, 'a band');
        if (values[0] !== band + 1) throw stream.error(`expected band ${band + 1} but found ${values[0]}`);
        for (let spin = 0; spin < spins; spin++) {
          energies[(spin * nK + k) * bands + band] = values[1 + spin];
          occupations[(spin * nK + k) * bands + band] = values[1 + spins + spin];
        }
      }
    }
    await stream.requireEnd(`${nK} k-points`);
    return { header, ions, spins, electrons, nK, bands, points, energies, occupations };
  });
}
