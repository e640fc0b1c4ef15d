// Eigenvectors are fixed only up to phases, and to rotations among equal levels. Equivalent shells share one
// self-energy, so their choices must agree. They do if a second local matrix agrees too: we look for the unitary
// X that mixes only equal levels and has A X = X B. The solutions are the null space of Q = L†L, L(X) = A X − X B,
// and the unitary factor of any invertible solution is a solution.
import { eigh } from '../../../linalg/dense-eigen';
import { allocateDoubles, widened } from '../../../linalg/doubles';
import { Matrix } from '../../../linalg/matrix';
import type { RunOptions } from '../../../runtime/run-options';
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
  const run = { signal, threads };
  const { eigenvalues, eigenvectors } = await eigh(mismatchForm(problem, unknowns), run);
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
      const unitary = await unitaryFactor(complexMatrix(dim, elements), run);
      if (unitary) return unitary;
    }
  }
  return Matrix.identity(dim);
}

function mixableElements({ levels, tolerance }: AlignmentProblem): [number, number][] {
  let group = 0;
  const groups = Array.from(levels, (level, i) =>
    i > 0 && level - levels[i - 1] > tolerance ? ++group : group,
  );
  return groups.flatMap((own, i) =>
    groups.flatMap((other, j): [number, number][] => (own === other ? [[i, j]] : [])),
  );
}

/** Q[ij][kl] = (A²)_ik δ_jl − 2 A_ik B_lj + δ_ik (B²)_lj. */
function mismatchForm({ own, wanted }: AlignmentProblem, unknowns: [number, number][]): Matrix {
  const dim = own.rows;
  const [a, b, aa, bb] = [own, wanted, own.mul(own), wanted.mul(wanted)].map((m) =>
    widened(m.data, m.isComplex),
  );
  const form = allocateDoubles(2 * unknowns.length ** 2, 'The alignment of equivalent shells');
  let at = 0;
  for (const [i, j] of unknowns) {
    for (const [k, l] of unknowns) {
      const [ik, lj] = [2 * (i * dim + k), 2 * (l * dim + j)];
      const re = a[ik] * b[lj] - a[ik + 1] * b[lj + 1];
      const im = a[ik] * b[lj + 1] + a[ik + 1] * b[lj];
      form[at++] = (j === l ? aa[ik] : 0) - 2 * re + (i === k ? bb[lj] : 0);
      form[at++] = (j === l ? aa[ik + 1] : 0) - 2 * im + (i === k ? bb[lj + 1] : 0);
    }
  }
  return hermitianPart(complexMatrix(unknowns.length, form));
}

/** X (X†X)^(−1/2), or undefined if X is nearly singular. */
async function unitaryFactor(x: Matrix, run: RunOptions): Promise<Matrix | undefined> {
  const { eigenvalues, eigenvectors } = await eigh(hermitianPart(x.adjoint().mul(x)), run);
  if (!(eigenvalues[0] > INVERTIBLE * Math.max(eigenvalues[x.rows - 1], INVERTIBLE))) return undefined;
  const vectors = new Matrix(eigenvectors).transpose();
  const roots = Array.from(eigenvalues, (value, i) =>
    eigenvalues.map((_, j) => (i === j ? value ** -0.5 : 0)),
  );
  return x.mul(vectors).mul(roots).mul(vectors.adjoint());
}

function hermitianPart(matrix: Matrix): Matrix {
  return matrix.add(matrix.adjoint()).mul(0.5);
}
