// The lowest distinct levels of many blocks. Each block has a reach, below which all its levels are known. The ceiling
// is the highest level wanted, as far as known, and the search ends when every reach lies above it.
// A first pass takes just the lowest energy of each block. That is cheap, and rules out most of them.
import type { Expression } from '../../expression/expression';
import { widthOf } from '../../linalg/doubles';
import type { Vector } from '../../linalg/vector';
import type { Basis } from '../../loperator/basis';
import type { SolveRequest } from '../../runtime/addon';
import type { JobOptions, Plan } from '../../runtime/job';
import { native, requireMemory } from '../../runtime/native';
import type { TotalSpin } from '../../loperator/symmetry/spin-rotation';
import { withHamiltonians } from '../bound-hamiltonian';
import { lowestOfSpin } from '../highest-weights';
import { BATCH_SIZE, LARGEST_UNSHARED, solveSome } from '../side-by-side';
import { bytesOfVectors, type Eigenstate, type Found } from '../solve-in-basis';
import { withoutVector } from '../total-spin';
import { transferStates } from '../transfer';
import type { LevelBlock } from './level-blocks';
import type { Labelling, Multiplet } from './multiplets';

/** As a count, every state. */
const ALL = 2 ** 40;

/** Up to here, the dense method gives all levels of a block in the time that Lanczos takes for a few. */
const LARGEST_DENSE = 200;

export interface LevelRequest {
  readonly hamiltonian: Expression;
  /** Of distinct levels. */
  readonly count: number;
  /** Energies this close are one level. */
  readonly resolution: number;
  readonly wantsVectors: boolean;
  /** How to solve a block. */
  readonly request: SolveRequest;
  readonly target: { readonly total: TotalSpin; readonly spin: number; readonly field: number } | undefined;
}

interface Progress {
  readonly block: LevelBlock;
  readonly basis: Basis;
  readonly dim: number;
  /** The number of times that S₋ leads from `basis` to the block's own sector, and what that adds to the energy. */
  readonly steps: number;
  readonly shift: number;
  reach: number;
  /** The lowest energy, until the block is solved. */
  lowest?: number;
  multiplets: Multiplet[];
  /** What the last solve gave, for the next to start from. */
  states: readonly Eigenstate[];
  /** How many states to ask for, and how far beyond the ceiling. */
  count: number;
  margin: number;
}

/** Splits a list that ascends in energy wherever it has a gap. */
export function groupedByEnergy<T extends { readonly energy: number }>(
  list: readonly T[],
  resolution: number,
): T[][] {
  const groups: T[][] = [];
  list.forEach((entry, k) => {
    if (k === 0 || entry.energy - list[k - 1].energy > resolution) groups.push([]);
    groups[groups.length - 1].push(entry);
  });
  return groups;
}

export class LevelSearch {
  private readonly blocks: Progress[];

  constructor(
    blocks: readonly LevelBlock[],
    private readonly wish: LevelRequest,
    private readonly labelling: Labelling,
    private readonly options: JobOptions,
  ) {
    const { target, count } = wish;
    this.blocks = blocks
      .map((block): Progress => {
        const steps = target ? target.spin - block.family.sz : 0;
        const basis = block.basisAt(steps);
        const dim = native.estimatedDim(basis.handle);
        const share = Math.min(count + 1, Math.ceil((2 * count) / blocks.length) + 3);
        return {
          ...{
            block,
            basis,
            dim,
            steps,
            shift: -steps * (target?.field ?? 0),
            reach: -Infinity,
            multiplets: [],
            states: [],
          },
          count: count === Infinity || dim <= LARGEST_DENSE ? ALL : share,
          margin: 4 * labelling.window,
        };
      })
      .filter(({ dim }) => dim > 0)
      .sort((a, b) => b.dim - a.dim);
  }

  /** The multiplets of the wanted levels, ascending. */
  *run(): Plan<Multiplet[]> {
    const { count, resolution } = this.wish;
    requireMemory(
      this.blocks.reduce((sum, block) => sum + this.bytesToCome(block), 0),
      'A vector for every multiplet',
    );
    for (let rest = count === Infinity ? [] : this.blocks; rest.length > 0;)
      rest = rest.slice(yield* this.findLowest(this.batchOf(rest)));
    for (;;) {
      const ceiling = this.ceiling();
      const isOpen = ({ reach }: Progress) => reach < Infinity && reach <= ceiling + resolution;
      for (const closed of this.blocks.filter((block) => !isOpen(block))) {
        closed.states = [];
        closed.basis[Symbol.dispose]();
      }
      const open = this.blocks.filter(isOpen).sort((a, b) => Math.sign(a.reach - b.reach) || 0);
      if (open.length === 0) return yield* this.collect(ceiling);
      yield* this.extend(this.batchOf(open), ceiling);
    }
  }

  /** Infinite until enough levels are known. */
  private ceiling(): number {
    const { count, resolution } = this.wish;
    if (count === Infinity) return Infinity;
    const known = this.blocks.flatMap(({ lowest, multiplets }) =>
      lowest === undefined ? multiplets : [{ energy: lowest }],
    );
    const levels = groupedByEnergy(
      known.sort((a, b) => a.energy - b.energy),
      resolution,
    );
    return levels[count - 1]?.at(-1)?.energy ?? Infinity;
  }

