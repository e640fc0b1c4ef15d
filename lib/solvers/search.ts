import type { Expression } from '../expression/expression';
import { FockspaceError } from '../runtime/errors';
import type { Plan } from '../runtime/job';
import { type ChargeSector, chargeSectors } from './charge-sectors';
import { bytesOfVectors, type Eigenstate, solveInBasis } from './solve-in-basis';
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
  if (basis) return yield* solveInBasis(hamiltonian, basis, request, run, search.start);
  const sectors = chargeSectors(hamiltonian, search.bosonDim);
  const dim = sectors.reduce((total, sector) => total + sector.dim, 0);
  if (request.count > dim) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `count is ${request.count}, but the space has only ${dim} states.`,
    );
  }
  return yield* new SectorSearch(hamiltonian, search).through(sectors);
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
 */
class SectorSearch {
  private kept: { state: Eigenstate; sector: ChargeSector }[] = [];
  private readonly findings = new Map<ChargeSector, Finding>();
  private iterations = 0;

  constructor(
    private readonly hamiltonian: Expression,
    private readonly search: Search,
  ) {}

  *through(sectors: ChargeSector[]): Plan<Lowest> {
    for (let current = sectors.shift(); current; current = sectors.shift()) {
      yield* this.solve(current, Infinity);
      if (this.kept[0]?.sector === current) sortAround(current, sectors);
    }
    for (let doubtful = this.findDoubtful(); doubtful; doubtful = this.findDoubtful()) {
      yield* this.solve(doubtful, 0);
    }
    return { states: this.kept.map(({ state }) => state), iterations: this.iterations };
  }

  /** What the sector gives replaces what it gave before. */
  private *solve(sector: ChargeSector, resolution: number): Plan<void> {
    const { request, run } = this.search;
    // States just above the highest one kept may yet turn out to lie below it.
    const highest = this.highestKept();
    const margin = request.tolerance * Math.max(Math.abs(highest), Math.abs(this.kept[0]?.state.energy ?? 0));
    this.kept = this.kept.filter((entry) => entry.sector !== sector);
    const basis = sector.makeBasis();
    const found = yield* solveInBasis(
      this.hamiltonian,
      basis,
      { ...request, needsAll: false, ceiling: highest + margin, resolution },
      { ...run, heldBytes: bytesOfVectors(this.kept.map(({ state }) => state)) },
    );
    basis[Symbol.dispose]();
    this.iterations += found.iterations;
    this.findings.set(sector, {
      energies: found.states.map(({ energy }) => energy),
      accuracy: found.accuracy,
    });
    const toBeat = this.highestKept();
    const lower = found.states.filter(({ energy }) => toBeat === Infinity || isClearlyBelow(energy, toBeat));
    this.kept = [...this.kept, ...lower.map((state) => ({ state, sector }))]
      .sort((a, b) => a.state.energy - b.state.energy)
      .slice(0, request.count);
  }

  /** Infinite until there are enough states. */
  private highestKept(): number {
    return this.kept[this.search.request.count - 1]?.state.energy ?? Infinity;
  }

  /** A sector whose state lies above a kept one of another sector, but by less than its accuracy. */
  private findDoubtful(): ChargeSector | undefined {
    for (const [sector, { energies, accuracy }] of this.findings) {
      if (accuracy === 0) continue;
      const rivals = this.kept.filter((entry) => entry.sector !== sector).map(({ state }) => state.energy);
      const mayPass = (energy: number) =>
        rivals.some((rival) => isClearlyBelow(rival, energy) && energy - accuracy < rival);
      if (energies.some(mayPass)) return sector;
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
