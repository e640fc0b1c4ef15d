// The lattice vectors of a seed, which only figures need: from seed_tb.dat, or else from seed.win.
import { exists } from '../../../io/paths';
import { type Line, repeated, TextReader } from '../../../io/text-reader';
import { filesOf, stemOf } from './seed-files';

const BOHR = 0.529177210903;

/** A row for each lattice vector, in Å. Nothing if no file has them. */
export async function readCell(name: string): Promise<number[][] | undefined> {
  const [{ hamiltonian }, win] = [await filesOf(name), `${stemOf(name)}.win`];
  const fromTb = /_tb\.dat[^/\\]*$/.test(hamiltonian) && cellOfTb(await TextReader.open(hamiltonian, /[#!]/));
  if (fromTb) return fromTb;
  return (await exists(win)) ? cellOfWin(await TextReader.open(win, /[#!]/)) : undefined;
}

/** The first three lines, or those after the title. */
function cellOfTb(reader: TextReader): number[][] | undefined {
  const lines = repeated(4, () => reader.nextLine());
  const isVector = (line?: Line) => line?.words().length === 3 && line.leadingReals().length === 3;
  const rows = [lines.slice(1), lines.slice(0, 3)].find((three) => three.every(isVector));
  return rows?.map((line) => (line as Line).leadingReals());
}

function cellOfWin(reader: TextReader): number[][] | undefined {
  reader.ignore(',');
  for (let line = reader.nextLine(); line; line = reader.nextLine()) {
    if (!/^\s*begin[\s:=]*unit_cell_cart/i.test(line.text)) continue;
    const first = reader.line('the unit cell');
    const unit = /^\s*(bohr|ang)/i.exec(first.text)?.[1].toLowerCase();
    const rows = repeated(3, (k) => (k === 0 && !unit ? first : reader.line('a lattice vector')));
    return rows.map((row) => row.reals(3, 'a lattice vector').map((x) => (unit === 'bohr' ? BOHR * x : x)));
  }
  return undefined;
}
