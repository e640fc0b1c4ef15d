// POSCAR: the lattice and the ions.
import type { Line } from '../../io/text-reader';
import { streamText, type TextStream } from '../../io/text-stream';
import type { Work } from '../../io/work';

export type Triple = readonly [number, number, number];

export interface Structure {
  /** The vectors a_i, in ångström. */
  readonly lattice: readonly Triple[];
  /** The vectors b_i with a_i·b_j = δ_ij. */
  readonly reciprocal: readonly Triple[];
  /** Empty before VASP 5. */
  readonly elements: readonly string[];
  /** The number of ions of each type. */
  readonly counts: readonly number[];
  /** For each ion, its type and its fractional position. */
  readonly ions: readonly { readonly type: number; readonly position: Triple }[];
}

export const triple = (entry: (axis: number) => number): Triple => [entry(0), entry(1), entry(2)];
const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Triple, b: Triple): Triple =>
  triple((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
const determinant = ([a, b, c]: readonly Triple[]): number => dot(a, cross(b, c));

/** The first line that has words, other than the title. The title may be blank, or look like a number. */
export async function lineAfterTitle(stream: TextStream, what: string): Promise<Line> {
  const first = await stream.readLine(what);
  return first.number === 1 || first.leadingReals().length === 0 ? stream.readLine(what) : first;
}

export function readPoscar(file: string, work: Work): Promise<Structure> {
  return streamText(file, work, async (stream) => {
    const { lattice, scales } = await readLattice(stream);
    const volume = determinant(lattice);
    const reciprocal = lattice.map((_, i) => {
      const normal = cross(lattice[(i + 1) % 3], lattice[(i + 2) % 3]);
      return triple((axis) => normal[axis] / volume + 0);
    });

    let line = await stream.readLine('the numbers of ions');
    const elements = line.leadingReals().length === 0 ? line.words() : [];
    if (elements.length > 0) line = await stream.readLine('the numbers of ions');
    const words = line.words().slice(0, Math.max(line.leadingReals().length, 1));
    const counts = words.map((word) => line.integer(word, 'the number of ions of a type', 1));
    if (elements.length > 0 && elements.length !== counts.length) {
      throw line.error(`expected ${elements.length} numbers of ions, one for each element named above`);
    }

    line = await stream.readLine('Direct or Cartesian');
    if (/^s/i.test(line.text)) line = await stream.readLine('Direct or Cartesian');
    if (line.leadingReals().length > 0) throw line.error('expected Direct or Cartesian but found a number');
    const isCartesian = /^[ck]/i.test(line.text);
    const ions = [];
    for (const [type, count] of counts.entries()) {
      for (let k = 0; k < count; k++) {
        const given = await readTriple(stream, `the position of ion ${ions.length + 1}`);
        const scaled = triple((axis) => given[axis] * scales[axis]);
        ions.push({ type, position: isCartesian ? triple((i) => dot(reciprocal[i], scaled)) : given });
      }
    }
    return { lattice, reciprocal, elements, counts, ions };
  });
}

async function readLattice(stream: TextStream): Promise<{ lattice: Triple[]; scales: Triple }> {
  const line = await lineAfterTitle(stream, 'the scale');
  // VASP ignores the words after the numbers.
  const given = line.leadingReals();
  if (given.length === 0) line.real(line.words()[0], 'the scale');
  if (!(given.length === 1 ? given[0] !== 0 : given.length === 3 && given.every((scale) => scale > 0))) {
    throw line.error('expected a scale, minus the volume of the cell, or three positive scales');
  }
  const vectors: Triple[] = [];
  while (vectors.length < 3) vectors.push(await readTriple(stream, `lattice vector ${vectors.length + 1}`));
  const volume = Math.abs(determinant(vectors));
  const scales = triple((axis) => (given[0] < 0 ? Math.cbrt(-given[0] / volume) : (given[axis] ?? given[0])));
  const lattice = vectors.map((vector) => triple((axis) => vector[axis] * scales[axis]));
  const box = lattice.reduce((product, vector) => product * Math.hypot(...vector), 1);
  if (!(Math.abs(determinant(lattice)) > 1e-10 * box && box > 1e-30)) {
    throw stream.error('the three lattice vectors span no volume');
  }
  return { lattice, scales };
}

async function readTriple(stream: TextStream, what: string): Promise<Triple> {
  const line = await stream.readLine(what);
  const words = line.words();
  if (words.length < 3) line.reals(3, what);
  return triple((axis) => line.real(words[axis], what));
}
