import { inspect } from 'node:util';
import type { BlockGreensFunction } from '../../greens/block-greens-function';
import { type Mesh, requireMesh } from '../../greens/meshes';
import { allocateMatrices } from '../../greens/samples';
import { type Blocks, mapValues } from '../../greens/stacks';
import { Matrix, type MatrixRows } from '../../linalg/matrix';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireArray, requireChoice, requireInteger } from '../../runtime/validate';
import {
  type BlockMatrix,
  type GivenBlockMatrix,
  readBlockFunction,
  readBlockMatrix,
  toBlockFunction,
  toBlockMatrix,
} from './blocks';
import { cutIntoBlocks } from './dropped-elements';
import {
  describeSizes,
  type GivenShellStructure,
  readAsSpinBlocks,
  readShellStructure,
  requireList,
  requireRecord,
  type ShellStructure,
  type SolverBlock,
  solverSizes,
} from './shell-structure';
import { structureFromArchive, structureToArchive } from './structure-archive';

/** The blocks of the solver, or the whole spin blocks of the sums over k. */
export type BlockSpace = 'solver' | 'sumk';

/** Which blocks a result has. */
export interface BlockOptions {
  /** The inequivalent shell. Default: 0. */
  readonly shell?: number;
  /** Default: `'solver'`. */
  readonly space?: BlockSpace;
}

/** The options of `convertGf` and `convertMatrix`. */
export interface BlockConversionOptions extends BlockOptions {
  /** The structure that the argument was made with. Default: this one. */
  readonly from?: BlockStructure;
}

type Picks = Readonly<Record<string, readonly number[]>>;
type Place = readonly [block: string, index: number];
type Transformation = Matrix | MatrixRows | Readonly<Record<string, Matrix | MatrixRows>>;

export function readSpace(space: unknown = 'solver'): BlockSpace {
  return requireChoice(space, 'space', ['solver', 'sumk']);
}

/**
 * How each inequivalent shell is cut into the blocks of a solver, and which of them are degenerate. It is immutable.
 * Arguments that are lists have an entry for each shell, and `null` leaves that shell as it is.
 *
 * @example
 * const whole = new BlockStructure([{ spins: { up: 5, down: 5 } }]);
 * const t2g = whole.pickGfStructSumk([{ up: [0, 1, 3], down: [0, 1, 3] }]).approximateAsDiagonal();
 * t2g.sumkToSolver[0].up[3]; // ['up_2', 0]
 */
export class BlockStructure {
  readonly shells: readonly ShellStructure[];
  /** For each correlated shell, its inequivalent shell. */
  readonly corrToInequiv: readonly number[];

  constructor(
    shells: readonly GivenShellStructure[],
    options?: { readonly corrToInequiv?: readonly number[] },
  ) {
    this.shells = Object.freeze(requireArray(shells, 'shells').map(readShellStructure));
    if (shells.length === 0) throw invalidArgument('at least one shell', 'shells', shells);
    const { corrToInequiv = range(shells.length) } = readOptions(
      options,
      ['corrToInequiv'],
      'BlockStructure',
    );
    this.corrToInequiv = Object.freeze(
      requireArray(corrToInequiv, 'corrToInequiv').map((shell) =>
        requireInteger(shell, 'an entry of corrToInequiv', 0, shells.length - 1),
      ),
    );
    Object.freeze(this);
  }

  /** From what `readArchive` gives for a block structure of TRIQS's or of `toArchive`. */
  static fromArchive(group: unknown): BlockStructure {
    const { shells, corrToInequiv } = structureFromArchive(group);
    return new BlockStructure(shells, { corrToInequiv });
  }

  /** For each correlated shell, the sizes of its spin blocks. */
  get gfStructSumk(): Record<string, number>[] {
    return this.corrToInequiv.map((shell) => ({ ...this.shells[shell].spins }));
  }

  /** For each inequivalent shell, the sizes of its solver blocks. */
  get gfStructSolver(): Record<string, number>[] {
    return this.shells.map(solverSizes);
  }

  /** `[shell][block][index]` is `[spin, orbital]`. */
  get solverToSumk(): Record<string, Place[]>[] {
    return this.shells.map(({ blocks }) =>
      Object.fromEntries(
        blocks.map(({ name, spin, orbitals }) => [name, orbitals.map((i): Place => [spin, i])]),
      ),
    );
  }

  /** `[shell][spin][orbital]` is `[block, index]`, or `null` for an orbital that is in no block. */
  get sumkToSolver(): Record<string, (Place | null)[]>[] {
    return this.shells.map(({ spins, blocks }) =>
      mapValues(spins, (dim, spin) =>
        range(dim).map((orbital): Place | null => {
          const block = blocks.find((b) => b.spin === spin && b.orbitals.includes(orbital));
          return block ? [block.name, block.orbitals.indexOf(orbital)] : null;
        }),
      ),
    );
  }

