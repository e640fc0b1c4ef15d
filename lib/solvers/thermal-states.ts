import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Vector } from '../linalg/vector';
import type { Basis } from '../loperator/basis';
import type { Communicator } from '../runtime/communicator';
import { type Plan, runAsync, runSync } from '../runtime/job';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireFinite, requireInteger } from '../runtime/validate';
import { requireTolerance } from './arguments';
import type { Eigenstate, WithVector } from './solve-in-basis';
import { readSearch, SOLVER_OPTIONS, type SolverOptions } from './solver-options';
import { largestCoupling, requireResolvable } from './temperature';
import { readSectors, type Sectors, type TraceOptions } from './thermal-sectors';
import { ThermalSurvey } from './thermal-survey';

export interface ThermalStatesOptions extends Omit<SolverOptions, 'basis'>, TraceOptions {
  /** The most Boltzmann weight that may be left out. Default: 1e-9. */
  readonly cutoff?: number;
  /** It is an error if more states than this must be found. Default: 5000. */
  readonly maxStates?: number;
}

export interface ThermalStates {
  /** Ascending in energy. The weights are proportional to exp(−E/T), and their sum is 1. */
  readonly states: (Eigenstate & { readonly weight: number; readonly vector: Vector })[];
  /** A bound on the share of the partition function that belongs to all other states; at most `cutoff`. */
  readonly truncatedWeight: number;
}

/** What a solver that is built on this one may decide. */
interface ThermalScope {
  /** In place of those that the options name. */
  readonly sectors?: Sectors;
  /** Levels this close count as one. */
  readonly degeneracy?: number;
  /** The ranks among which the sectors are dealt out. Each gets all states. */
  readonly comm?: Communicator;
  /** Guesses at the lowest states of a basis, ascending. */
  readonly guessesIn?: (basis: Basis) => readonly Vector[];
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
  const sectors = scope.sectors ?? (yield* readSectors(hamiltonian, given, search.run));
  const degeneracy = scope.degeneracy ?? (given.tolerance ?? 0) * largestCoupling(hamiltonian);
  const { comm, guessesIn = () => [] } = scope;
  const survey = new ThermalSurvey({
    hamiltonian,
    temperature,
    cutoff,
    degeneracy,
    maxStates,
    search,
    comm,
    guessesIn,
  });
  yield* survey.findLowestEnergies(sectors);
  if (temperature === 0) {
    const states = yield* survey.groundStates(sectors);
    return { states: states.map((state) => ({ ...state, weight: 1 / states.length })), truncatedWeight: 0 };
  }
  const { states, unseen } = yield* survey.statesThatMatter(sectors);
  const factorAt = (energy: number) => Math.exp((states[0].energy - energy) / temperature);
  return trimmed(states, factorAt, unseen, cutoff, survey.resolution);
}

/** Drops whole levels from the top as long as the cutoff allows. `unseen` bounds the factors above them all. */
function trimmed(
  states: readonly WithVector<Eigenstate>[],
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
