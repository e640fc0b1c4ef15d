// All that a DMFT loop knows of an impurity solver. Matrices have 2·norb rows, spin · norb + orbital, which belong to
// the modes ('up', orbital) and ('dn', orbital). With spin-orbit coupling "spin" only labels the two halves.
import { GreensFunction } from '../greens/greens-function';
import { type MatsubaraMesh, type Mesh, type RealMesh, requireSameMesh } from '../greens/meshes';
import type { Matrix } from '../linalg/matrix';
import { requireNumbers } from '../linalg/numbers';
import type { SharedRunOptions } from '../runtime/communicator';
import { invalidArgument, requireFinite } from '../runtime/validate';
import { readSquare } from './baths/one-body';
import type { CtHybAverages } from './cthyb/solution';
import type { ShellProblem } from './shell-problem';

/** What a solver makes of a `ShellProblem`. */
export interface ShellSolution {
  /** Σ(iω) on the mesh of the problem, with its constant part. */
  readonly sigma: GreensFunction<MatsubaraMesh>;
  /** n_ij = ⟨c†_j c_i⟩ of the impurity, for the double counting. */
  readonly densityMatrix: Matrix;
  /** @internal At zero temperature, the Matsubara sum of G, which a loop takes in place of `densityMatrix`. */
  readonly densityOfG?: Matrix;
  /** ⟨H_int⟩. Without it, the loop gives no energy. */
  readonly interactionEnergy?: number;
  /** One standard error of each: that of a real part in re, of an imaginary in im. With them, the loop allows for noise. */
  readonly errors?: Pick<ShellSolution, 'sigma' | 'densityMatrix' | 'interactionEnergy'>;
  /** Of a Monte Carlo solver. */
  readonly averageSign?: number;
  /** Numbers to start the next solve from. The loop keeps them in its checkpoint. */
  readonly state?: readonly number[];
  /** Σ(ω + iη), if the solver can give it. */
  readonly realSigma?: (mesh: RealMesh, options: SharedRunOptions) => Promise<GreensFunction<RealMesh>>;
}

/**
 * An impurity solver for `solveDftDmft` and `solveDmft`, such as `CtHybSolver`, `EdSolver` or `HubbardISolver`.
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

export function requireSolver(solver: ShellSolver): ShellSolver {
  if (typeof solver?.solve === 'function') return solver;
  throw invalidArgument('an object with a method solve', 'solver', solver);
}

export function readSigma<M extends Mesh>(
  sigma: GreensFunction<M> | undefined,
  mesh: M,
  size: number,
  name = "the solver's Σ",
): GreensFunction<M> {
  if (!(sigma instanceof GreensFunction) || sigma.dim !== size)
    throw invalidArgument(`a GreensFunction of ${size} rows`, name, sigma);
  requireSameMesh(mesh, sigma.mesh);
  return sigma;
}

/** Checks what a caller's own solver may have made. */
export function readSolution(solution: ShellSolution, { hybridization: { mesh, dim } }: ShellProblem) {
  const numberOf = (value: unknown, name: string) =>
    value === undefined ? undefined : requireFinite(value, name);
  const averagesOf = (given: ShellSolution, owner: string) => ({
    sigma: readSigma(given?.sigma, mesh, dim, `${owner} Σ`),
    densityMatrix: readSquare(given.densityOfG ?? given.densityMatrix, `${owner} densityMatrix`, [dim]),
    interactionEnergy: numberOf(given.interactionEnergy, `${owner} interactionEnergy`),
  });
  return {
    ...averagesOf(solution, "the solver's"),
    errors:
      solution.errors === undefined ? undefined : averagesOf(solution.errors, "the errors of the solver's"),
    averageSign: numberOf(solution.averageSign, "the solver's averageSign"),
    chargeSusceptibility: (solution as Partial<CtHybAverages>).susceptibilities?.charge.get(0).get(0, 0).re,
    state: [...requireNumbers(solution.state ?? [], "the solver's state")],
  };
}

export type CheckedSolution = ReturnType<typeof readSolution>;
