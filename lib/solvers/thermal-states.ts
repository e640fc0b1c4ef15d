import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Basis } from '../loperator/basis';
import type { Communicator } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { type Plan, runAsync, runSync } from '../runtime/job';
import { readOptions } from '../runtime/options';
import { spread, where } from '../runtime/spread';
import { invalidArgument, requireFinite, requireInteger } from '../runtime/validate';
import { emptySector, requireTolerance } from './arguments';
import { type Eigenstate, solveInBasis } from './solve-in-basis';
import { readSearch, type Search, SOLVER_OPTIONS, type SolverOptions } from './solver-options';
import { spreadStates } from './spread-states';
import { largestCoupling, requireResolvable } from './temperature';
import { heightHolding, SMALL_DIM } from './thermal-ceiling';
import { readSectors, type TraceOptions } from './thermal-sectors';

export interface ThermalStatesOptions extends Omit<SolverOptions, 'basis'>, TraceOptions {
  /** The most Boltzmann weight that may be left out. Default: 1e-9. */
  readonly cutoff?: number;
  /** It is an error if more states than this must be found. Default: 5000. */
  readonly maxStates?: number;
}

export interface ThermalStates {
  /** Ascending in energy. The weights are proportional to exp(−E/T), and their sum is 1. */
  readonly states: (Eigenstate & { readonly weight: number })[];
  /** A bound on the share of the partition function that belongs to all other states; at most `cutoff`. */
  readonly truncatedWeight: number;
}

/** What the search in each basis needs. */
interface Survey {
  readonly hamiltonian: Expression;
  readonly search: Search;
  readonly comm: Communicator | undefined;
  /** The energy above which this many states would together hold at most half of the cutoff. */
  readonly ceilingFor: (lowest: number, dim: number) => number;
}

/** The lowest energy in each basis that may have a state below the ceiling, and the number of all states. */
function* findCandidates(
  { hamiltonian, search: { request, run }, comm, ceilingFor }: Survey,
  sectors: Iterable<Basis>,
): Plan<{ candidates: Map<Basis, number>; lowest: number; dim: number }> {
  let lowest = Infinity;
  // Without its vector, an energy may be too high by the tolerance.
  const generously = ({ space }: Basis) =>
    ceilingFor(lowest, space.dim) + request.tolerance * Math.abs(lowest);
  const done = yield* spread(sectors, comm, run, function* (basis) {
    const wanted = { ...request, wantsVectors: false, ceiling: generously(basis) };
    try {
      const { states } = yield* solveInBasis(hamiltonian, basis, wanted, run);
      const energy = states[0]?.energy ?? Infinity;
      lowest = Math.min(lowest, energy);
      return { energy, dim: basis.dim };
    } catch (error) {
      if (!(error instanceof FockspaceError && error.code === 'EMPTY_SECTOR')) throw error;
      return { energy: Infinity, dim: 0 };
    }
  });
  const energies = done.map(({ item, result }) => [item, result.energy] as const);
  const dim = done.reduce((total, { result }) => total + result.dim, 0);
  for (const [, energy] of energies) lowest = Math.min(lowest, energy);
  if (dim === 0) throw emptySector();
  const low = energies.filter(([basis, energy]) => energy < generously(basis));
  return { candidates: new Map(low), lowest, dim };
}

/** All states below the ceiling, or more than `most` of them. */
function* statesBelow(
  { hamiltonian, search: { request, run } }: Survey,
  basis: Basis,
  ceiling: number,
  most: number,
): Plan<Eigenstate[]> {
  for (let count = basis.dim <= SMALL_DIM ? basis.dim : 2; ; count = Math.min(4 * count, most + 1)) {
    const found = yield* solveInBasis(
      hamiltonian,
      basis,
      { ...request, count, ceiling, needsAll: false },
      run,
    );
    const states = found.states.filter(({ energy }) => energy < ceiling);
    if (states.length < count || count >= basis.dim || count > most) return states;
  }
}

/** What a solver that is built on this one may decide. */
interface ThermalScope {
  /** In place of those that the options name. */
  readonly sectors?: Iterable<Basis>;
  /** Levels this close count as one. */
  readonly degeneracy?: number;
  /** The ranks among which the sectors are dealt out. Each gets all states. */
  readonly comm?: Communicator;
}

