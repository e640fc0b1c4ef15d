import type { Matrix } from '../../linalg/matrix';
import { isComplexVector } from '../../linalg/vector';
import { squareMatrix } from '../baths/one-body';
import type { ImpuritySolution } from '../solver/solution';

/**
 * n_ij = Σ_k w_k f(E_k), the sum of G_ij over the Matsubara frequencies. At zero temperature ⟨n⟩ depends on frequencies
 * below π/β, which the fit of a bath leaves free, and can be 7% from the lattice's. This does not.
 */
export function densityOfG({ g: { poles }, beta }: ImpuritySolution): Matrix {
  return squareMatrix(poles.length, (i, j) => {
    const { energies, weights } = poles[i][j];
    const n = { re: 0, im: 0 };
    energies.forEach((energy, k) => {
      const { re, im } = isComplexVector(weights) ? weights.get(k) : { re: weights[k], im: 0 };
      const occupation = 1 / (1 + Math.exp(beta * energy));
      n.re += re * occupation;
      n.im += im * occupation;
    });
    return n;
  });
}
