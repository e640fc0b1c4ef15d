// Dense work costs the cube of the dimension, so it pays to split a basis by every character of a commuting group of
// symmetries. The parts then hold each state once. For a real H, conjugate parts have conjugate eigenvectors.
import { Expression } from '../expression/expression';
import { termTable } from '../expression/term-table';
import { widthOf } from '../linalg/doubles';
import type { Basis } from '../loperator/basis';
import type { ModeMap, SolveRequest } from '../runtime/addon';
import type { JobOptions, Plan } from '../runtime/job';
import { native, requireMemory } from '../runtime/native';
import { type Block, isRealBlock, narrowed, splitBy, WHOLE_BLOCK } from '../loperator/symmetry/blocks';
import { type FiniteGroup, TwistedGroup } from '../loperator/symmetry/finite-group';
import { cyclesOf, isPlain } from '../loperator/symmetry/mode-maps';
import { findGroup } from '../loperator/symmetry/search';
import { centred, isWholeTurn, phaseAt } from '../loperator/symmetry/turns';
import { withHamiltonians } from './bound-hamiltonian';
import { isCheapToTransform } from './mode-map';
import { BATCH_SIZE, solveSome } from './side-by-side';
import { bytesOfVectors, type Eigenstate, type Found, isSolvedDensely } from './solve-in-basis';
import { partOf, transferStates } from './transfer';

/** Below this dimension, finding the group and building the parts takes as long as it saves. */
export const SMALLEST_SPLIT = 400;

/** So many elements are tried as the first generator. */
const MOST_STARTS = 12;

export interface Part {
  readonly basis: Basis;
  /** Whether it stands for its complex conjugate too. */
  readonly isPaired: boolean;
}

export function isWorthSplitting(dim: number, request: SolveRequest): boolean {
  return dim >= SMALLEST_SPLIT && isSolvedDensely(dim, request);
}

/** Generators of a commuting group that leaves few states in its largest part. */
function commutingGenerators(
  group: FiniteGroup<ModeMap>,
  isUsable: (g: number) => boolean,
): readonly number[] {
  const twisted = new TwistedGroup(group);
  // About the share of the product states that each element leaves as they are. Their mean is that of the largest part.
  const fixedShares = group.elements.map((map) => {
    const cycles = cyclesOf(map);
    const keepsNone = cycles.some(({ 0: first, length }) => map.isReversed[first] && length % 2 === 1);
    return keepsNone ? 0 : 2 ** (cycles.length - map.image.length);
  });
  const largestShare = ({ turns }: Block) =>
    [...turns.keys()].reduce((sum, g) => sum + fixedShares[g], 0) / turns.size;
  const orders = group.elements.map((_, g) => group.orderOf(g));
  const byPromise = (a: number, b: number) => orders[b] - orders[a] || fixedShares[a] - fixedShares[b];
  const candidates = [...group.elements.keys()].sort(byPromise);
  const starts = group
    .conjugacyClasses()
    .map(([first]) => first)
    .sort(byPromise);
  let best = WHOLE_BLOCK;
  for (const first of starts.slice(0, MOST_STARTS)) {
    let block = WHOLE_BLOCK;
    for (const g of [first, ...candidates]) {
      const commutes = block.generators.every((s) => group.conjugate(g, s) === g);
      if (commutes && !block.turns.has(g) && isUsable(g)) block = narrowed(block, g, 0, twisted);
    }
    if (largestShare(block) < 0.99 * largestShare(best)) best = block;
  }
  return best.generators;
}

/** The group is looked for at the first question. All bases must have the same modes. */
export class BasisSplitter {
  private known?: { group: FiniteGroup<ModeMap>; isReal: boolean; space: Basis['space'] };

  constructor(private readonly hamiltonian: Expression) {}

  /** Whether `split` may give parts, if the basis is large enough. */
  considers(basis: Basis): boolean {
    return basis.conditions?.symmetries.length === 0 && isCheapToTransform(this.hamiltonian);
  }

