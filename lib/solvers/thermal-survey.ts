// The search behind thermalStates: first the lowest energy of each basis, then all states below a ceiling.
import type { Expression } from '../expression/expression';
import type { Vector } from '../linalg/vector';
import type { Basis } from '../loperator/basis';
import type { SolveRequest } from '../runtime/addon';
import type { Communicator } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import type { Plan } from '../runtime/job';
import { type OperatorHandle, releaseHandle } from '../runtime/native';
import { spread, where } from '../runtime/spread';
import { warn } from '../runtime/warnings';
import { emptySector } from './arguments';
import { withHamiltonians } from './bound-hamiltonian';
import { mapStates } from './mode-map';
import { inBatches, LARGEST_UNSHARED, solveSome } from './side-by-side';
import { bytesOfVectors, type Eigenstate, type WithVector } from './solve-in-basis';
import type { Search } from './solver-options';
import { spreadStates } from './spread-states';
import { largestCoupling } from './temperature';
import { SMALL_DIM, windowLeavingOut } from './thermal-ceiling';
import { type Sectors, withoutTwins } from './thermal-sectors';

/** The error of a Boltzmann factor that the energies may cause, however large they are beside T. */
const FACTOR_ERROR = 1e-7;

/** A ground state may hold this much of a level just above it, by amplitude, without a warning. */
const WORST_ADMIXTURE = 1e-4;

/** How many states a large basis is asked for at first, and by what factor that grows while all are wanted. */
const FIRST_COUNT = 2;
const COUNT_GROWTH = 4;

interface ThermalProblem {
  readonly hamiltonian: Expression;
  readonly temperature: number;
  readonly cutoff: number;
  /** Levels this close count as one, and so do those that rounding cannot tell apart. */
  readonly degeneracy: number;
  readonly maxStates: number;
  readonly search: Search;
  readonly comm: Communicator | undefined;
  readonly guessesIn: (basis: Basis) => readonly Vector[];
}

type States = WithVector<Eigenstate>[];

export class ThermalSurvey {
  private readonly request: SolveRequest;
  /** The lowest energy in each basis that may have a state that matters. */
  private candidates = new Map<Basis, number>();
  /** The bases in which this rank has found no state that matters. */
  private readonly tooHigh = new Set<Basis>();
  /** At temperature 0, the lowest state of each large basis that may have a ground state. It starts the search for all. */
  private readonly lowestStates = new Map<Basis, Eigenstate>();
  private lowest = Infinity;
  private rounding = 0;
  private readonly largestCoupling: number;
  private dim = 0;

  constructor(private readonly problem: ThermalProblem) {
    const { search, degeneracy, temperature } = problem;
    this.request = { ...search.request, resolution: Math.max(degeneracy / 2, FACTOR_ERROR * temperature) };
    this.largestCoupling = largestCoupling(problem.hamiltonian);
  }

  /** Levels this close count as one. */
  get resolution(): number {
    return this.problem.degeneracy + 2 * this.rounding + Number.MIN_VALUE;
  }

  *findLowestEnergies(sectors: Sectors): Plan<void> {
    const { comm, search } = this.problem;
    const batches = inBatches(withoutTwins(sectors), comm);
    const solved = yield* spread(batches, comm, search.run, (batch) => this.lowestInEach(batch, sectors));
    const done = solved.flatMap(({ item: batch, result: results }) =>
      batch.flatMap((basis, b) => {
        const alike = [basis, ...sectors.twinsOf(basis).map((twin) => twin.basis)];
        return alike.map((item) => ({ item, result: results[b] }));
      }),
    );
    for (const { result } of done) {
      this.lowest = Math.min(this.lowest, result.energy);
      this.dim += result.dim;
    }
    if (this.dim === 0) throw emptySector();
    const low = done.filter(({ item, result }) => result.energy < this.generousCeiling(item));
    this.candidates = new Map(low.map(({ item, result }) => [item, result.energy]));
    this.rounding = low.reduce((largest, { result }) => Math.max(largest, result.rounding), 0);
  }

  /** All states of the lowest level. */
  *groundStates(sectors: Sectors): Plan<States> {
    const top = this.lowest + this.resolution;
    const reach = top + this.rounding / WORST_ADMIXTURE;
    const found = yield* this.statesBelow(sectors, top, reach);
    const highest = Math.min(top, found[0].energy + this.resolution);
    const states = found.filter(({ energy }) => energy <= highest);
    this.warnOfAdmixture(states, found.slice(states.length));
    return states;
  }

