// LOCPROJ: the raw projectors ⟨orbital|band⟩, with the energy and the occupation of each band.
import { parseReal } from '../../io/fortran-values';
import { Line } from '../../io/text-reader';
import { allocateDoubles } from '../../linalg/doubles';
import { describeValue } from '../../runtime/validate';
import type { LineStream } from '../../io/line-stream';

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

export async function readLocprojHeader(stream: LineStream): Promise<LocprojHeader> {
  const line = await stream.nextLine('the counts of spins, k-points, bands and projectors');
  const words = line.words();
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
  const pasted = /# of proj\s+(\S+)$/i.exec(stream.wholeText())?.[1] ?? '';
  const fermiEnergy = words.length === 5 ? line.real(words[4], 'the Fermi energy') : parseReal(pasted);
  const announced = `${spins} × ${nK} k-points of ${bands} bands and ${count} projectors`;
  stream.requireLength(spins * nK * bands * (6 + 3 * count), line, announced);

  const projectors = [];
  while (projectors.length < count) {
    const what: string = `projector ${projectors.length + 1} of ${count}`;
    const entry = await stream.nextLine(what);
    const site = /^ISITE\s*:\s*(\d+)/i.exec(entry.text)?.[1];
    if (!site) throw entry.error(`expected ISITE for ${what} but found ${describeValue(entry.text)}`);
    const label = entry.text.slice(entry.text.lastIndexOf(':') + 1);
    projectors.push({ site: Number(site), label: label.trim().toLowerCase(), text: entry.words().join('') });
  }
  return { line, spins, isNoncollinear: components === 4, nK, bands, fermiEnergy, projectors };
}

/** The blocks after the header, with k running faster than the spin. */
export async function* readBlocks(stream: LineStream, header: LocprojHeader): AsyncGenerator<RawBlock> {
  const { spins, nK, bands } = header;
  const count = header.projectors.length;
  const [energies, occupations] = [new Float64Array(bands), new Float64Array(bands)];
  const amplitudes = allocateDoubles(2 * bands * count, 'One k-point of LOCPROJ');
  const { values } = stream;
  const name = (spin: number, k: number, band: number): string =>
    `band ${band + 1} of k-point ${k + 1}, spin ${spin + 1}`;

  for (let spin = 0; spin < spins; spin++) {
    for (let k = 0; k < nK; k++) {
      for (let band = 0, at = 0; band < bands; band++) {
        if (!stream.next()) await stream.advance(name(spin, k, band));
        if (!stream.holds(6, 1) || values[1] !== spin + 1 || values[2] !== k + 1 || values[3] !== band + 1) {
          refuseBand(stream.line(), name(spin, k, band));
        }
        energies[band] = values[4];
        occupations[band] = values[5];
        for (let index = 1; index <= count; index++) {
          if (!stream.next()) await stream.advance(`projector ${index} of ${name(spin, k, band)}`);
          if (!stream.holds(3) || values[0] !== index) {
            const what = `projector ${index} of ${name(spin, k, band)}`;
            stream.requireReals(3, what);
            throw stream.error(`expected ${what} but found projector ${values[0]}`);
          }
          amplitudes[at++] = values[1];
          amplitudes[at++] = values[2];
        }
      }
      yield { spin, k, energies, occupations, amplitudes };
    }
  }
  await stream.requireEnd(`the ${spins} × ${nK} k-points that line ${header.line.number} announces`);
}

function refuseBand(line: Line, band: string): never {
  const [first, ...rest] = line.words();
  if (/^orbital$/i.test(first)) new Line(line.file, line.number, rest.join(' ')).reals(5, band);
  const found = describeValue([first, ...rest.slice(0, 3)].join(' '));
  throw line.error(
    `expected the line "orbital" of ${band} but found ${found}. Check the counts in the header`,
  );
}
