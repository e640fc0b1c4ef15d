// The meaning of a cfg file: shells of orbitals, and the groups in which they are orthonormalized.
import { Line } from '../../io/text-reader';
import { describeValue } from '../../runtime/validate';
import { checkKeys, type Entry, readSections, requireEntry, type Section } from './ini';
import { report } from './warnings';

const GENERAL_KEYS = ['BASENAME', 'EFERMI', 'HK', 'DOSMESH'];
const SHELL_KEYS = ['LSHELL', 'IONS', 'TRANSFORM', 'TRANSFILE', 'CORR', 'SORT'];
const WINDOW_KEYS = ['EWINDOW', 'NORMALIZE', 'NORMION', 'BANDS', 'COMPLEMENT'];
const MOST_IONS = 100_000;
const MOST_DOS_POINTS = 1_000_000;

export type Range = readonly [number, number];

export interface ShellConfig {
  /** The number in its heading. */
  readonly index: number;
  /** Among the shells of the file, from 0. */
  readonly position: number;
  readonly l: number;
  /** Ascending. */
  readonly ions: readonly { readonly atom: number; readonly sort: number }[];
  readonly ionsLine: Line;
  readonly correlated: boolean;
  readonly transform?: Entry;
  readonly transfile?: Entry;
}

export interface GroupConfig {
  readonly index: number;
  readonly shells: readonly ShellConfig[];
  readonly energyWindow?: Range;
  /** From 1. It overrides the energies. */
  readonly bands?: Range;
  /** The line of whichever of the two is in force. */
  readonly windowLine: Line;
  readonly normalize: boolean;
  readonly normIon: boolean;
  /** The line that asks for the complement. */
  readonly complement?: Line;
}

export interface DosMesh {
  readonly line: Line;
  readonly count: number;
  readonly range?: Range;
}

export interface Config {
  readonly basename: string;
  readonly fermiEnergy?: number;
  readonly hk: boolean;
  readonly dosMesh?: DosMesh;
  readonly groups: readonly GroupConfig[];
}

export async function readConfig(file: string, warnings: string[]): Promise<Config> {
  const { general, shell, group } = byKind(await readSections(file));
  if (shell.size === 0) throw new Line(file, 1, '').error('the file has no section such as [Shell 1]');
  const shells = new Map<number, ShellConfig>();
  let room = MOST_IONS;
  for (const [index, section] of shell) {
    const classes = readClasses(requireEntry(section, 'IONS'), room);
    room -= classes.flat().length;
    shells.set(index, { index, position: shells.size, ...readShell(section, classes, warnings) });
  }
  const groups = [...group]
    .sort(([a], [b]) => a - b)
    .map(([index, section]) =>
      readGroup(section, index, takeShells(requireEntry(section, 'SHELLS'), shells)),
    );

  for (const [index, section] of shell) {
    const left = shells.get(index);
    if (left && (group.size > 0 || shell.size > 1)) {
      throw section.line.error(`shell ${index} is in no group. List it under SHELLS of a section [Group n]`);
    }
    if (left) groups.push(readGroup(section, 1, [left]));
    for (const { key, line } of section.entries.values()) {
      if (left || !WINDOW_KEYS.includes(key)) continue;
      report(warnings, 'NO_EFFECT', line.describe(`${key} is ignored: the group sets it`));
    }
  }
  const entries = general.get(0)?.entries;
  const dosEntry = entries?.get('DOSMESH');
  const dosMesh = dosEntry && readDosMesh(dosEntry);
  for (const group of groups) reportIdleKeys(group, dosMesh, warnings);
  return {
    basename: entries?.get('BASENAME')?.text() ?? 'vasp',
    fermiEnergy: entries?.get('EFERMI')?.reals(1)[0],
    hk: entries?.get('HK')?.boolean() ?? false,
    dosMesh,
    groups,
  };
}

function byKind(sections: Section[]): Record<'general' | 'shell' | 'group', Map<number, Section>> {
  const kinds = { general: new Map(), shell: new Map(), group: new Map() };
  const keys = {
    general: GENERAL_KEYS,
    shell: [...SHELL_KEYS, ...WINDOW_KEYS],
    group: ['SHELLS', ...WINDOW_KEYS],
  };
  for (const section of sections) {
    const match = /^(?:general|(shell|group)\s*(\d{1,9}))$/.exec(section.name);
    if (!match) {
      const found = describeValue(section.line.text);
      throw section.line.error(
        `expected [General], [Shell n] or [Group n], with a number n, but found ${found}`,
      );
    }
    const [kind, index] = [(match[1] ?? 'general') as keyof typeof kinds, Number(match[2] ?? 0)];
    if (kinds[kind].has(index)) throw section.line.error('this section appears for the second time');
    checkKeys(section, keys[kind]);
    kinds[kind].set(index, section);
  }
  return kinds;
}