  /** Ascending. `unseen` bounds the Boltzmann factors of all others, relative to that of the first. */
  *statesThatMatter(sectors: Sectors): Plan<{ states: States; unseen: number }> {
    const { hamiltonian, temperature, cutoff, search, comm } = this.problem;
    const roughCeiling = this.ceilingFor(this.dim);
    let ceiling = roughCeiling;
    let weightBetweenCeilings = 0;
    if ([...this.candidates.keys()].some((basis) => basis.dim > SMALL_DIM)) {
      const factors = Array.from(this.candidates.values(), (E) => Math.exp((this.lowest - E) / temperature));
      const weight = (cutoff * factors.reduce((sum, factor) => sum + factor)) / 4;
      const window = yield* windowLeavingOut(
        weight,
        hamiltonian,
        sectors,
        this.candidates,
        temperature,
        search,
        comm,
      );
      if (this.lowest + this.resolution + window < roughCeiling) {
        ceiling = this.lowest + this.resolution + window;
        weightBetweenCeilings = weight;
      }
    }
    const states = yield* this.statesBelow(sectors, ceiling, ceiling);
    const aboveRoughCeiling =
      (this.dim - states.length) * Math.exp((states[0].energy - roughCeiling) / temperature);
    return { states, unseen: weightBetweenCeilings + aboveRoughCeiling };
  }

  /** The energy above which this many states would together hold at most half of the cutoff. */
  private ceilingFor(dim: number): number {
    const { temperature, cutoff } = this.problem;
    return this.lowest + this.resolution + temperature * Math.log((2 * dim) / cutoff);
  }

  /** For use while the dimension and the rounding are not yet known. */
  private generousCeiling({ space }: Basis): number {
    const scale = Math.abs(this.lowest) + this.largestCoupling;
    return this.ceilingFor(space.dim) + this.request.resolution + 1e-10 * scale;
  }

  private *lowestInEach(
    batch: readonly Basis[],
    sectors: Sectors,
  ): Plan<{ energy: number; rounding: number; dim: number }[]> {
    const { hamiltonian, search, temperature, guessesIn } = this.problem;
    const keepsVector = (basis: Basis) => temperature === 0 && basis.dim > LARGEST_UNSHARED;
    const open = batch.filter(
      (basis) => !sectors.containing(basis).some((larger) => this.tooHigh.has(larger)),
    );
    const results = new Map<Basis, { energy: number; rounding: number }>();
    while (open.length > 0) {
      const requests = open.map((basis) => ({
        ...this.request,
        wantsVectors: keepsVector(basis),
        needsAll: false,
        ceiling: this.generousCeiling(basis),
      }));
      const solved = yield* withHamiltonians(hamiltonian, open, (handles) =>
        solveSome(
          handles.map((handle, b) => ({
            handle,
            basis: open[b],
            request: requests[b],
            start: keepsVector(open[b]) ? guessesIn(open[b]).slice(0, 1) : [],
          })),
          { ...search.run, heldBytes: this.bytesOfLowestStates() },
        ),
      );
      open.splice(0, solved.length).forEach((basis, b) => {
        const [state] = solved[b].states;
        const energy = state?.energy ?? Infinity;
        if (state?.vector) this.lowestStates.set(basis, state);
        this.lowest = Math.min(this.lowest, energy);
        if (energy >= requests[b].ceiling) this.tooHigh.add(basis);
        results.set(basis, { energy, rounding: solved[b].rounding });
      });
      for (const [basis, { energy }] of this.lowestStates) {
        if (energy >= this.generousCeiling(basis)) this.lowestStates.delete(basis);
      }
    }
    return batch.map((basis) => ({ energy: Infinity, rounding: 0, ...results.get(basis), dim: basis.dim }));
  }

  private bytesOfLowestStates(): number {
    return bytesOfVectors([...this.lowestStates.values()]);
  }

  private takeStarts(basis: Basis): readonly Vector[] {
    const [guesses, found] = [this.problem.guessesIn(basis), this.lowestStates.get(basis)?.vector];
    this.lowestStates.delete(basis);
    return found ? [found, ...guesses.slice(1)] : guesses;
  }

