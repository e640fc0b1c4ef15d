import { inspect } from 'node:util';
import { BlockGreensFunction } from '../../greens/block-greens-function';
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import type { Matrix } from '../../linalg/matrix';
import type { Bath } from '../baths/bath';
import type { ShellSolver } from '../shell-solver';
import type { ImpuritySolution } from '../solver/solution';
import { diagonalOf } from './driver/functions';
import { shellRecord } from './driver/history';
import type { DmftIteration, DmftSummary, ShellFunction } from './driver/scheme';

/** One iteration of the loop. Each list has an entry for each inequivalent site. */
export interface DmftState extends DmftSummary {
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

/** What a solver such as `CtHybSolver` has found on one site. Matrices have the rows spin · norb + orbital. */
export interface SiteAverages {
  /** With its constant part, and the Hartree shift. */
  readonly sigma: GreensFunction<MatsubaraMesh>;
  /** n_ij = ⟨c†_j c_i⟩ */
  readonly densityMatrix: Matrix;
  /** Z = 1 / (1 − Im Σ_ii(iω₀)/ω₀) of each row. */
  readonly quasiparticleWeight: readonly number[];
}

/** One iteration of the loop with such a solver. Its residual is the largest change of Σ. */
export interface ShellDmftState<Solver extends ShellSolver = ShellSolver> extends DmftSummary {
  readonly chemicalPotential: number;
  /** Electrons per site, averaged over the cell. */
  readonly density: number;
  /** For each inequivalent site, the mean of the last `averaged` iterations, and a noisy solver's standard errors. */
  readonly sites: readonly (SiteAverages & { readonly errors?: SiteAverages })[];
  /** Of the last iteration: what the solver was given, and what it returned. */
  readonly hybridizations: readonly GreensFunction<MatsubaraMesh>[];
  readonly solutions: readonly Awaited<ReturnType<Solver['solve']>>[];
}

/** A site's function as archives and averages take it: one block. */
export function asBlock(g: GreensFunction<MatsubaraMesh>): ShellFunction {
  return new BlockGreensFunction({ site: g });
}

export function siteRecord(
  densityMatrix: Matrix,
  weights: readonly number[],
): DmftIteration['shells'][number] {
  const half = densityMatrix.rows / 2;
  const bySpin = (values: readonly number[]) => ({ up: values.slice(0, half), down: values.slice(half) });
  return shellRecord(bySpin(diagonalOf(densityMatrix)), bySpin(weights));
}

/** The same state, which prints as one line. */
export function printable<State extends DmftState | ShellDmftState>(state: State): State {
  const short = (value: number) => Number(value.toPrecision(6));
  const text =
    `DmftState(${state.converged ? '' : 'not '}converged, iterations ${state.iterations}, ` +
    `residual ${state.residual.toExponential(1)}, chemicalPotential ${short(state.chemicalPotential)}, density ${short(state.density)})`;
  return Object.freeze(Object.defineProperty(state, inspect.custom, { value: () => text }));
}