export function* planThermalStates(
  hamiltonian: Expression,
  temperature: number,
  options?: ThermalStatesOptions,
  scope: ThermalScope = {},
): Plan<ThermalStates> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  if (requireFinite(temperature, 'temperature') < 0)
    throw invalidArgument('0 or more', 'temperature', temperature);
  if (temperature > 0) requireResolvable(temperature, 'temperature', hamiltonian);
  const given = readOptions(options, ['cutoff', 'maxStates', ...SOLVER_OPTIONS], 'thermalStates');
  const cutoff = requireTolerance(given.cutoff ?? 1e-9, 'cutoff');
  const maxStates = requireInteger(given.maxStates ?? 5000, 'maxStates', 1);
  const search = readSearch({ ...given, basis: undefined }, 1, true);
  const sectors = scope.sectors ?? readSectors(hamiltonian, given);
  const smallestGap = search.request.tolerance * largestCoupling(hamiltonian) + Number.MIN_VALUE;
  // Levels this close count as one, since the solver cannot tell them apart.
  const resolutionAt = (energy: number) =>
    Math.max(scope.degeneracy ?? 0, smallestGap + 1e-13 * Math.abs(energy));
  const survey: Survey = {
    hamiltonian,
    search,
    comm: scope.comm,
    ceilingFor: (lowest, dim) => lowest + resolutionAt(lowest) + temperature * Math.log((2 * dim) / cutoff),
  };

  const { candidates, lowest, dim } = yield* findCandidates(survey, sectors);
  const roughCeiling = survey.ceilingFor(lowest, dim);
  let [ceiling, between] = [roughCeiling, 0];
  if (temperature > 0 && [...candidates.keys()].some((basis) => basis.dim > SMALL_DIM)) {
    const known = [...candidates.values()].reduce((sum, E) => sum + Math.exp((lowest - E) / temperature), 0);
    const weight = (cutoff * known) / 4;
    const height = yield* heightHolding(
      weight,
      hamiltonian,
      sectors,
      candidates,
      temperature,
      search,
      scope.comm,
    );
    const tight = lowest + resolutionAt(lowest) + height;
    if (tight < roughCeiling) [ceiling, between] = [tight, weight];
  }
  const margin = search.request.tolerance * Math.abs(lowest);
  const mayHaveStates = (basis: Basis) => {
    const energy = candidates.get(basis);
    return energy !== undefined && !(between > 0 && energy > ceiling + margin);
  };
  const requireFew = (count: number) => {
    if (count <= maxStates) return;
    throw new FockspaceError(
      'LIMIT_EXCEEDED',
      `More than ${maxStates} states must be found to leave out less than ${cutoff} of the weight. Raise ` +
        'maxStates or cutoff, or use thermalAverages, which needs no list of states.',
    );
  };
  let foundHere = 0;
  const bySector = yield* spreadStates(
    where(sectors, mayHaveStates),
    scope.comm,
    search.run,
    function* (basis) {
      const found = yield* statesBelow(survey, basis, ceiling, maxStates - foundHere);
      requireFew((foundHere += found.length));
      return found;
    },
  );
  const states = bySector.flat();
  requireFew(states.length);
  states.sort((a, b) => a.energy - b.energy);
  if (temperature === 0) {
    return { states: states.map((state) => ({ ...state, weight: 1 / states.length })), truncatedWeight: 0 };
  }
  const factorAt = (energy: number) => Math.exp((states[0].energy - energy) / temperature);
  const unseen = between + (dim - states.length) * factorAt(roughCeiling);
  return trimmed(states, factorAt, unseen, cutoff, resolutionAt(lowest));
}

/** Drops whole levels from the top as long as the cutoff allows. `unseen` bounds the factors above them all. */
function trimmed(
  states: readonly Eigenstate[],
  factorAt: (energy: number) => number,
  unseen: number,
  cutoff: number,
  resolution: number,
): ThermalStates {
  const factors = states.map(({ energy }) => factorAt(energy));
  const total = (list: number[]) => list.reduce((sum, factor) => sum + factor, 0);
  const partition = total(factors);
  let [count, dropped] = [states.length, unseen];
  for (let k = states.length - 1, above = unseen; k > 0; k--) {
    above += factors[k];
    if (above > cutoff * partition) break;
    if (states[k].energy - states[k - 1].energy > resolution) [count, dropped] = [k, above];
  }
  const kept = total(factors.slice(0, count));
  return {
    states: states.slice(0, count).map((state, k) => ({ ...state, weight: factors[k] / kept })),
    truncatedWeight: dropped / partition,
  };
}

/**
 * The eigenstates that carry all but `cutoff` of the weight exp(−E/T) / Z, as `greensFunction` and
 * `dynamicalCorrelator` take them. At temperature 0 they are all the degenerate ground states.
 *
 * @example
 * const { states, truncatedWeight } = await thermalStates(n(0), 1 / Math.log(3));
 * [states.map(({ weight }) => weight), truncatedWeight]; // [[0.75, 0.25], 0]
 */
export function thermalStates(
  hamiltonian: Expression,
  temperature: number,
  options?: ThermalStatesOptions,
): Promise<ThermalStates> {
  return runAsync(planThermalStates(hamiltonian, temperature, options));
}

/**
 * `thermalStates` on the calling thread.
 *
 * @example
 * thermalStatesSync(Sz(0).mul(Sz(1)), 0).states.length; // 2
 */
export function thermalStatesSync(
  hamiltonian: Expression,
  temperature: number,
  options?: ThermalStatesOptions,
): ThermalStates {
  return runSync(planThermalStates(hamiltonian, temperature, options));
}