  private batchOf(blocks: readonly Progress[]): Progress[] {
    const firstLarge = blocks.findIndex(({ dim }) => dim > LARGEST_UNSHARED);
    return blocks.slice(0, firstLarge < 0 ? BATCH_SIZE : Math.max(1, Math.min(BATCH_SIZE, firstLarge)));
  }

  /** Of as many of the blocks as memory allows at once. */
  private solve(batch: readonly Progress[], requests: readonly SolveRequest[]): Plan<Found[]> {
    const problems = batch.map(({ basis }, k) => ({
      basis,
      request: requests[k],
      start: startsOf(batch[k]),
    }));
    return withHamiltonians(
      this.wish.hamiltonian,
      batch.map(({ basis }) => basis),
      (handles) =>
        solveSome(
          problems.map((problem, k) => ({ ...problem, handle: handles[k] })),
          this.runOptions(batch),
        ),
    );
  }

  /** Gives the number of blocks that it has done. */
  private *findLowest(batch: readonly Progress[]): Plan<number> {
    const ceiling = this.ceiling() + 4 * this.labelling.window;
    const requests = batch.map(({ shift }) => ({
      ...this.wish.request,
      count: 1,
      wantsVectors: false,
      ceiling: ceiling - shift,
    }));
    const solutions = yield* this.solve(batch, requests);
    solutions.forEach(({ states, accuracy }, k) => {
      if (states.length > 0) batch[k].lowest = states[0].energy + batch[k].shift;
      batch[k].reach = Math.min(ceiling, batch[k].lowest ?? Infinity) - accuracy - this.wish.resolution;
    });
    const lowered = this.ceiling();
    for (const { reach, basis } of this.blocks) if (reach > lowered) basis[Symbol.dispose]();
    return solutions.length;
  }

  private *extend(batch: readonly Progress[], ceiling: number): Plan<void> {
    const { hamiltonian, request, target } = this.wish;
    const requests = batch.map(({ count, margin, shift }) => ({
      ...request,
      count,
      ceiling: ceiling + margin - shift,
    }));
    const first = { basis: batch[0].basis, request: requests[0], start: startsOf(batch[0]) };
    const solutions = target
      ? [yield* lowestOfSpin(hamiltonian, first, target.total, target.spin, this.runOptions())]
      : yield* this.solve(batch, requests);
    for (const [k, { states }] of solutions.entries()) yield* this.record(batch[k], states, requests[k]);
  }

  private *record(progress: Progress, states: readonly Eigenstate[], request: SolveRequest): Plan<void> {
    const isCutShort = states.length === request.count;
    if (isCutShort) progress.count *= 2;
    else progress.margin *= 4;
    // Levels close to those that were left out may be mixed with them, and wait for the next solve.
    let limit = isCutShort ? states[states.length - 1].energy : request.ceiling;
    let sure = states.length;
    for (; sure > 0 && states[sure - 1].energy > limit - this.labelling.window; sure--)
      limit = Math.min(limit, states[sure - 1].energy);
    progress.states = limit === Infinity ? [] : states;
    progress.lowest = undefined;
    progress.reach = limit + progress.shift - this.wish.resolution;
    const multiplets = yield* this.labelling.multipletsOf(
      states.slice(0, sure),
      progress.block,
      this.runOptions(),
    );
    progress.multiplets = multiplets.map((multiplet) => ({
      ...(this.wish.wantsVectors ? multiplet : withoutVector(multiplet)),
      energy: multiplet.energy + progress.shift,
    }));
  }

  private *collect(ceiling: number): Plan<Multiplet[]> {
    const lists: Multiplet[][] = [];
    for (const { block, steps, multiplets } of this.blocks) {
      let wanted = multiplets.filter(({ energy }) => energy <= ceiling);
      const lowering = this.wish.target?.total.raising.conj();
      for (let left = steps - 1; lowering && left >= 0 && wanted.length > 0; left--)
        wanted = yield* transferStates(wanted, lowering, block.basisAt(left), this.runOptions());
      lists.push(wanted);
    }
    return lists.flat().sort((a, b) => a.energy - b.energy);
  }

  /** Of the vectors of a block that is yet to give all of them. */
  private bytesToCome({ reach, dim, basis }: Progress): number {
    const { count, wantsVectors, target } = this.wish;
    return count === Infinity && wantsVectors && !target && reach < Infinity
      ? 8 * widthOf(basis.isComplex) * dim ** 2
      : 0;
  }

  /** Vectors that are still to come count too, so that a `memoryLimit` which is too low shows at once. */
  private runOptions(batch: readonly Progress[] = []): JobOptions {
    const bytesOf = (block: Progress) =>
      Math.max(
        bytesOfVectors(block.multiplets),
        bytesOfVectors(block.states),
        batch.includes(block) ? 0 : this.bytesToCome(block),
      );
    return { ...this.options, heldBytes: this.blocks.reduce((sum, block) => sum + bytesOf(block), 0) };
  }
}

function startsOf({ states }: Progress): Vector[] {
  return states.map(({ vector }) => vector as Vector);
}
