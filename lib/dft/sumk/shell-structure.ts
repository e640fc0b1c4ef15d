// How one shell is cut into the blocks of a solver: X_block = S X_spin S†, where S picks rows of the transformation.
import { allocateMatrices, requireSameDim } from '../../greens/samples';
import {
  type Blocks,
  distance,
  lengthOf,
  mapValues,
  plus,
  scaled,
  setSubmatrices,
  stackOf,
  submatrices,
  transformed,
  transposed,
} from '../../greens/stacks';
import { Matrix, requireMatrix } from '../../linalg/matrix';
import type { Matrices } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import {
  invalidArgument,
  requireArray,
  requireBoolean,
  requireChoice,
  requireInteger,
} from '../../runtime/validate';

export const MOST_ORBITALS = 1024;

/** Some orbitals of one spin, which a solver treats together. */
export interface SolverBlock {
  readonly name: string;
  /** `'up'`, `'down'`, or `'ud'` with spin-orbit coupling. */
  readonly spin: string;
  /** Rows of the spin block, after the transformation if there is one. */
  readonly orbitals: readonly number[];
}

/** A block that equals V X V†, or V Xᵀ V†, for an X that it shares with the others of its set. */
export interface DegenerateBlock {
  readonly name: string;
  /** V. Default: the unit matrix. */
  readonly unitary?: Matrix;
  /** Default: false. */
  readonly transposed?: boolean;
}

/** The blocks of one inequivalent shell. */
export interface ShellStructure {
  /** The number of orbitals of each spin block, such as `{ up: 3, down: 3 }`. */
  readonly spins: Readonly<Record<string, number>>;
  readonly blocks: readonly SolverBlock[];
  /** The sets of blocks that are equal by symmetry. */
  readonly degenerate: readonly (readonly DegenerateBlock[])[];
  /** For each spin, the T of T X T†. Its rows are orthonormal. */
  readonly transformation?: Readonly<Record<string, Matrix>>;
}

export function requireRecord<T>(
  value: Readonly<Record<string, T>>,
  name: string,
): Readonly<Record<string, T>> {
  if (Object.prototype.toString.call(value) === '[object Object]') return value;
  throw invalidArgument('an object with an entry for each block', name, value);
}

/** A copy of a list with one entry for each of `count` things. */
export function requireList<T>(list: readonly T[], count: number, each: string, name: string): T[] {
  if (Array.isArray(list) && list.length === count) return Array.from<T>(list);
  throw invalidArgument(`a list of ${count}, with an entry for each ${each},`, name, list);
}

function requireDistinct(values: readonly (string | number)[], name: string): void {
  if (new Set(values).size !== values.length) throw invalidArgument('no repetition', name, values);
}

function readOrthonormalRows(value: unknown, cols: number, name: string): Matrix {
  const matrix = requireMatrix(value, name);
  const fits = matrix.cols === cols && matrix.rows > 0 && matrix.rows <= cols;
  if (fits && distance(stackOf(matrix.mul(matrix.adjoint())), stackOf(Matrix.identity(matrix.rows))) < 1e-5) {
    return matrix.mul(1);
  }
  throw invalidArgument(`a matrix with orthonormal rows of length ${cols}`, name, value);
}

function readBlock(given: SolverBlock, sizes: Readonly<Record<string, number>>): SolverBlock {
  const { name, spin, orbitals } = readOptions(given, ['name', 'spin', 'orbitals'], 'a solver block');
  if (typeof name !== 'string') throw invalidArgument('a string', 'the name of a block', name);
  const size = sizes[requireChoice(spin, `the spin of block '${name}'`, Object.keys(sizes))];
  const rows = requireArray(orbitals as number[], `the orbitals of block '${name}'`);
  if (rows.length === 0) throw invalidArgument('at least one orbital', `block '${name}'`, orbitals);
  for (const row of rows) requireInteger(row, `an orbital of block '${name}'`, 0, size - 1);
  return Object.freeze({ name, spin: spin as string, orbitals: Object.freeze(rows) });
}

function readDegenerateSet(set: readonly (DegenerateBlock | string)[], sizes: Record<string, number>) {
  const members = requireArray(set, 'a degenerate set').map((entry): DegenerateBlock => {
    const given = typeof entry === 'string' ? { name: entry } : entry;
    const member = readOptions(given, ['name', 'unitary', 'transposed'], 'a degenerate block');
    const name = requireChoice(member.name, 'a degenerate block', Object.keys(sizes));
    const unitary =
      member.unitary && readOrthonormalRows(member.unitary, sizes[name], `the unitary of '${name}'`);
    if (unitary) requireSameDim(sizes[name], unitary.rows, `the unitary of '${name}'`);
    const isTransposed = requireBoolean(member.transposed ?? false, 'transposed');
    return Object.freeze({ name, ...(unitary && { unitary }), ...(isTransposed && { transposed: true }) });
  });
  for (const { name } of members) requireSameDim(sizes[members[0].name], sizes[name], `block '${name}'`);
  return Object.freeze(members);
}

/** A shell as a caller gives it. Without `blocks`, each spin is one block, such as `up_0`. */
export type GivenShellStructure = Pick<ShellStructure, 'spins' | 'transformation'> & {
  readonly blocks?: readonly SolverBlock[];
  readonly degenerate?: readonly (readonly (DegenerateBlock | string)[])[];
};

