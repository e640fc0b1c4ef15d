// Eigenvectors are fixed only up to phases, and to rotations among equal levels. Equivalent shells share one
// self-energy, so their choices must agree. They do if a second local matrix agrees too: we look for the unitary
// X that mixes only equal levels and has A X = X B.
import { stackOf } from '../../../greens/stacks';
import { eigh } from '../../../linalg/dense-eigen';
import { Matrix } from '../../../linalg/matrix';
import type { RunOptions } from '../../../runtime/run-options';
import { type Element, misfitForm, unitaryFactor } from '../../unitaries';
import { complexMatrix } from '../blocks';

export interface AlignmentProblem {
  /** Ascending. Those within `tolerance` of each other are equal. */
  readonly levels: Float64Array;
  readonly tolerance: number;
  /** A and B. */
  readonly own: Matrix;
  readonly wanted: Matrix;
  /** Of several solutions, the nearest to this one is taken. */
  readonly preferred: Matrix;
}

/** Differences below this share of A count as noise of the Wannier functions. */
const NOISE = 1e-4;
/** The smallest ratio of squared singular values at which X counts as invertible. */
const INVERTIBLE = 1e-4;

export async function alignment(problem: AlignmentProblem, { signal, threads }: RunOptions): Promise<Matrix> {
  const dim = problem.levels.length;
  const scale = problem.own.trace().re / dim;
  const unknowns = mixableElements(problem);
  const form = misfitForm(stackOf(problem.wanted), stackOf(problem.own), unknowns);
  const { eigenvalues, eigenvectors } = await eigh(form, { signal, threads });
  // The second guess has no symmetry that could make it orthogonal to a solution.
  const guesses = [
    new Matrix(unknowns.map(([i, j]) => [problem.preferred.get(i, j)])),
    new Matrix(unknowns.map((_, n) => [Math.sin((n + 1) ** 2)])),
  ];
  // Without an exact solution, the least violated directions join until there is an invertible one.
  const exact = eigenvalues.filter((value) => value <= (NOISE * scale) ** 2).length;
  for (let count = Math.max(exact, 1); count <= unknowns.length; count++) {
    const solutions = new Matrix(eigenvectors.slice(0, count)).transpose();
    for (const guess of guesses) {
      const projected = solutions.mul(solutions.adjoint().mul(guess));
      const elements = new Float64Array(2 * dim * dim);
      unknowns.forEach(([i, j], n) => {
        const { re, im } = projected.get(n, 0);
        elements.set([re, im], 2 * (i * dim + j));
      });
      const unitary = unitaryFactor(complexMatrix(dim, elements), INVERTIBLE);
      if (unitary) return unitary;
    }
  }
  return Matrix.identity(dim);
}

function mixableElements({ levels, tolerance }: AlignmentProblem): Element[] {
  let group = 0;
  const groups = Array.from(levels, (level, i) =>
    i > 0 && level - levels[i - 1] > tolerance ? ++group : group,
  );
  return groups.flatMap((own, i) => groups.flatMap((other, j): Element[] => (own === other ? [[i, j]] : [])));
}
