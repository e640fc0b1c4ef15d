// (2/β) Σ F(ω_n) over all n from some first one to infinity, from about a hundred values of F. It holds to rounding
// for the Hermitian part F of a Green's function, whose poles all lie at real energies.
import { eighSync } from '../../linalg/dense-eigen';
import { FockspaceError } from '../../runtime/errors';
import { range } from '../../runtime/range';

const NODES = 10;

export interface Node {
  readonly omega: number;
  readonly weight: number;
}

/** The Gauss rule for the mean over `size` evenly spaced cells of [0, 1], from the recursion of Gram's polynomials. */
function meanRule(size: number): { x: number; share: number }[] {
  if (size <= NODES) return range(size).map((i) => ({ x: (i + 0.5) / size, share: 1 / size }));
  const coupling = (k: number) => (k / 2) * Math.sqrt((1 - (k / size) ** 2) / (4 * k * k - 1));
  const jacobi = range(NODES).map((i) =>
    range(NODES).map((j) => (Math.abs(i - j) === 1 ? coupling(Math.max(i, j)) : 0)),
  );
  const { eigenvalues, eigenvectors } = eighSync(jacobi, { threads: 1 });
  return eigenvectors.map((vector, i) => ({
    x: 0.5 + eigenvalues[i],
    share: (vector as Float64Array)[0] ** 2,
  }));
}

/** For n ≥ first, and poles that are no further from 0 than `largestEnergy`. */
export function matsubaraRule(beta: number, first: number, largestEnergy: number): Node[] {
  const spacing = (2 * Math.PI) / beta;
  const asymptotic = Math.max(4096, (32 * largestEnergy) / spacing);
  if (!(asymptotic < 1e18)) {
    const message = `Energies up to ${largestEnergy} eV are too large for beta = ${beta}. Check μ, Σ and the units.`;
    throw new FockspaceError('LIMIT_EXCEEDED', message);
  }
  const nodes: Node[] = [];
  let start = first;
  // A stretch that ends at twice its start is as far from the poles as it is long.
  for (let size = start || 1; start < asymptotic; start += size, size = start) {
    for (const { x, share } of meanRule(size)) {
      nodes.push({ omega: spacing * (start + size * x), weight: (2 / beta) * size * share });
    }
  }
  // The rest is an integral over 1/ω. Its edge takes in the first Euler-Maclaurin term of F ~ 1/ω².
  const edge = start + 1 / (12 * start);
  for (const { x, share } of meanRule(Infinity)) {
    nodes.push({ omega: (spacing * edge) / x, weight: ((2 / beta) * edge * share) / (x * x) });
  }
  return nodes;
}