export function readShellStructure(shell: GivenShellStructure): ShellStructure {
  const given = readOptions(shell, ['spins', 'blocks', 'degenerate', 'transformation'], 'a shell');
  const spins = mapValues(requireRecord(given.spins as ShellStructure['spins'], 'spins'), (dim, spin) =>
    requireInteger(dim, `the size of '${spin}'`, 1, MOST_ORBITALS),
  );
  const matrices =
    given.transformation === undefined ? undefined : requireRecord(given.transformation, 'transformation');
  const transformation =
    matrices &&
    mapValues(spins, (dim, spin) =>
      readOrthonormalRows(matrices[spin], dim, `the transformation of '${spin}'`),
    );
  const sizes = transformation ? mapValues(transformation, ({ rows }) => rows) : spins;
  const whole = Object.keys(spins).map((spin) => ({ name: `${spin}_0`, spin, orbitals: range(sizes[spin]) }));
  const blocks = requireArray(given.blocks ?? whole, 'blocks').map((block) => readBlock(block, sizes));
  if (blocks.length === 0) throw invalidArgument('at least one block', 'a shell', blocks);
  requireDistinct(
    blocks.map(({ name }) => name),
    'the names of the blocks',
  );
  requireDistinct(
    blocks.flatMap(({ spin, orbitals }) => orbitals.map((i) => `${spin} ${i}`)),
    'the orbitals of the blocks',
  );
  const degenerate = requireArray(given.degenerate ?? [], 'degenerate').map((set) =>
    readDegenerateSet(set, solverSizes({ blocks })),
  );
  requireDistinct(
    degenerate.flat().map(({ name }) => name),
    'the degenerate blocks',
  );
  return Object.freeze({
    spins: Object.freeze(spins),
    blocks: Object.freeze(blocks),
    degenerate: Object.freeze(degenerate.filter((set) => set.length > 1)),
    ...(transformation && { transformation: Object.freeze(transformation) }),
  });
}

export function solverSizes({ blocks }: Pick<ShellStructure, 'blocks'>): Record<string, number> {
  return Object.fromEntries(blocks.map(({ name, orbitals }) => [name, orbitals.length]));
}

/** The rows of the unit matrix with these numbers. */
export function selector(rows: readonly number[], size: number): Matrix {
  return new Matrix(rows.map((row) => range(size).map((col) => Number(col === row))));
}

export function selectorOf(
  { spins, transformation }: ShellStructure,
  { spin, orbitals }: Omit<SolverBlock, 'name'>,
): Matrix {
  const picked = selector(orbitals, transformation?.[spin].rows ?? spins[spin]);
  return transformation ? picked.mul(transformation[spin]) : picked;
}

/** T X T† of each spin. */
export function inSolverBasis({ transformation }: ShellStructure, bySpin: Blocks): Blocks {
  return transformation ? mapValues(transformation, (T, spin) => transformed(T, bySpin[spin])) : bySpin;
}

/** Elements outside the blocks are dropped. */
export function toSolverBlocks(shell: ShellStructure, bySpin: Blocks): Blocks {
  const turned = inSolverBasis(shell, bySpin);
  return Object.fromEntries(
    shell.blocks.map(({ name, spin, orbitals }) => [name, submatrices(turned[spin], orbitals)]),
  );
}

export function toSpinBlocks({ spins, blocks, transformation }: ShellStructure, byBlock: Blocks): Blocks {
  const length = lengthOf(byBlock[blocks[0].name]);
  return mapValues(spins, (dim, spin) => {
    const T = transformation?.[spin];
    const whole = allocateMatrices(length, T?.rows ?? dim);
    for (const block of blocks)
      if (block.spin === spin) setSubmatrices(whole, block.orbitals, byBlock[block.name]);
    return T ? transformed(T.adjoint(), whole) : whole;
  });
}

export function hasSizes(blocks: Blocks, sizes: Readonly<Record<string, number>>): boolean {
  const names = Object.keys(blocks);
  return (
    names.length === Object.keys(sizes).length && names.every((name) => blocks[name].dim === sizes[name])
  );
}

export function describeSizes(sizes: Readonly<Record<string, number>>): string {
  return Object.entries(sizes)
    .map(([name, dim]) => `${name}: ${dim}`)
    .join(', ');
}

export function requireSizes(
  blocks: Blocks,
  sizes: Readonly<Record<string, number>>,
  name: string,
  remedy = '',
): Blocks {
  if (hasSizes(blocks, sizes)) return blocks;
  const received = describeSizes(mapValues(blocks, ({ dim }) => dim));
  const message = `Expected the blocks { ${describeSizes(sizes)} } in ${name} but received { ${received} }.`;
  throw new FockspaceError('INVALID_ARGUMENT', message + remedy);
}

/** From solver blocks or spin blocks, which their names tell apart. */
export function readAsSpinBlocks(shell: ShellStructure, blocks: Blocks, name: string): Blocks {
  const sizes = solverSizes(shell);
  if (hasSizes(blocks, shell.spins) && !hasSizes(blocks, sizes)) return blocks;
  const remedy = ' Set the block structure that it was made with, such as that of useDftBlocks.';
  return toSpinBlocks(shell, requireSizes(blocks, sizes, name, remedy));
}

/** Replaces each degenerate block by the mean of its set. */
export function averageDegenerate({ degenerate }: ShellStructure, blocks: Blocks): Blocks {
  const result = new Map(Object.entries(blocks));
  const turned = (x: Matrices, v?: Matrix) => (v ? transformed(v, x) : x);
  const flipped = (x: Matrices, flips?: boolean) => (flips ? transposed(x) : x);
  for (const set of degenerate) {
    const shared = set.map((member) =>
      flipped(turned(blocks[member.name], member.unitary?.adjoint()), member.transposed),
    );
    const mean = scaled(
      1 / set.length,
      shared.reduce((sum, x) => plus(sum, 1, x)),
    );
    for (const member of set)
      result.set(member.name, turned(flipped(mean, member.transposed), member.unitary));
  }
  return Object.fromEntries(result);
}
