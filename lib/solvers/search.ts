import type { Expression } from '../expression/expression';
import type { SolveRequest } from '../runtime/addon';
import type { JobOptions, Plan } from '../runtime/job';
import type { CommOptions } from './arguments';
import { BasisSplitter, isWorthSplitting } from './basis-splitter';
import { withHamiltonians } from './bound-hamiltonian';
import { type ChargeSector, sectorsWithStates } from './charge-sectors';
import { checkLengths } from './given-vectors';
import { mapStates } from './mode-map';
import { SectorRelations } from './sector-relations';
import { BATCH_SIZE, LARGEST_UNSHARED, solveSome } from './side-by-side';
import { bytesOfVectors, type Eigenstate, type Found, solveInBasis } from './solve-in-basis';
import type { Search } from './solver-options';

export interface Lowest {
  readonly states: Eigenstate[];
  readonly iterations: number;
}

/** Energies this close, relative to their size, tie. The sector that was searched first then wins. */
const TIE = 1e-14;

/** The lowest states, in the given basis or else in all sectors. */
export function* searchLowest(hamiltonian: Expression, search: Search): Plan<Lowest> {
  const { basis, request, run } = search;
  if (basis) {
    const start = (yield* checkLengths(search.start, run, run.comm)).map(({ vector }) => vector);
    const isPlain = !run.comm && start.length === 0;
    const split = isPlain ? yield* new BasisSplitter(hamiltonian).solve(basis, request, run) : undefined;
    return split ?? (yield* solveInBasis(hamiltonian, basis, request, run, start));
  }
  const sectors = sectorsWithStates(hamiltonian, search.bosonDim, request.count);
  return yield* new SectorSearch(hamiltonian, search, sectors).run();
}

/** The energies that a sector gave, and how far below them the true ones may lie. */
interface Finding {
  readonly energies: readonly number[];
  readonly accuracy: number;
}

/**
 * Each sector is asked only for states below those already found. The core leaves a sector as soon as a
 * Lanczos run shows that it has none, so it pays to find low states early: the search starts at the largest
 * sector and goes on around the best one so far.
 *
 * Symmetries spare solves, but leave that order as it is, so that ties go to the same sectors with them as without.
 */
class SectorSearch {
  private kept: { state: Eigenstate; sector: ChargeSector }[] = [];
  private readonly findings = new Map<ChargeSector, Finding>();
  private readonly relations: SectorRelations;
  private readonly splitter: BasisSplitter;
  /** In the order of the search. */
  private readonly waiting: ChargeSector[];
  private readonly solvedAhead = new Map<ChargeSector, Found>();
  /** Whether the last sector gave the lowest state so far. */
  private isDescending = true;
  private iterations = 0;

  constructor(
    private readonly hamiltonian: Expression,
    private readonly search: Search,
    private readonly sectors: readonly ChargeSector[],
  ) {
    this.relations = new SectorRelations(hamiltonian, sectors);
    this.splitter = new BasisSplitter(hamiltonian);
    this.waiting = [...sectors];
  }

  *run(): Plan<Lowest> {
    for (let current = this.waiting.shift(); current; current = this.waiting.shift()) {
      yield* this.visit(current);
      this.solvedAhead.delete(current);
      this.isDescending = this.kept[0]?.sector === current;
      if (this.isDescending) sortAround(current, this.waiting);
    }
    for (let doubtful = this.findDoubtful(); doubtful; doubtful = this.findDoubtful()) {
      yield* this.solve(doubtful, 0);
      // Its energies may have fallen, so that it no longer rules out the sectors that it contains.
      for (const skipped of this.sectors.filter((sector) => !this.findings.has(sector)))
        yield* this.visit(skipped);
    }
    return { states: this.kept.map(({ state }) => state), iterations: this.iterations };
  }

  private *visit(sector: ChargeSector): Plan<void> {
    if (this.isRuledOut(sector)) return;
    const twin = this.searchedTwinOf(sector);
    yield* twin ? this.copy(twin, sector) : this.solve(sector, Infinity);
  }

  /** Whether a sector that has all its levels has shown none that would be kept a second time. */
  private isRuledOut(sector: ChargeSector): boolean {
    return this.relations.containing(sector).some((larger) => {
      const energies = this.findings.get(larger)?.energies;
      return energies && !energies.some((energy) => this.wouldKeep(energy));
    });
  }

  private searchedTwinOf(sector: ChargeSector): ChargeSector | undefined {
    // The share of a vector has its image on other ranks.
    if (this.search.run.comm && this.search.request.wantsVectors) return undefined;
    return [...this.relations.twinsOf(sector).keys()].find((twin) => this.findings.has(twin));
  }

  private *copy(twin: ChargeSector, sector: ChargeSector): Plan<void> {
    const originals = this.kept
      .filter((entry) => entry.sector === twin && this.wouldKeep(entry.state.energy))
      .map(({ state }) => state);
    const maps = this.relations.twinsOf(twin).get(sector) ?? [];
    const copies = yield* mapStates(originals, { basis: sector.makeBasis(), maps }, this.runOptions());
    this.findings.set(sector, this.findings.get(twin) as Finding);
    this.keep(copies, sector);
  }