function readShell(
  section: Section,
  classes: number[][],
  warnings: string[],
): Omit<ShellConfig, 'index' | 'position'> {
  const { entries } = section;
  const l = requireEntry(section, 'LSHELL').integer(0, 3);
  const ionsEntry = requireEntry(section, 'IONS');
  const sort = entries.get('SORT')?.integer(0);
  const listed = classes.flatMap((atoms) => atoms.map((atom) => ({ atom, sort: sort ?? atoms[0] })));
  const ions = listed.toSorted((a, b) => a.atom - b.atom);
  const repeated = ions.find(({ atom }, k) => atom === ions[k + 1]?.atom);
  if (repeated) throw ionsEntry.error(`IONS lists site ${repeated.atom} twice`);

  const [transform, transfile] = [entries.get('TRANSFORM'), entries.get('TRANSFILE')];
  if (transform && transfile) {
    report(warnings, 'NO_EFFECT', transform.line.describe('TRANSFORM is ignored: TRANSFILE wins'));
  }
  if (sort !== undefined && classes.length > 1 && classes.some(({ length }) => length > 1)) {
    const cause = 'the classes of IONS are ignored: SORT makes all its sites equivalent';
    report(warnings, 'NO_EFFECT', ionsEntry.line.describe(cause));
  }
  if (transfile && ions.some((ion, k) => ion !== listed[k])) {
    report(
      warnings,
      'AMBIGUOUS_INPUT',
      transfile.line.describe('the matrices go to the sites in ascending order, not in that of IONS'),
    );
  }
  const correlated = entries.get('CORR')?.boolean() ?? true;
  return { l, ions, ionsLine: ionsEntry.line, correlated, transform, transfile };
}

/** `5 6`, `5..8` or `[5, 6] [7, 8]`. Outside brackets, each site is a class of its own. */
function readClasses(entry: Entry, room: number): number[][] {
  const tokens =
    entry
      .words()
      .join(' ')
      .match(/\d+ ?\.\. ?\d+|[[\]]|[^\s,[\]]+/g) ?? [];
  const classes: number[][] = [];
  let open: number[] | undefined;
  let total = 0;
  for (const token of tokens) {
    if (token === '[' && !open) classes.push((open = []));
    else if (token === ']' && open?.length) open = undefined;
    else {
      const [, from = token, to = from] = /^(\d+) ?\.\. ?(\d+)$/.exec(token) ?? [];
      const first = entry.line.integer(from, 'a site of IONS', 1);
      const last = entry.line.integer(to, 'the end of a range of IONS', first);
      if ((total += last - first + 1) > room) throw entry.error(`IONS may list ${MOST_IONS} sites in all`);
      for (let atom = first; atom <= last; atom++) {
        if (open) open.push(atom);
        else classes.push([atom]);
      }
    }
  }
  if (open || total === 0) throw entry.error('expected sites for IONS, as in 5 6, 5..8 or [5, 6] [7, 8]');
  return classes;
}

/** Removes the listed shells from `free`. */
function takeShells(entry: Entry, free: Map<number, ShellConfig>): ShellConfig[] {
  return entry
    .words()
    .flatMap((word) => word.split(','))
    .map((word) => {
      const index = entry.line.integer(word, 'SHELLS');
      const shell = free.get(index);
      if (!shell) throw entry.error(`there is no [Shell ${index}], or it belongs to a group already`);
      free.delete(index);
      return shell;
    });
}

function readGroup(section: Section, index: number, shells: ShellConfig[]): GroupConfig {
  const { entries } = section;
  const [window, bands, complement] = ['EWINDOW', 'BANDS', 'COMPLEMENT'].map((key) => entries.get(key));
  const group = {
    index,
    shells,
    energyWindow: window && ascending(window, window.reals(2)),
    bands: bands && readBands(bands),
    windowLine: (bands ?? requireEntry(section, 'EWINDOW')).line,
    normalize: entries.get('NORMALIZE')?.boolean() ?? true,
    normIon: entries.get('NORMION')?.boolean() ?? false,
    complement: complement?.boolean() ? complement.line : undefined,
  };
  if (group.complement && !isOrthonormal(group)) {
    throw group.complement.error(
      'COMPLEMENT needs orthonormal projectors. Set NORMALIZE = True, NORMION = False',
    );
  }
  return group;
}

function reportIdleKeys(group: GroupConfig, dosMesh: DosMesh | undefined, warnings: string[]): void {
  const { index, bands, energyWindow, normalize, normIon, windowLine } = group;
  const boundsDos = dosMesh && !dosMesh.range;
  if (bands && energyWindow && !boundsDos) {
    report(warnings, 'NO_EFFECT', windowLine.describe('EWINDOW is ignored: BANDS wins'));
  }
  if (normIon && !normalize) {
    report(
      warnings,
      'NO_EFFECT',
      `${windowLine.file}: NORMION of group ${index} is ignored: NORMALIZE is False.`,
    );
  }
}

/** Whether all orbitals of the group end up orthonormal to each other. */
export function isOrthonormal({ normalize, normIon, shells }: GroupConfig): boolean {
  return normalize && (!normIon || (shells.length === 1 && shells[0].ions.length === 1));
}

function readBands(entry: Entry): Range {
  const [from, to] = entry.reals(2).map(String);
  const first = entry.line.integer(from, 'the first of BANDS', 1);
  return [first, entry.line.integer(to, 'the last of BANDS', first)];
}

function readDosMesh(entry: Entry): DosMesh {
  const values = entry.reals(1, 3);
  const count = entry.line.integer(String(values.at(-1)), 'the number of points of DOSMESH', 2);
  if (count > MOST_DOS_POINTS) throw entry.error(`DOSMESH must have at most ${MOST_DOS_POINTS} points`);
  return { line: entry.line, count, range: values.length === 3 ? ascending(entry, values) : undefined };
}

function ascending(entry: Entry, [low, high]: number[]): Range {
  if (low < high && Number.isFinite(high - low)) return [low, high];
  throw entry.error(`expected the lower energy first in ${entry.key} but found ${low} and ${high}`);
}
