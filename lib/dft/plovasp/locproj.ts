// LOCPROJ: the raw projectors ⟨orbital|band⟩, with the energy and the occupation of each band.
import { cutColumns } from '../../io/fixed-columns';
import { parseReal } from '../../io/fortran-values';
import { Line } from '../../io/text-reader';
import { allocateDoubles } from '../../linalg/doubles';
import { describeValue } from '../../runtime/validate';
import type { TextStream } from '../../io/text-stream';

// From 100,000 on, the number of a k-point fills its column.
const INDEX = { width: 6 };
const REAL = { width: 20, decimals: 10 };
const COUNT_COLUMNS = [INDEX, INDEX, INDEX, INDEX];
const LEVEL_COLUMNS = [INDEX, INDEX, INDEX, REAL, REAL];

export interface LocprojHeader {
  readonly line: Line;
  /** The stored spin blocks: 2 with collinear spin, else 1. */
  readonly spins: number;
  /** As read: whether the first number says so. */
  readonly isNoncollinear: boolean;
  readonly nK: number;
  readonly bands: number;
  readonly fermiEnergy?: number;
  /** The site counts from 1, and the label is in lower case. The text is the whole line, without its blanks. */
  readonly projectors: readonly { readonly site: number; readonly label: string; readonly text: string }[];
}

/** All bands of one spin and k-point. The arrays are filled anew for the next one. */
export interface RawBlock {
  readonly spin: number;
  readonly k: number;
  readonly energies: Float64Array;
  readonly occupations: Float64Array;
  /** Complex, [band, projector]. */
  readonly amplitudes: Float64Array;
}

export async function readLocprojHeader(stream: TextStream): Promise<LocprojHeader> {
  const line = await stream.readLine('the counts of spins, k-points, bands and projectors');
  const given = line.words();
  const words = cutColumns(given, [...COUNT_COLUMNS, REAL]) ?? cutColumns(given, COUNT_COLUMNS) ?? given;
  if (words.length !== 4 && words.length !== 5) {
    throw line.error(
      'expected the counts of spins, k-points, bands and projectors, and at most a Fermi energy',
    );
  }
  const [components, nK, bands, count] = ['spins', 'k-points', 'bands', 'projectors'].map((name, k) =>
    line.integer(words[k], `the number of ${name}`, 1),
  );
  if (![1, 2, 4].includes(components)) throw line.error(`expected 1, 2 or 4 spins but found ${components}`);
  const spins = components === 2 ? 2 : 1;
  // Where VASP leaves the Fermi energy out, people paste it in: before the comment, or after it.
  const pasted = /# of proj\s+(\S+)$/i.exec(stream.rawText().trim())?.[1] ?? '';
  const fermiEnergy = words.length === 5 ? line.real(words[4], 'the Fermi energy') : parseReal(pasted);
  const announced = `${spins} × ${nK} k-points of ${bands} bands and ${count} projectors`;
  stream.requireLength(spins * nK * bands * (6 + 3 * count), line, announced);

  const projectors = [];
  while (projectors.length < count) {
    const what: string = `projector ${projectors.length + 1} of ${count}`;
    const entry = await stream.readLine(what);
    const site = /^ISITE\s*:\s*(\d+)/i.exec(entry.text)?.[1];
    if (!site) throw entry.error(`expected ISITE for ${what} but found ${describeValue(entry.text)}`);
    const label = entry.text.slice(entry.text.lastIndexOf(':') + 1);
    projectors.push({ site: Number(site), label: label.trim().toLowerCase(), text: entry.words().join('') });
  }
  return { line, spins, isNoncollinear: components === 4, nK, bands, fermiEnergy, projectors };
}

/** The blocks after the header, with k running faster than the spin. */
export async function* readBlocks(stream: TextStream, header: LocprojHeader): AsyncGenerator<RawBlock> {
  const { spins, nK, bands } = header;
  const count = header.projectors.length;
  const [energies, occupations] = [new Float64Array(bands), new Float64Array(bands)];
  const amplitudes = allocateDoubles(2 * bands * count, 'One k-point of LOCPROJ');
  // Spin, k-point, band, energy and occupation; and the index, re and im of a projector.
  const [level, values] = [new Float64Array(5), new Float64Array(3)];
  const name = (spin: number, k: number, band: number): string =>
    `band ${band + 1} of k-point ${k + 1}, spin ${spin + 1}`;

  for (let spin = 0; spin < spins; spin++) {
    for (let k = 0; k < nK; k++) {
      for (let band = 0, at = 0; band < bands; band++) {
        if (!stream.hasValue()) await stream.advance(name(spin, k, band));
        const isPlain =
          stream.skipLabel() && stream.lineGoesOn() && stream.rowOfAnyLength(level, 'a band') === 5;
        if (!isPlain) level.set(readLevel(stream.presentLine(), name(spin, k, band)));
        if (level[0] !== spin + 1 || level[1] !== k + 1 || level[2] !== band + 1) {
          refuseBand(stream.presentLine(), name(spin, k, band));
        }
        energies[band] = level[3];
        occupations[band] = level[4];
        for (let index = 1; index <= count; index++) {
          if (!stream.hasValue()) await stream.advance(`projector ${index} of ${name(spin, k, band)}`);
          stream.row(values, 'a projector');
          if (values[0] !== index) {
            throw stream.error(
              `expected projector ${index} of ${name(spin, k, band)} but found projector ${values[0]}`,
            );
          }
          amplitudes[at++] = values[1];
          amplitudes[at++] = values[2];
        }
      }
      yield { spin, k, energies, occupations, amplitudes };
    }
  }
  await stream.finish(`the ${spins} × ${nK} k-points that line ${header.line.number} announces`);
}

/** The slow way, for a line "orbital" in other letters, or with numbers that touch. */
function readLevel(line: Line, band: string): number[] {
  const [, rest] = /^orbital(.*)$/is.exec(line.text) ?? refuseBand(line, band);
  const numbers = new Line(line.file, line.number, rest);
  const fields = cutColumns(numbers.words(), LEVEL_COLUMNS);
  return fields?.map((field) => line.real(field, band)) ?? numbers.reals(LEVEL_COLUMNS.length, band);
}

function refuseBand(line: Line, band: string): never {
  const found = describeValue(line.words().slice(0, 4).join(' '));
  throw line.error(
    `expected the line "orbital" of ${band} but found ${found}. Check the counts in the header`,
  );
}
