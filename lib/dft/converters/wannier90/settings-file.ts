// seed.inp: the k-mesh, the density, the correlated shells and perhaps the Fermi energy, one item a line.
import { existsSync } from 'node:fs';
import type { Line, TextReader } from '../../../io/text-reader';
import { FockspaceError } from '../../../runtime/errors';
import type { CorrelatedShell } from '../../data/types';
import type { Conversion } from '../conversion';
import { readCorrelatedShells, readShellCount } from '../shells';

export interface Settings {
  /** Undefined if the mesh is to follow from the R vectors. */
  readonly kMesh?: readonly number[];
  readonly density: number;
  /** As in the file: `dim` does not count spin. */
  readonly shells: readonly CorrelatedShell[];
  readonly fermiEnergy: number;
  /** For errors that show only beside seed_hr.dat. */
  readonly densityLine: Line;
  readonly shellLines: readonly Line[];
}

export async function openSettings(conversion: Conversion, file: string): Promise<Settings> {
  if (existsSync(file)) return readSettings(await conversion.open(file));
  throw new FockspaceError(
    'FILE_FAILED',
    `Cannot read ${file}: it does not exist. Check the path, or write this file, as Wannier90 does not. Its lines ` +
      "are the k-mesh ('0 8 8 8'), the number of electrons ('1.0'), the number of correlated shells ('1'), and " +
      "for each shell atom, sort, l, dim, SO and irep ('1 1 2 3 0 0').",
  );
}

function readSettings(reader: TextReader): Settings {
  const kMesh = readMesh(reader.line('the k-mesh'));
  const density = readAlone(reader.line('the density'), 'the density');
  const densityLine = reader.here();
  const count = readShellCount(reader, 'the number of correlated shells');
  if (reader.lineGoesOn()) throw reader.error('expected only the number of correlated shells on this line');
  const shellLines: Line[] = [];
  const shells = readCorrelatedShells(reader, count, (_, name) => {
    if (reader.lineGoesOn()) {
      throw reader.error(`expected six numbers a line, atom sort l dim SO irep, up to ${name}`);
    }
    shellLines.push(reader.here());
  });
  const last = reader.nextLine();
  if (last && last.words().length === 6) {
    throw last.error(`there are more correlated shells than the ${count} that were announced`);
  }
  const fermiEnergy = last ? readAlone(last, 'the Fermi energy') : 0;
  reader.requireEnd('the Fermi energy');
  return { kMesh, density, shells, fermiEnergy, densityLine, shellLines };
}

function readMesh(line: Line): number[] | undefined {
  const [first, ...sizes] = line.words();
  const mode = line.integer(first, 'the kind of k-mesh');
  if (mode === -1) return undefined;
  if (mode === 0 && sizes.length === 3) return sizes.map((size) => line.integer(size, 'the k-mesh', 1));
  throw line.error("expected '0 n1 n2 n3' for the k-mesh, or '-1' to take it from the R vectors");
}

function readAlone(line: Line, what: string): number {
  const words = line.words();
  const value = line.real(words[0], what);
  if (words.length === 1) return value;
  throw line.error(`expected only ${what} on this line. Start a comment with #`);
}
