import type { Expression } from '../expression/expression';
import { FockspaceError } from '../runtime/errors';
import type { Plan } from '../runtime/job';
import { type ChargeSector, chargeSectors } from './charge-sectors';
import { type Eigenstate, type Found, solveInBasis } from './solve-in-basis';
import type { Search } from './solver-options';

/** The lowest states, in the given basis or else in all sectors. */
export function* searchLowest(hamiltonian: Expression, search: Search): Plan<Found> {
  const { basis, request, run } = search;
  if (basis) return yield* solveInBasis(hamiltonian, basis, request, run);
  const sectors = chargeSectors(hamiltonian, search.bosonDim);
  const dim = sectors.reduce((total, sector) => total + sector.dim, 0);
  if (request.count > dim) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `count is ${request.count}, but the space has only ${dim} states.`,
    );
  }
  return yield* searchSectors(hamiltonian, sectors, search);
}

/**
 * Each sector is asked only for states below those already found. The core leaves a sector as soon as a
 * Lanczos run shows that it has none, so it pays to find low states early: the search starts at the largest
 * sector and goes on around the best one so far.
 */
function* searchSectors(
  hamiltonian: Expression,
  sectors: ChargeSector[],
  { request, run }: Search,
): Plan<Found> {
  let states: Eigenstate[] = [];
  let iterations = 0;
  for (let current = sectors.shift(); current; current = sectors.shift()) {
    const ceiling =
      states.length < request.count ? Infinity : ceilingBelow(states[states.length - 1], request.tolerance);
    const basis = current.makeBasis();
    const found = yield* solveInBasis(hamiltonian, basis, { ...request, needsAll: false, ceiling }, run);
    basis[Symbol.dispose]();
    iterations += found.iterations;
    const lower = found.states.filter(({ energy }) => energy < ceiling);
    states = [...states, ...lower].sort((a, b) => a.energy - b.energy).slice(0, request.count);
    if (states[0] === lower[0]) sortAround(current, sectors);
  }
  return { states, iterations };
}

/** A tie within rounding goes to the sector found first. */
function ceilingBelow({ energy }: Eigenstate, tolerance: number): number {
  return energy - Math.min(tolerance, 1e-14) * Math.abs(energy);
}

function sortAround(centre: ChargeSector, sectors: ChargeSector[]): void {
  const distance = ({ values }: ChargeSector) =>
    values.reduce((sum, value, f) => sum + (value - centre.values[f]) ** 2, 0);
  sectors.sort((a, b) => distance(a) - distance(b));
}