  /** For each inequivalent shell, its sets of degenerate blocks. */
  get degShells(): ShellStructure['degenerate'][] {
    return this.shells.map(({ degenerate }) => degenerate);
  }

  /** Keeps the listed indices of the listed solver blocks, in that order: `[{ up_0: [0, 2], down_0: [0, 2] }]`. */
  pickGfStructSolver(picks: readonly (Picks | null)[]): BlockStructure {
    return this.#change(picks, 'picks', (shell, pick) =>
      withBlocks(
        shell,
        Object.entries(requireRecord(pick, 'picks')).map(([name, indices]) => {
          const block = blockNamed(shell, name);
          const orbitals = requireArray(indices, `the indices of '${name}'`).map(
            (i) => block.orbitals[requireInteger(i, `an index of '${name}'`, 0, block.orbitals.length - 1)],
          );
          return { ...block, orbitals };
        }),
      ),
    );
  }

  /** Keeps the listed orbitals of each spin: `[{ up: [0, 1, 3], down: [0, 1, 3] }]`. */
  pickGfStructSumk(picks: readonly (Picks | null)[]): BlockStructure {
    return this.#change(picks, 'picks', (shell, pick) => {
      const kept = mapValues(requireRecord(pick, 'picks'), (orbitals, spin) => {
        const dim = shell.spins[requireChoice(spin, 'a spin of picks', Object.keys(shell.spins))];
        return requireArray(orbitals, `'${spin}'`).map((i) =>
          requireInteger(i, `an orbital of '${spin}'`, 0, dim - 1),
        );
      });
      const narrowed = (b: SolverBlock) => ({
        ...b,
        orbitals: b.orbitals.filter((i) => kept[b.spin]?.includes(i)),
      });
      return withBlocks(shell, shell.blocks.map(narrowed));
    });
  }

  /** Renames, merges and splits. Each new block lists its old places: `[{ eg: [['up_0', 2], ['up_1', 0]] }]`. */
  mapGfStructSolver(
    mappings: readonly (Readonly<Record<string, readonly Place[]>> | null)[],
  ): BlockStructure {
    return this.#change(mappings, 'mappings', (shell, mapping) =>
      withBlocks(
        shell,
        Object.entries(requireRecord(mapping, 'mappings')).map(([name, places]) => {
          const sources = requireArray(places, `block '${name}'`).map((place) => {
            const [block, index] = requireArray(place, `a place of '${name}'`);
            const { spin, orbitals } = blockNamed(shell, block);
            return {
              spin,
              orbital: orbitals[requireInteger(index, `an index of '${block}'`, 0, orbitals.length - 1)],
            };
          });
          if (new Set(sources.map(({ spin }) => spin)).size !== 1) {
            throw invalidArgument('orbitals of one spin', `block '${name}'`, places);
          }
          return { name, spin: sources[0].spin, orbitals: sources.map(({ orbital }) => orbital) };
        }),
      ),
    );
  }

  /** Makes each orbital a block of its own. Blocks that were equal give orbitals that are. */
  approximateAsDiagonal(): BlockStructure {
    return this.#change(this.shells, 'shells', (shell) => {
      const blocks = Object.keys(shell.spins).flatMap((spin) =>
        shell.blocks
          .flatMap((block) => (block.spin === spin ? block.orbitals : []))
          .sort((a, b) => a - b)
          .map((orbital, i) => ({ name: `${spin}_${i}`, spin, orbitals: [orbital] })),
      );
      const heirsOf = (name: string) => {
        const { spin, orbitals } = blockNamed(shell, name);
        return orbitals.flatMap((i) => blocks.filter((b) => b.spin === spin && b.orbitals[0] === i));
      };
      const degenerate = shell.degenerate.flatMap((set) => {
        const heirs = set.filter(({ unitary }) => !unitary).map(({ name }) => heirsOf(name));
        return (heirs[0] ?? []).map((_, i) => heirs.map((list) => list[i].name));
      });
      return { ...shell, blocks, degenerate };
    });
  }

  /** The basis T X T†, with one T or one for each spin. The shell then has one block for each spin again. */
  withTransformation(transformations: readonly (Transformation | null)[]): BlockStructure {
    return this.#change(transformations, 'transformations', ({ spins }, given) => ({
      spins,
      transformation: (given instanceof Matrix || Array.isArray(given)
        ? mapValues(spins, () => given)
        : given) as Record<string, Matrix>,
    }));
  }

  /** Sets the degenerate blocks by hand: `[[['up_0', 'down_0'], ['up_1', 'down_1']]]`. */
  withDegShells(degShells: readonly (GivenShellStructure['degenerate'] | null)[]): BlockStructure {
    return this.#change(degShells, 'degShells', (shell, degenerate) => ({ ...shell, degenerate }));
  }

  /** A function that is 0. */
  createGf<M extends Mesh>(mesh: M, options?: BlockOptions): BlockGreensFunction<M> {
    const { shell, space } = readOptions(options, ['shell', 'space'], 'createGf');
    const sizes = readSpace(space) === 'sumk' ? this.shellAt(shell).spins : solverSizes(this.shellAt(shell));
    return toBlockFunction(
      requireMesh(mesh),
      mapValues(sizes, (dim) => allocateMatrices(mesh.size, dim)),
    );
  }

  /** From solver blocks or spin blocks to those of `space`. Elements between the new blocks are dropped, with a warning. */
  convertGf<M extends Mesh>(
    g: BlockGreensFunction<M>,
    options?: BlockConversionOptions,
  ): BlockGreensFunction<M> {
    const blocks = this.#convert(() => readBlockFunction(g, 'the function'), options, 'convertGf');
    return toBlockFunction(g.mesh, blocks);
  }

  /** The same for a matrix in each block. */
  convertMatrix(matrices: GivenBlockMatrix, options?: BlockConversionOptions): BlockMatrix {
    const read = (shell: ShellStructure) =>
      readBlockMatrix(matrices, { ...shell.spins, ...solverSizes(shell) }, 'the matrices');
    return toBlockMatrix(this.#convert(read, options, 'convertMatrix'));
  }

  /** A value for `updateArchive`, in TRIQS's layout. */
  toArchive(): Readonly<Record<string, unknown>> {
    return structureToArchive(this);
  }

  /** @internal */
  shellAt(shell: unknown = 0): ShellStructure {
    return this.shells[requireInteger(shell, 'shell', 0, this.shells.length - 1)];
  }

  /** @internal */
  [inspect.custom](): string {
    const shown = this.gfStructSolver.slice(0, 3).map((sizes) => `{ ${describeSizes(sizes)} }`);
    return `BlockStructure(${shown.join(', ')}${this.shells.length > 3 ? ', ...' : ''})`;
  }

  #convert(
    read: (shell: ShellStructure) => Blocks,
    options: BlockConversionOptions | undefined,
    owner: string,
  ) {
    const { shell = 0, space, from = this } = readOptions(options, ['shell', 'space', 'from'], owner);
    if (!(from instanceof BlockStructure)) throw invalidArgument('a BlockStructure', 'from', from);
    const [source, target] = [from.shellAt(shell), this.shellAt(shell)];
    if (!haveSameSpins(source, target)) {
      throw invalidArgument(`the spin blocks { ${describeSizes(target.spins)} }`, 'from', source.spins);
    }
    const bySpin = readAsSpinBlocks(source, read(source), `the argument of ${owner}`);
    return readSpace(space) === 'sumk'
      ? bySpin
      : cutIntoBlocks(this, shell, bySpin, `the argument of ${owner}`);
  }

  #change<T>(
    list: readonly (T | null)[],
    name: string,
    change: (shell: ShellStructure, entry: T) => GivenShellStructure,
  ): BlockStructure {
    const shells = requireList(list, this.shells.length, 'inequivalent shell', name).map((entry, i) =>
      entry === null ? this.shells[i] : change(this.shells[i], entry),
    );
    return new BlockStructure(shells, { corrToInequiv: this.corrToInequiv });
  }
}

