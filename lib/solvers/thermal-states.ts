import type { Expression } from '../expression/expression';
import { requireExpression, termTable } from '../expression/term-table';
import type { Basis } from '../loperator/basis';
import { FockspaceError } from '../runtime/errors';
import { type Plan, runAsync, runSync } from '../runtime/job';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireFinite, requireInteger } from '../runtime/validate';
import { emptySector, requireTolerance } from './arguments';
import { type Eigenstate, solveInBasis } from './solve-in-basis';
import { readSearch, type Search, SOLVER_OPTIONS, type SolverOptions } from './solver-options';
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

/** Up to this dimension, finding all states at once is quicker than asking twice. */
const SMALL_DIM = 200;

function* lowestEnergy(
  hamiltonian: Expression,
  sectors: Iterable<Basis>,
  { request, run }: Search,
): Plan<number> {
  let lowest = Infinity;
  for (const basis of sectors) {
    const wanted = { ...request, count: 1, wantsVectors: false, ceiling: lowest };
    try {
      lowest = Math.min(
        lowest,
        (yield* solveInBasis(hamiltonian, basis, wanted, run)).states[0]?.energy ?? Infinity,
      );
    } catch (error) {
      if (!(error instanceof FockspaceError && error.code === 'EMPTY_SECTOR')) throw error;
    }
  }
  if (lowest === Infinity) throw emptySector();
  return lowest;
}

/** All states below the request's ceiling, or more than `most` of them. */
function* statesBelow(
  hamiltonian: Expression,
  basis: Basis,
  { request, run }: Search,
  most: number,
): Plan<Eigenstate[]> {
  for (let count = basis.dim <= SMALL_DIM ? basis.dim : 8; ; count = Math.min(4 * count, most + 1)) {
    const found = yield* solveInBasis(hamiltonian, basis, { ...request, count, needsAll: false }, run);
    const states = found.states.filter(({ energy }) => energy < request.ceiling);
    if (states.length < count || count >= basis.dim || count > most) return states;
  }
}

/** Levels this close count as one, since the solver cannot tell them apart. */
function resolutionOf(hamiltonian: Expression, energy: number, tolerance: number): number {
  const { coefficients, offsets } = termTable(hamiltonian);
  const largestCoupling = coefficients.reduce(
    (largest, part, k) => (offsets[(k >> 1) + 1] > 0 ? Math.max(largest, Math.abs(part)) : largest),
    0,
  );
  return tolerance * largestCoupling + 1e-13 * Math.abs(energy) + Number.MIN_VALUE;
}

function* plan(
  hamiltonian: Expression,
  temperature: number,
  options?: ThermalStatesOptions,
): Plan<ThermalStates> {
  requireExpression(hamiltonian, 'the Hamiltonian');
  if (requireFinite(temperature, 'temperature') < 0)
    throw invalidArgument('0 or more', 'temperature', temperature);
  const given = readOptions(options, ['cutoff', 'maxStates', ...SOLVER_OPTIONS], 'thermalStates');
  const cutoff = requireTolerance(given.cutoff ?? 1e-9, 'cutoff');
  const maxStates = requireInteger(given.maxStates ?? 5000, 'maxStates', 1);
  const search = readSearch({ ...given, basis: undefined }, 1, true);
  const sectors = readSectors(hamiltonian, given);

  const lowest = yield* lowestEnergy(hamiltonian, sectors, search);
  const dim = Array.from(sectors, (basis) => basis.dim).reduce((total, part) => total + part);
  const resolution = resolutionOf(hamiltonian, lowest, search.request.tolerance);
  // Even if all other states lay at the ceiling, they would hold only half of the cutoff.
  const ceiling = lowest + resolution + temperature * Math.log((2 * dim) / cutoff);
  let states: Eigenstate[] = [];
  for (const basis of sectors) {
    if (basis.dim === 0) continue;
    const below = { ...search, request: { ...search.request, ceiling } };
    states = states.concat(yield* statesBelow(hamiltonian, basis, below, maxStates - states.length));
    if (states.length <= maxStates) continue;
    throw new FockspaceError(
      'LIMIT_EXCEEDED',
      `More than ${maxStates} states must be found to leave out less than ${cutoff} of the weight. Raise ` +
        'maxStates or cutoff, or use thermalAverages, which needs no list of states.',
    );
  }
  states.sort((a, b) => a.energy - b.energy);
  if (temperature === 0) {
    return { states: states.map((state) => ({ ...state, weight: 1 / states.length })), truncatedWeight: 0 };
  }
  const factorAt = (energy: number) => Math.exp((states[0].energy - energy) / temperature);
  return trimmed(states, factorAt, (dim - states.length) * factorAt(ceiling), cutoff, resolution);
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
  return runAsync(plan(hamiltonian, temperature, options));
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
  return runSync(plan(hamiltonian, temperature, options));
}