  /** The part of the trivial character comes first. Undefined if no symmetry splits the basis. */
  *split(basis: Basis, run: JobOptions, mayPair = true): Plan<Part[] | undefined> {
    const { group, isReal } = yield* this.groupOn(basis, run);
    const usable: boolean[] = [];
    const generators = commutingGenerators(
      group,
      (g) => (usable[g] ??= native.keepsBasis(group.elements[g], basis.handle)),
    );
    if (generators.length === 0) return undefined;
    const twisted = new TwistedGroup(group);
    const blocks = generators.reduce(
      (parts, g) => parts.flatMap((part) => splitBy(g, part, twisted)),
      [WHOLE_BLOCK],
    );
    return blocks.flatMap((block) => {
      const turns = generators.map((g) => centred(block.turns.get(g) as number));
      const isPaired = mayPair && isReal && !isRealBlock(block);
      if (isPaired && (turns.find((turn) => !isWholeTurn(2 * turn)) as number) < 0) return [];
      const symmetries = generators.map((g, k) => ({ map: group.elements[g], character: phaseAt(turns[k]) }));
      return { basis: partOf(basis, symmetries), isPaired };
    });
  }

  /** What the dense method would give, in the same basis. Undefined if it would not be used, or nothing splits. */
  *solve(basis: Basis, request: SolveRequest, run: JobOptions): Plan<Found | undefined> {
    if (!isSolvedDensely(SMALLEST_SPLIT, request) || !this.considers(basis)) return undefined;
    const dim = yield* basis.count(run);
    if (!isWorthSplitting(dim, request) || (request.needsAll && request.count > dim)) return undefined;
    const parts = yield* this.split(basis, run);
    if (!parts) return undefined;

    // The vectors in the whole basis count from the start, so that too many of them are refused at once.
    const vectors = request.wantsVectors ? Math.min(request.count, dim) : 0;
    const resultBytes = 8 * widthOf(!this.known?.isReal) * dim * vectors;
    requireMemory(resultBytes, `Solving for ${vectors} vectors in a basis of ${dim} states`);
    const solutions: Found[] = [];
    const held = (bytes: number) => {
      const waiting = bytesOfVectors(solutions.flatMap(({ states }) => states));
      return { ...run, heldBytes: (run.heldBytes ?? 0) + bytes + waiting };
    };
    const asked = { ...request, needsAll: false, method: 'dense' as const };
    while (solutions.length < parts.length) {
      const bases = parts.slice(solutions.length, solutions.length + BATCH_SIZE).map((part) => part.basis);
      const found = yield* withHamiltonians(this.hamiltonian, bases, (handles) =>
        solveSome(
          handles.map((handle, k) => ({ handle, basis: bases[k], request: asked, start: [] })),
          held(resultBytes),
        ),
      );
      solutions.push(...found);
    }

    const copies = solutions.flatMap(({ states }, p) =>
      parts[p].isPaired ? [...states, ...states] : states,
    );
    const byEnergy = (a: Eigenstate, b: Eigenstate) => a.energy - b.energy;
    const wanted = new Set(copies.sort(byEnergy).slice(0, request.count));
    let states: Eigenstate[] = [];
    for (const [p, { basis: part, isPaired }] of parts.entries()) {
      const own = solutions[p].states.filter((state) => wanted.has(state));
      states = states.concat(
        yield* transferStates(own, new Expression(1), basis, held(bytesOfVectors(states)), isPaired),
      );
      part[Symbol.dispose]();
    }
    const rounding = Math.max(...solutions.map((solution) => solution.rounding));
    return { states: states.sort(byEnergy).slice(0, request.count), iterations: 0, accuracy: 0, rounding };
  }

  /** The maps that multiply without phases, in every sector. */
  private *groupOn({ space }: Basis, run: JobOptions) {
    if (this.known?.space.equals(space)) return this.known;
    const { usable, solver } = yield* findGroup([this.hamiltonian], space, run);
    const { coefficients } = termTable(this.hamiltonian);
    return (this.known = {
      space,
      group: usable.subgroup((map) => isPlain(map, space)),
      isReal: solver.list.hasRealFactors && coefficients.every((part, k) => k % 2 === 0 || part === 0),
    });
  }
}