  /** What the sector gives replaces what it gave before. */
  private *solve(sector: ChargeSector, resolution: number): Plan<void> {
    const { request } = this.search;
    // States just above the highest one kept may yet turn out to lie below it.
    const highest = this.highestKept();
    const margin = request.tolerance * Math.max(Math.abs(highest), Math.abs(this.kept[0]?.state.energy ?? 0));
    this.kept = this.kept.filter((entry) => entry.sector !== sector);
    if (!this.solvedAhead.has(sector))
      yield* this.solveBatch(sector, { ...request, needsAll: false, ceiling: highest + margin, resolution });
    const found = this.solvedAhead.get(sector) as Found;
    this.solvedAhead.delete(sector);
    this.findings.set(sector, {
      energies: found.states.map(({ energy }) => energy),
      accuracy: found.accuracy,
    });
    this.keep(found.states, sector);
  }

  private *solveBatch(first: ChargeSector, request: SolveRequest): Plan<void> {
    const maySplit = ({ dim }: ChargeSector) => !this.search.run.comm && isWorthSplitting(dim, request);
    const split =
      maySplit(first) && (yield* this.splitter.solve(first.makeBasis(), request, this.runOptions()));
    if (split) {
      this.solvedAhead.set(first, split);
      return;
    }
    const batch = [
      first,
      ...this.companionsOf(first).filter((sector) => maySplit(first) || !maySplit(sector)),
    ];
    const bases = batch.map((sector) => sector.makeBasis());
    const results = yield* withHamiltonians(this.hamiltonian, bases, (handles) =>
      solveSome(
        handles.map((handle, k) => ({ handle, basis: bases[k], request, start: [] })),
        this.runOptions(),
      ),
    );
    for (const basis of bases) basis[Symbol.dispose]();
    results.forEach((found, k) => {
      this.iterations += found.iterations;
      this.solvedAhead.set(batch[k], found);
    });
  }

  /**
   * The next small sectors that will need a solve of their own. They get the present ceiling, which is safe, since it
   * only falls. While it still falls fast, they had better wait.
   */
  private companionsOf(first: ChargeSector): ChargeSector[] {
    if (first.dim > LARGEST_UNSHARED || this.isDescending || this.search.run.comm) return [];
    const companions: ChargeSector[] = [];
    const earlier = new Set([first]);
    for (const sector of this.waiting) {
      if (companions.length + 1 === BATCH_SIZE) break;
      if (this.isRuledOut(sector) || this.searchedTwinOf(sector)) continue;
      const mayBeSpared = this.relations.containing(sector).some((larger) => earlier.has(larger));
      if (sector.dim <= LARGEST_UNSHARED && !mayBeSpared && !this.solvedAhead.has(sector))
        companions.push(sector);
      earlier.add(sector);
    }
    return companions;
  }

  private keep(states: readonly Eigenstate[], sector: ChargeSector): void {
    const lower = states.filter(({ energy }) => this.wouldKeep(energy));
    this.kept = [...this.kept, ...lower.map((state) => ({ state, sector }))]
      .sort((a, b) => a.state.energy - b.state.energy)
      .slice(0, this.search.request.count);
  }

  private wouldKeep(energy: number): boolean {
    const toBeat = this.highestKept();
    return toBeat === Infinity || isClearlyBelow(energy, toBeat);
  }

  private runOptions(): JobOptions & CommOptions {
    const ahead = [...this.solvedAhead.values()].flatMap(({ states }) => states);
    return {
      ...this.search.run,
      heldBytes: bytesOfVectors([...this.kept.map(({ state }) => state), ...ahead]),
    };
  }

  /** Infinite until there are enough states. */
  private highestKept(): number {
    return this.kept[this.search.request.count - 1]?.state.energy ?? Infinity;
  }

  /** A sector whose state differs from one of another sector by less than its accuracy, where the lower is kept. */
  private findDoubtful(): ChargeSector | undefined {
    for (const [sector, { energies, accuracy }] of this.findings) {
      for (const { state, sector: rival } of this.kept) {
        const doubt = Math.max(accuracy, this.findings.get(rival)?.accuracy ?? 0);
        if (rival === sector || doubt === 0) continue;
        const isClose = (energy: number) =>
          isClearlyBelow(state.energy, energy) && energy - doubt < state.energy;
        if (energies.some(isClose)) return accuracy > 0 ? sector : rival;
      }
    }
    return undefined;
  }
}

function isClearlyBelow(energy: number, other: number): boolean {
  return energy < other - TIE * Math.abs(other);
}

function sortAround(centre: ChargeSector, sectors: ChargeSector[]): void {
  const distance = ({ values }: ChargeSector) =>
    values.reduce((sum, value, f) => sum + (value - centre.values[f]) ** 2, 0);
  sectors.sort((a, b) => distance(a) - distance(b));
}