  /** Ascending: all states up to `ceiling`, and of each basis with such states the next, if it lies below `reach`. */
  private *statesBelow(sectors: Sectors, ceiling: number, reach: number): Plan<States> {
    const { hamiltonian, comm, search } = this.problem;
    const margin = this.request.resolution + this.rounding;
    const mayHaveStates = (basis: Basis) => (this.candidates.get(basis) ?? Infinity) <= ceiling + margin;
    const own = { count: 0, bytes: 0 };
    const batches = inBatches(where(withoutTwins(sectors), mayHaveStates), comm);
    const bySector = yield* spreadStates(batches, comm, search.run, (batch) =>
      withHamiltonians(hamiltonian, batch, (handles) =>
        this.statesInEach(batch, handles, ceiling, reach + margin, own),
      ),
    );
    const twinsOf = (found: States) => (found.length > 0 ? sectors.twinsOf(found[0].basis) : []);
    const countIn = (found: States) => found.filter(({ energy }) => energy <= ceiling).length;
    this.requireFew(bySector.reduce((sum, found) => sum + countIn(found) * (1 + twinsOf(found).length), 0));
    const lists = [...bySector];
    let heldBytes = bytesOfVectors(bySector.flat());
    for (const found of bySector) {
      for (const twin of twinsOf(found)) {
        lists.push((yield* mapStates(found, twin, { ...search.run, heldBytes })) as States);
        heldBytes += bytesOfVectors(found);
      }
    }
    const states = lists.flat().sort((a, b) => a.energy - b.energy);
    return reach > ceiling ? states : states.filter(({ energy }) => energy <= ceiling);
  }

  /** Asks for ever more states, and passes on those that it has. `own` tallies what this rank has found so far. */
  private *statesInEach(
    batch: readonly Basis[],
    handles: readonly OperatorHandle[],
    ceiling: number,
    reach: number,
    own: { count: number; bytes: number },
  ): Plan<Eigenstate[][]> {
    const { search, maxStates, temperature } = this.problem;
    const lists = batch.map((basis, b) => {
      const start = this.takeStarts(basis);
      // Guesses are the states that were kept. At a temperature, several times as many lie below the ceiling.
      const expected = temperature > 0 ? COUNT_GROWTH * (start.length - 1) : start.length + 1;
      const count = basis.dim <= SMALL_DIM ? basis.dim : Math.max(FIRST_COUNT, Math.min(expected, maxStates));
      return { basis, handle: handles[b], count, start, states: [] as Eigenstate[] };
    });
    const open = new Set(lists);
    while (open.size > 0) {
      const asked = [...open];
      const problems = asked.map(({ basis, handle, count, start, states }) => ({
        basis,
        handle,
        request: { ...this.request, count, ceiling: reach, needsAll: false },
        start: states.length > 0 ? states.flatMap(({ vector }) => vector ?? []) : start,
      }));
      const heldBytes =
        own.bytes + this.bytesOfLowestStates() + bytesOfVectors(asked.flatMap(({ states }) => states));
      const solved = yield* solveSome(problems, { ...search.run, heldBytes });
      solved.forEach(({ states }, b) => {
        const list = asked[b];
        const below = states.filter(({ energy }) => energy <= ceiling).length;
        this.requireFew(own.count + below);
        list.states = states.slice(0, below + 1).filter(({ energy }) => energy <= reach);
        if (below === list.count && list.count < list.basis.dim) {
          list.count = Math.min(COUNT_GROWTH * list.count, maxStates - own.count + 1);
          return;
        }
        own.count += below;
        own.bytes += bytesOfVectors(list.states);
        open.delete(list);
        releaseHandle(list.handle);
      });
    }
    return lists.map(({ states }) => states);
  }

  private requireFew(count: number): void {
    const { maxStates, cutoff } = this.problem;
    if (count <= maxStates) return;
    throw new FockspaceError(
      'LIMIT_EXCEEDED',
      `More than ${maxStates} states must be found to leave out less than ${cutoff} of the weight. Raise ` +
        'maxStates or cutoff, or use thermalAverages, which needs no list of states.',
      { option: 'maxStates' },
    );
  }

  /** A vector with the residual r may hold a level at the distance Δ with an amplitude of up to r / Δ. */
  private warnOfAdmixture(groundStates: States, others: States): void {
    for (const { energy, basis } of others) {
      const mixed = groundStates.find(
        (state) => state.basis === basis && state.residual > WORST_ADMIXTURE * (energy - state.energy),
      );
      if (!mixed) continue;
      const gap = energy - mixed.energy;
      return warn(
        'ILL_CONDITIONED',
        `A level lies only ${gap.toPrecision(2)} above the ground states, so rounding may have mixed it into ` +
          `them with an amplitude of up to ${Math.min(1, mixed.residual / gap).toPrecision(1)}. Use a ` +
          'temperature above that gap, or a model without such different scales.',
      );
    }
  }
}
