// The lists of shells that open the files of every converter.
import type { NdArray } from '../../io/nd-array';
import { type Line, repeated, type TextReader } from '../../io/text-reader';
import type { CorrelatedShell, DftInput, Shell } from '../data/types';
import type { Conversion } from './conversion';

export const LARGEST_L = 6;
export const MOST_SHELLS = 10_000;

export function readShellCount(reader: TextReader, what: string): number {
  const count = reader.integer(what, 1);
  if (count <= MOST_SHELLS) return count;
  throw reader.error(`${what} is ${count}, but must be at most ${MOST_SHELLS}`);
}

/** `atom sort l dim`. */
export function readShell(reader: TextReader, name: string): Shell {
  const atom = reader.integer(`the atom of ${name}`, 0);
  const sort = reader.integer(`the sort of ${name}`, 0);
  const l = reader.integer(`l of ${name}`, 0);
  if (l > LARGEST_L) throw reader.error(`l of ${name} is ${l}, but must be at most ${LARGEST_L}`);
  return { atom, sort, l, dim: reader.integer(`the dimension of ${name}`, 1) };
}

export function readShells(reader: TextReader): Shell[] {
  return repeated(readShellCount(reader, 'the number of shells'), (i) => readShell(reader, `shell ${i + 1}`));
}

/** `count` times `atom sort l dim SO irep`. `check` sees each shell while the reader is at its line. */
export function readCorrelatedShells(
  reader: TextReader,
  count: number,
  check?: (shell: CorrelatedShell, name: string) => void,
): CorrelatedShell[] {
  const dims = new Map<string, number>();
  return repeated(count, (i) => {
    const name = `correlated shell ${i + 1}`;
    const orbitals = readShell(reader, name);
    const shell = {
      ...orbitals,
      SO: readFlag(reader, `SO of ${name}`),
      irep: reader.integer(`irep of ${name}`),
    };
    const dim = dims.get(classOf(shell)) ?? shell.dim;
    if (dim !== shell.dim) {
      const dimensions = `has dimension ${shell.dim}, but an earlier one of the same sort and l has ${dim}`;
      throw reader.error(`${name} ${dimensions}. Give inequivalent shells different sorts`);
    }
    dims.set(classOf(shell), dim);
    check?.(shell, name);
    return shell;
  });
}

export function readFlag(reader: TextReader, what: string): number {
  const flag = reader.integer(what);
  if (flag === 0 || flag === 1) return Math.abs(flag);
  throw reader.error(`expected 0 or 1 for ${what} but found ${flag}`);
}

/** The number of irreducible representations, then their dimensions. */
export function readRepresentations(reader: TextReader): number[] {
  const count = reader.integer('the number of irreducible representations', 0);
  if (count > MOST_SHELLS) throw reader.error(`a shell cannot have ${count} irreducible representations`);
  return repeated(count, () => reader.integer('the dimension of an irreducible representation', 0));
}

export function requireDensity(line: Line, density: number, states: number): void {
  if (density >= 0 && density <= states) return;
  throw line.error(`the density is ${density}, but the bands hold from 0 to ${states} electrons`);
}

/** Shells of one sort and l are equivalent. Classes are numbered as they first appear. */
export function equivalenceOf(
  shells: readonly Shell[],
  keys = shells.map(classOf),
): Pick<DftInput, 'corrToInequiv' | 'inequivToCorr'> {
  const numbers = new Map<string, number>();
  const inequivToCorr: number[] = [];
  const corrToInequiv = keys.map((key, position) => {
    if (!numbers.has(key)) numbers.set(key, inequivToCorr.push(position) - 1);
    return numbers.get(key) as number;
  });
  return { corrToInequiv, inequivToCorr };
}

export function totalDim(shells: readonly Shell[]): number {
  return shells.reduce((total, { dim }) => total + dim, 0);
}

export function largestDim(shells: readonly Shell[]): number {
  return shells.reduce((largest, { dim }) => Math.max(largest, dim), 0);
}

/** Where each shell starts, if their orbitals follow each other. */
export function offsetsOf(shells: readonly Shell[]): number[] {
  let next = 0;
  return shells.map(({ dim }) => (next += dim) - dim);
}

/** The projectors of shells that are blocks of the `size` orbitals of H(k), starting at `offsets`. */
export async function unitProjectors(
  conversion: Conversion,
  { nK, size, shells, offsets }: { nK: number; size: number; shells: readonly Shell[]; offsets: number[] },
): Promise<NdArray> {
  const { pace } = conversion;
  const rows = largestDim(shells);
  const projectors = conversion.array([nK, 1, shells.length, rows, size], 'complex', 'The projectors');
  for (let k = 0; k < nK; k++) {
    shells.forEach(({ dim }, c) => {
      const first = (k * shells.length + c) * rows;
      for (let i = 0; i < dim; i++) projectors.data[2 * ((first + i) * size + offsets[c] + i)] = 1;
    });
    if (pace.isDue) await pace.rest('projectors', k);
  }
  return projectors;
}

function classOf({ sort, l }: Shell): string {
  return `${sort} ${l}`;
}
