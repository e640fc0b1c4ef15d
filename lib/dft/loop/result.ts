import { inspect } from 'node:util';
import type { BlockGreensFunction } from '../../greens/block-greens-function';
import type { MatsubaraMesh, RealMesh } from '../../greens/meshes';
import type { DmftSummary } from '../../impurity/dmft/driver/scheme';
import type { BlockMatrix } from '../sumk/blocks';

/** One inequivalent shell after an iteration, in the blocks of its solver. */
export interface ShellState {
  /** The solver's Σ(iω), with its constant part. The lattice sees Σ less the double counting. */
  readonly sigma: BlockGreensFunction<MatsubaraMesh>;
  /** Σ(ω + iη) on `realMesh`, once the loop has ended. */
  readonly realSigma?: BlockGreensFunction<RealMesh>;
  /** The lattice's local function. */
  readonly gLoc: BlockGreensFunction<MatsubaraMesh>;
  /** What the solver was given: G0⁻¹ = iω − levels − hybridization. */
  readonly hybridization: BlockGreensFunction<MatsubaraMesh>;
  readonly levels: BlockMatrix;
  /** n_ij = ⟨c†_j c_i⟩ of the impurity. With a finite bath it differs a little from that of `gLoc`. */
  readonly densityMatrix: BlockMatrix;
  /** Its trace. */
  readonly density: number;
  /** For each block and orbital, Z = 1 / (1 − Im Σ_ii(iω₀)/ω₀). */
  readonly quasiparticleWeight: Record<string, number[]>;
  /** n↑ − n↓, unless there is spin-orbit coupling. */
  readonly moment?: number;
  /** With a noisy solver, one standard error of each: that of a real part in re, of an imaginary in im. */
  readonly errors?: Pick<ShellState, 'sigma' | 'densityMatrix' | 'quasiparticleWeight'>;
  /** That of a Monte Carlo solver in the last iteration. */
  readonly averageSign?: number;
}

/** E − E_DFT, in eV for each unit cell. It leaves out the energy in `hField`. */
export interface DftDmftEnergy {
  /** band + interaction − doubleCounting */
  readonly total: number;
  /** Σ_k w tr H(k) [N(k) − N_DFT(k)], with the Fermi function at this β for DFT. */
  readonly band: number;
  /** ⟨H_int⟩ of all correlated shells. */
  readonly interaction: number;
  /** `dcEnerg` of all correlated shells. */
  readonly doubleCounting: number;
}

/** The DFT+DMFT loop after an iteration. */
export interface DftDmftState extends DmftSummary {
  /** The largest change of Σ and the occupations, and of Δ and the levels if those are mixed. */
  readonly residual: number;
  readonly chemicalPotential: number;
  readonly shells: readonly ShellState[];
  /** Once the loop has ended, if the solvers give ⟨H_int⟩. With a noisy solver, it has standard errors. */
  readonly energy?: DftDmftEnergy & { readonly errors?: DftDmftEnergy };
}

export function printable(state: DftDmftState): DftDmftState {
  const { converged, iterations, residual, chemicalPotential, shells } = state;
  const describe = () =>
    `DftDmftState(${converged ? 'converged' : 'not converged'} after ${iterations} iterations, ` +
    `residual ${residual.toExponential(1)}, μ = ${chemicalPotential.toFixed(6)}, ` +
    `densities ${shells.map(({ density }) => density.toFixed(4)).join(', ')})`;
  return Object.defineProperty({ ...state }, inspect.custom, { value: describe });
}