export function haveSameSpins({ spins: a }: ShellStructure, { spins: b }: ShellStructure): boolean {
  return [...Object.keys(a), ...Object.keys(b)].every((spin) => a[spin] === b[spin]);
}

function blockNamed({ blocks }: ShellStructure, name: unknown): SolverBlock {
  const names = blocks.map((block) => block.name);
  return blocks[names.indexOf(requireChoice(name, 'the name of a block', names))];
}

/** Blocks stay degenerate if they were equal and keep the same indices, or keep all of them. */
function withBlocks(shell: ShellStructure, given: SolverBlock[]): GivenShellStructure {
  const blocks = given.filter(({ orbitals }) => orbitals.length > 0);
  const degenerate = shell.degenerate.flatMap((set) => {
    const byIndices = new Map<string, ShellStructure['degenerate'][number]>();
    for (const member of set) {
      const old = blockNamed(shell, member.name);
      for (const { name, spin, orbitals } of blocks) {
        const indices = orbitals.map((orbital) => old.orbitals.indexOf(orbital));
        const key = String(indices);
        if (spin !== old.spin || indices.includes(-1)) continue;
        if (member.unitary && key !== String(range(old.orbitals.length))) continue;
        byIndices.set(key, [...(byIndices.get(key) ?? []), { ...member, name }]);
      }
    }
    return [...byIndices.values()];
  });
  return { ...shell, blocks, degenerate };
}
