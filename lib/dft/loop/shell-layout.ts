// How the blocks of one inequivalent shell lie among the rows of a solver, spin · norb + orbital.
import { BlockGreensFunction } from '../../greens/block-greens-function';
import type { GreensFunction } from '../../greens/greens-function';
import type { Mesh } from '../../greens/meshes';
import { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { range } from '../../runtime/range';
import type { DftInput } from '../data/types';
import { selector, selectorOf, type ShellStructure } from '../sumk/shell-structure';

/** Old archives do not name their code. Only those of Wien2k and of Elk, which counts in Hartree, have symmetries. */
export function codeOf({ dftCode, symmOp, energyUnit }: DftInput): string | undefined {
  if (dftCode !== undefined || symmOp !== 1) return dftCode;
  return Math.round(energyUnit) === 27 ? 'elk' : 'wien2k';
}

export class ShellLayout {
  /** The solver's rows of each block. */
  readonly blocks: number[][];
  /** W in X_solver = W X W†, for X with the shell's spin blocks one after the other. */
  readonly projector: Matrix;
  readonly #names: string[];

  constructor(structure: ShellStructure, input: DftInput) {
    const { spins, blocks } = structure;
    const spinsAlternate = input.SO === 1 && codeOf(input) !== 'wien2k' && codeOf(input) !== 'elk';
    const places = Object.keys(spins).flatMap((spin, s) =>
      blocks
        .flatMap((block) => (block.spin === spin ? block.orbitals : []))
        .sort((a, b) => (spinsAlternate ? (a % 2) - (b % 2) : 0) || a - b)
        .map((orbital) => ({ spin, s, orbital })),
    );
    const half = places.length / 2;
    if (!Number.isInteger(half) || (!input.SO && places.filter(({ s }) => s === 0).length !== half)) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'The block structure gives the solver more orbitals of one spin than of the other. Pick the same for both.',
      );
    }
    this.#names = blocks.map(({ name }) => name);
    this.blocks = blocks.map(({ spin, orbitals }) =>
      orbitals.map((orbital) =>
        places.findIndex((place) => place.spin === spin && place.orbital === orbital),
      ),
    );
    const dims = Object.values(spins);
    this.projector = new Matrix(
      places.map(({ spin, s, orbital }) => {
        const [own] = selectorOf(structure, { spin, orbitals: [orbital] }).toArray();
        return dims.flatMap((dim, t) => (t === s ? own : range(dim).map(() => 0)));
      }),
    );
  }

  get size(): number {
    return this.projector.rows;
  }

  joined<M extends Mesh>(g: BlockGreensFunction<M>): GreensFunction<M> {
    return this.#names
      .map((name, b) => g.block(name).transform(selector(this.blocks[b], this.size).transpose()))
      .reduce((sum, part) => sum.add(part));
  }

  /** Elements outside the blocks are dropped. */
  split<M extends Mesh>(g: GreensFunction<M>): BlockGreensFunction<M> {
    return new BlockGreensFunction(
      new Map(this.#names.map((name, b) => [name, g.submatrix(this.blocks[b])])),
    );
  }
}
