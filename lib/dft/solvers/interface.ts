// All that the DFT+DMFT loop knows of an impurity solver. Matrices have 2·norb rows, spin · norb + orbital, which
// belong to the modes ('up', orbital) and ('dn', orbital). With spin-orbit coupling "spin" only labels the two halves.
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh, RealMesh } from '../../greens/meshes';
import type { ShellProblem } from '../../impurity/shell-problem';
import type { Matrix } from '../../linalg/matrix';
import type { SharedRunOptions } from '../../runtime/communicator';

export type { ShellProblem };

/** What a solver makes of a `ShellProblem`. */
export interface ShellSolution {
  /** Σ(iω) on the mesh of the problem, with its constant part. */
  readonly sigma: GreensFunction<MatsubaraMesh>;
  /** n_ij = ⟨c†_j c_i⟩ of the impurity, for the double counting. */
  readonly densityMatrix: Matrix;
  /** Numbers to start the next solve from. The loop keeps them in its checkpoint. */
  readonly state?: readonly number[];
  /** Σ(ω + iη), if the solver can give it. */
  readonly realSigma?: (mesh: RealMesh, options: SharedRunOptions) => Promise<GreensFunction<RealMesh>>;
}

/**
 * An impurity solver for `solveDftDmft`, such as `EdSolver` or `HubbardISolver`.
 *
 * @example
 * const free = {
 *   async solve({ levels, hybridization }) {
 *     const g = GreensFunction.frequency(hybridization.mesh, levels.rows).sub(levels).sub(hybridization).inverse();
 *     return { sigma: g.mul(0), densityMatrix: g.density() };
 *   },
 * };
 */
export interface ShellSolver {
  solve(problem: ShellProblem, options: SharedRunOptions): Promise<ShellSolution>;
}
