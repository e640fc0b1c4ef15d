// A block structure as TRIQS stores it. Its maps spell a block and an index as Python does: "('up', 0)".
import { Matrix } from '../../linalg/matrix';
import { range } from '../../runtime/range';
import { invalidArgument, requireArray, requireInteger } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import type { BlockStructure } from './block-structure';
import {
  type DegenerateBlock,
  type GivenShellStructure,
  MOST_ORBITALS,
  requireRecord,
  solverSizes,
} from './shell-structure';
import { transformationsFromArchive, transformationsToArchive } from './stored-transformations';
import { storedMatrix } from './blocks';

type Group = Readonly<Record<string, unknown>>;

const groupOf = (value: unknown, name: string) => requireRecord(value as Group, name);
const listOf = (value: unknown, name: string) => requireArray(value as unknown[], name);

function spelled(place: readonly [string, number] | null): string {
  return place ? `('${place[0].replace(/['\\]/g, '\\$&')}', ${place[1]})` : '(None, None)';
}

function spelledMap(map: Record<string, (readonly [string, number] | null)[]>): Group {
  return Object.fromEntries(
    Object.entries(map).flatMap(([name, places]) =>
      places.map((place, i) => [spelled([name, i]), spelled(place)]),
    ),
  );
}

export function structureToArchive(structure: BlockStructure): Group {
  const { shells, gfStructSolver } = structure;
  const tuple = (...items: unknown[]) => ({ $format: 'Tuple', ...items });
  const storedSet = (set: readonly DegenerateBlock[], sizes: Record<string, number>) =>
    set.every(({ unitary, transposed }) => !unitary && !transposed)
      ? set.map(({ name }) => name)
      : Object.fromEntries(
          set.map((m) => [m.name, tuple(m.unitary ?? Matrix.identity(sizes[m.name]), m.transposed ?? false)]),
        );
  return {
    $format: 'BlockStructure',
    gf_struct_sumk: structure.gfStructSumk.map((sizes) =>
      Object.entries(sizes).map((entry) => tuple(...entry)),
    ),
    gf_struct_solver: gfStructSolver,
    solver_to_sumk: structure.solverToSumk.map(spelledMap),
    sumk_to_solver: structure.sumkToSolver.map(spelledMap),
    solver_to_sumk_block: shells.map(({ blocks }) =>
      Object.fromEntries(blocks.map(({ name, spin }) => [name, spin])),
    ),
    deg_shells: shells.map(({ degenerate }, i) => degenerate.map((set) => storedSet(set, gfStructSolver[i]))),
    corr_to_inequiv: [...structure.corrToInequiv],
    transformation: transformationsToArchive(structure),
  };
}

/** Older files list the indices of a block, where newer ones count them. */
function sizeOf(value: unknown): number {
  return requireInteger(Array.isArray(value) ? value.length : value, 'the size of a block', 1, MOST_ORBITALS);
}

function storedShell(group: Group, index: number, correlated: number): GivenShellStructure {
  const entryOf = (key: string, i = index) => listOf(group[key], key)[i];
  const pairs = listOf(entryOf('gf_struct_sumk', correlated), 'gf_struct_sumk').map((pair) =>
    listOf(pair, 'gf_struct_sumk'),
  );
  const spins = Object.fromEntries(pairs.map(([spin, size]) => [String(spin), sizeOf(size)]));
  const places = groupOf(entryOf('solver_to_sumk'), 'solver_to_sumk');
  const blocks = Object.entries(groupOf(entryOf('gf_struct_solver'), 'gf_struct_solver')).map(
    ([name, size]) => {
      const sources = range(sizeOf(size)).map((i) => {
        const place = places[spelled([name, i])];
        const match = typeof place === 'string' && /^\('(.*)', (?:np\.int64\()?(\d+)\)?\)$/.exec(place);
        if (match) return { spin: match[1].replace(/\\(.)/g, '$1'), orbital: Number(match[2]) };
        throw invalidArgument("a text like ('up', 0)", `${spelled([name, i])} of solver_to_sumk`, place);
      });
      const { spin } = sources[0];
      if (sources.some((source) => source.spin !== spin))
        throw invalidArgument('one spin', `block '${name}'`, sources);
      return { name, spin, orbitals: sources.map(({ orbital }) => orbital) };
    },
  );
  // HDF5 sorts the names, which puts down before up.
  const rankOf = (spin: string) => Object.keys(spins).indexOf(spin);
  blocks.sort(
    (a, b) => rankOf(a.spin) - rankOf(b.spin) || a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
  const sets = Array.isArray(group.deg_shells) ? listOf(entryOf('deg_shells'), 'deg_shells') : [];
  const degenerate = sets.map((set) =>
    Array.isArray(set)
      ? (set as string[])
      : Object.entries(groupOf(set, 'deg_shells')).map(([name, relation]) => {
          const [unitary, transposed] = listOf(relation, 'deg_shells');
          return { name, unitary: storedMatrix(unitary), transposed: Boolean(transposed) };
        }),
  );
  return { spins, blocks, degenerate: degenerate.filter((set) => canBeEqual(set, solverSizes({ blocks }))) };
}

/** TRIQS keeps a degenerate set when it cuts or removes blocks of it. */
function canBeEqual(set: readonly (DegenerateBlock | string)[], sizes: Record<string, number>): boolean {
  const names = set.map((member) => (typeof member === 'string' ? member : member.name));
  if (names.every((name) => Object.hasOwn(sizes, name) && sizes[name] === sizes[names[0]])) return true;
  warn(
    'IGNORED_INPUT',
    `The stored block structure calls ${names.join(', ')} degenerate, but has no such blocks of one size. That set ` +
      'is left out. Set the right one with withDegShells.',
  );
  return false;
}

export function structureFromArchive(value: unknown): {
  shells: GivenShellStructure[];
  corrToInequiv: number[];
} {
  const group = groupOf(value, 'the stored block structure');
  const indices = range(listOf(group.gf_struct_solver, 'gf_struct_solver').length);
  const corrToInequiv = Array.isArray(group.corr_to_inequiv) ? (group.corr_to_inequiv as number[]) : indices;
  const shells = indices.map((i) => storedShell(group, i, corrToInequiv.indexOf(i)));
  const transformations = transformationsFromArchive(group.transformation, shells, corrToInequiv);
  return {
    shells: shells.map((shell, i) => ({ ...shell, transformation: transformations[i] })),
    corrToInequiv,
  };
}
