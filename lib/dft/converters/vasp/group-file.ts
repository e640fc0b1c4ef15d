// The .pg file: the bands in the window, and the projectors on them.
import { NdArray } from '../../../io/nd-array';
import type { Line } from '../../../io/text-reader';
import type { CorrelatedShell } from '../../data/types';
import { streamText, type TextStream } from '../../../io/text-stream';
import type { Work } from '../../../io/work';
import { largestDim, totalDim } from '../shells';
import type { Control } from './control-file';
import { isListOf, JsonHeader } from './json-header';

/** One shell of the cfg file, which becomes one shell of the archive for each ion. */
interface ShellSet {
  readonly shells: readonly CorrelatedShell[];
  readonly correlated: boolean;
}

export interface BandWindow {
  /** From 1. */
  readonly first: number;
  /** The energy and the occupation of each band. */
  readonly levels: Float64Array;
  readonly count: number;
}

export interface Group {
  readonly electrons: number;
  readonly shells: readonly CorrelatedShell[];
  /** Those of `shells` that are correlated. */
  readonly corrShells: readonly CorrelatedShell[];
  readonly shellsLine: Line;
  /** [spin · nK + k] */
  readonly windows: readonly BandWindow[];
  readonly projMat: NdArray;
}

/** The two numbers of the line that was read last. */
const pair = new Float64Array(2);

export function readGroup(file: string, control: Control, work: Work): Promise<Group> {
  const { nK, spins, SO } = control;
  return streamText(file, work, async (stream) => {
    const header = await JsonHeader.read(stream);
    const electrons = header.get<number>('nelect', 'a number', Number.isFinite);
    const sets = header.objects('shells').map((entry) => readShellSet(entry, SO));
    const shells = sets.flatMap((set) => set.shells);
    const corrShells = sets.flatMap((set) => (set.correlated ? set.shells : []));
    const shellsLine = header.lineOf('shells');
    if (corrShells.length === 0) throw shellsLine.error('no shell is correlated. Set CORR = True for one');

    const windows = await readWindows(stream, control, header.integer('nb_max', 1));
    const orbitals = totalDim(shells);
    const states = windows.reduce((sum, { count }) => sum + count, 0);
    stream.requireLength(2 * orbitals * states, shellsLine, `the projectors of ${orbitals} orbitals`);
    const mostBands = windows.reduce((most, { count }) => Math.max(most, count), 0);
    const rows = largestDim(corrShells);
    const perBand = corrShells.length * rows + mostBands + 2;
    work.requireRoom(16 * nK * spins * mostBands * perBand, `Converting ${file}`);

    const projMat = new NdArray([nK, spins, corrShells.length, rows, mostBands], { type: 'complex' });
    const unused = new Float64Array(2 * mostBands);
    let done = 0;
    for (const { shells: ions, correlated } of sets) {
      for (const [at, { count }] of windows.entries()) {
        const [spin, k] = [Math.floor(at / nK), at % nK];
        for (const [ion, { atom, dim }] of ions.entries()) {
          const what = `a projector of atom ${atom} at k-point ${k + 1}, spin ${spin + 1}`;
          const start = ((k * spins + spin) * corrShells.length + done + ion) * rows;
          for (let row = start; row < start + dim; row++) {
            await readPairs(
              stream,
              count,
              correlated ? projMat.data.subarray(2 * row * mostBands) : unused,
              what,
            );
          }
        }
        await work.step('reading');
      }
      if (correlated) done += ions.length;
    }
    await stream.finish(`the projectors for the ${spins} × ${nK} k-points of the .ctrl file`);
    return { electrons, shells, corrShells, shellsLine, windows, projMat };
  });
}

function readShellSet(entry: JsonHeader, SO: number): ShellSet {
  const correlated = entry.get<boolean>('corr', 'true or false', (flag) => typeof flag === 'boolean');
  // The complement has l = −1 here, and may lack a sort. It gets 0 for both.
  const l = entry.integer('lorb', correlated ? 0 : -1, 3);
  const dim = entry.integer('ndim', 1, l < 0 ? Infinity : (2 * l + 1) * (1 + SO));
  const atoms = entry.get<number[]>('ion_list', 'a list of sites from 1', (list) =>
    isListOf(list, (atom) => Number.isSafeInteger(atom) && atom >= 1),
  );
  // For SORT, TRIQS writes one number for all ions.
  const isSort = (sort: number): boolean => Number.isSafeInteger(sort) && sort >= 0;
  const sorts = entry.get<number[]>(
    'ion_sort',
    'a sort for each site',
    (list) => l < 0 || isListOf(list, isSort, atoms.length) || isListOf(list, isSort, 1),
  );
  const shells = atoms.map((atom, ion) => {
    const kind = l < 0 ? { sort: 0, l: 0 } : { sort: sorts[ion] ?? sorts[0], l };
    return { atom, ...kind, dim, SO, irep: 0 };
  });
  return { correlated, shells };
}

async function readWindows(stream: TextStream, { nK, spins }: Control, most: number): Promise<BandWindow[]> {
  const windows: BandWindow[] = [];
  while (windows.length < spins * nK) {
    const place = `k-point ${(windows.length % nK) + 1} of ${nK}, spin ${Math.floor(windows.length / nK) + 1}`;
    const what = `the first and last band of ${place}`;
    await stream.advance(what);
    stream.row(pair, what);
    const line = stream.here();
    const first = line.integer(`${pair[0]}`, what, 1);
    const count = line.integer(`${pair[1]}`, what, first) - first + 1;
    if (count > most) throw line.error(`there are ${count} bands, but nb_max in the header is ${most}`);
    stream.requireLength(2 * count, line, `${count} bands`);
    const levels = new Float64Array(2 * count);
    await readPairs(stream, count, levels, `the energy and occupation of a band at ${place}`);
    windows.push({ first, levels, count });
  }
  return windows;
}

async function readPairs(
  stream: TextStream,
  count: number,
  target: Float64Array,
  what: string,
): Promise<void> {
  for (let at = 0; at < 2 * count; at += 2) {
    if (!stream.hasValue()) await stream.advance(what);
    stream.row(pair, what);
    target[at] = pair[0];
    target[at + 1] = pair[1];
  }
}
