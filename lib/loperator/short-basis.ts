// The reduction of Lenstra, Lenstra and Lovász with δ = 3/4, in de Weger's form that needs integers only. With the
// Gram-Schmidt vectors b*_k and coefficients μ_kj, it keeps d_k = Π_{j<k} |b*_j|² and λ_kj = d_(j+1) μ_kj.
import { floorDivide, type IntegerRow, subtractMultiple } from './integer-rows';

/** A basis of short vectors for the lattice that some independent vectors span. */
export function shortBasis(vectors: readonly IntegerRow[]): IntegerRow[] {
  const basis = vectors.map((vector) => [...vector]);
  const d = [1n];
  const lambda: IntegerRow[] = [];

  const orthogonalize = (k: number) => {
    lambda[k] = [];
    for (let j = 0; j <= k; j++) {
      let overlap = basis[k].reduce((sum, x, m) => sum + x * basis[j][m], 0n);
      for (let i = 0; i < j; i++) overlap = (d[i + 1] * overlap - lambda[k][i] * lambda[j][i]) / d[i];
      if (j < k) lambda[k][j] = overlap;
      else d[k + 1] = overlap;
    }
  };

  /** Makes |μ_kj| ≤ 1/2. */
  const reduce = (k: number, j: number) => {
    const nearest = floorDivide(2n * lambda[k][j] + d[j + 1], 2n * d[j + 1]);
    subtractMultiple(basis[k], nearest, basis[j]);
    subtractMultiple(lambda[k], nearest, lambda[j]);
    lambda[k][j] -= nearest * d[j + 1];
  };

  const swapWithPrevious = (k: number) => {
    const shared = lambda[k][k - 1];
    const volume = (d[k - 1] * d[k + 1] + shared * shared) / d[k];
    [basis[k - 1], basis[k]] = [basis[k], basis[k - 1]];
    [lambda[k - 1], lambda[k]] = [lambda[k].slice(0, -1), [...lambda[k - 1], shared]];
    for (const row of lambda.slice(k + 1)) {
      const before = row[k];
      row[k] = (d[k + 1] * row[k - 1] - shared * before) / d[k];
      row[k - 1] = (volume * before + shared * row[k]) / d[k + 1];
    }
    d[k] = volume;
  };

  const meetsLovaszCondition = (k: number) =>
    4n * (d[k - 1] * d[k + 1] + lambda[k][k - 1] ** 2n) >= 3n * d[k] ** 2n;

  for (let k = 0; k < basis.length;) {
    if (k === lambda.length) orthogonalize(k);
    if (k > 0) reduce(k, k - 1);
    if (k > 0 && !meetsLovaszCondition(k)) {
      swapWithPrevious(k--);
      continue;
    }
    for (let j = k - 2; j >= 0; j--) reduce(k, j);
    k++;
  }
  return basis;
}
