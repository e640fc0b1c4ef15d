import { inspect } from 'node:util';
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import type { Bath } from '../baths/bath';
import type { ImpuritySolution } from '../solver/solution';

/** One iteration of the loop. Each list has an entry for each inequivalent site. */
export interface DmftState {
  readonly converged: boolean;
  /** How many times the impurities have been solved. */
  readonly iterations: number;
  /** Σ|Δ_out − Δ_in| / Σ|Δ_out|, over sites, frequencies and elements. */
  readonly residual: number;
  readonly chemicalPotential: number;
  /** Electrons per site, averaged over the cell. At zero temperature, from the Matsubara sum of G at `beta`. */
  readonly density: number;
  /** Those that were solved. Pass them to another loop to go on from here. */
  readonly baths: readonly Bath[];
  readonly solutions: readonly ImpuritySolution[];
  /** χ² of the fits that gave `baths`; NaN in the first iteration. */
  readonly chi2: readonly number[];
  /** Δ_out: what the lattice makes of `solutions`. */
  readonly hybridizations: readonly GreensFunction<MatsubaraMesh>[];
}

/** The same state, which prints as one line. */
export function printable(state: DmftState): DmftState {
  const short = (value: number) => Number(value.toPrecision(6));
  const text =
    `DmftState(${state.converged ? '' : 'not '}converged, iterations ${state.iterations}, ` +
    `residual ${state.residual.toExponential(1)}, chemicalPotential ${short(state.chemicalPotential)}, density ${short(state.density)})`;
  return Object.freeze(Object.defineProperty(state, inspect.custom, { value: () => text }));
}
