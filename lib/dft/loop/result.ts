import { inspect } from 'node:util';
import type { BlockGreensFunction } from '../../greens/block-greens-function';
import type { MatsubaraMesh, RealMesh } from '../../greens/meshes';
import { range } from '../../runtime/range';
import type { BlockMatrix } from '../sumk/blocks';

/** One inequivalent shell after an iteration, in the blocks of its solver. */
export interface ShellState {
  /** The solver's Σ(iω), with its constant part. The lattice sees Σ less the double counting. */
  readonly sigma: BlockGreensFunction<MatsubaraMesh>;
  /** Σ(ω + iη) on `realMesh`, once the loop has converged. */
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
}

/** The DFT+DMFT loop after an iteration. */
export interface DftDmftState {
  readonly converged: boolean;
  /** Those before a restart with the same settings and data included. */
  readonly iterations: number;
  /** The largest change of Σ and the occupations, and of Δ and the levels if those are mixed. */
  readonly residual: number;
  /** That of each iteration so far. */
  readonly residuals: readonly number[];
  readonly chemicalPotential: number;
  readonly shells: readonly ShellState[];
}

export function quasiparticleWeights(sigma: BlockGreensFunction<MatsubaraMesh>): Record<string, number[]> {
  const lowest = sigma.mesh.point(0);
  return Object.fromEntries(
    [...sigma].map(([name, block]) => [
      name,
      range(block.dim).map((i) => 1 / (1 - block.get(0).get(i, i).im / lowest)),
    ]),
  );
}

export function printable(state: DftDmftState): DftDmftState {
  const { converged, iterations, residual, chemicalPotential, shells } = state;
  const describe = () =>
    `DftDmftState(${converged ? 'converged' : 'not converged'} after ${iterations} iterations, ` +
    `residual ${residual.toExponential(1)}, μ = ${chemicalPotential.toFixed(6)}, ` +
    `densities ${shells.map(({ density }) => density.toFixed(4)).join(', ')})`;
  return Object.defineProperty({ ...state }, inspect.custom, { value: describe });
}
