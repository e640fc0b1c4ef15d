// Σ beyond its Matsubara mesh, from Σ_p S_p / z^p fitted to the outer half of the mesh. This is all that is
// uncertain in a density: the rest of G is known at every frequency.
import type { MatsubaraMesh } from '../../greens/meshes';
import { allocateMatrices, matrixAt } from '../../greens/samples';
import { agree, lengthOf, partOf, plus } from '../../greens/stacks';
import type { Matrices } from '../../runtime/addon';
import { native } from '../../runtime/native';
import { matsubaraRule, type Node } from './matsubara-rule';

const HIGHEST_ORDER = 21;
/** Higher orders magnify the noise of any Σ whose slope the plain fit overlooks. */
const HIGHEST_ORDER_OF_SLOPE = 8;

export interface SigmaTail {
  readonly moments: Matrices;
  /** An estimate of what its uncertainty does to the number of electrons. */
  readonly error: number;
}

/** The expansion at z = iω of each node. */
export function tailAt(moments: Matrices, nodes: readonly Node[]): Matrices {
  const values = allocateMatrices(nodes.length, moments.dim);
  const width = 2 * moments.dim ** 2;
  nodes.forEach(({ omega }, j) => {
    for (let e = 0; e < width; e += 2) {
      let [re, im] = [0, 0];
      for (let at = moments.data.length - width + e; at >= 0; at -= width) {
        [re, im] = [moments.data[at] + im / omega, moments.data[at + 1] - re / omega];
      }
      values.data[j * width + e] = re;
      values.data[j * width + e + 1] = im;
    }
  });
  return values;
}

// δG = G δΣ G, and ‖G‖ ≤ 1/ω.
function effectOnDensity(change: Matrices, nodes: readonly Node[]): number {
  return nodes.reduce((sum, { omega, weight }, j) => {
    const size = partOf(change, j).data.reduce((total, part) => total + Math.abs(part), 0);
    return sum + (weight * size) / omega ** 2;
  }, 0);
}

function expansionOf(
  mesh: MatsubaraMesh,
  x: Matrices,
  order: number,
): { moments: Matrices; residual: number } {
  const [known, moments] = [allocateMatrices(0, x.dim), allocateMatrices(order + 1, x.dim)];
  const from = Math.floor(mesh.count / 2);
  return {
    moments,
    residual: native.greensFitTail({ ...x, mesh }, known, from, mesh.last, order, moments.data),
  };
}

// Takes the order that agrees best with the two beside it. Fits that approach each other slowly, while their
// residual still falls, have a pole beyond the mesh, and are much further from the truth than from each other.
function fit(mesh: MatsubaraMesh, sigma: Matrices): SigmaTail {
  const last = partOf(sigma, lengthOf(sigma) - 1);
  if (agree(sigma, last)) return { moments: last, error: 0 };
  const nodes = matsubaraRule(mesh.beta, mesh.count, 0);
  const fitted = (order: number) => {
    const { moments, residual } = expansionOf(mesh, sigma, order);
    return { moments, residual, values: tailAt(moments, nodes) };
  };
  const highest = Math.min(HIGHEST_ORDER, Math.floor((4 * Math.ceil(mesh.count / 2)) / 3) - 1);
  let best = { moments: last, error: Infinity };
  if (highest < 5) return best;
  let [present, before, leastSpread] = [fitted(1), Infinity, Infinity];
  for (let order = 3; order <= highest && best.error > 1e-13; order += 2) {
    const next = fitted(order);
    const after = effectOnDensity(plus(next.values, -1, present.values), nodes);
    const spread = Math.max(before, after);
    if (spread < leastSpread) {
      const isNoise = 2 * next.residual > present.residual;
      const gain = isNoise || spread === 0 ? 1 : Math.max(1 - after / spread, 0.05);
      [best, leastSpread] = [{ moments: present.moments, error: (4 * spread) / gain ** 2 }, spread];
    }
    [present, before] = [next, after];
  }
  return { ...best, error: Math.max(best.error, weightBeyond(mesh, sigma, highest)) };
}

// On the mesh, a pole v²/(z − E) far beyond it is a constant and the term −z v²/E², which powers of 1/z take for
// noise. It carries the weight v²/E² of G away to E. That slope counts where two orders of the fit agree on it.
function weightBeyond(mesh: MatsubaraMesh, sigma: Matrices, highest: number): number {
  const quotient = allocateMatrices(mesh.size, sigma.dim);
  const width = 2 * sigma.dim ** 2;
  mesh.points().forEach((omega, n) => {
    for (let at = n * width; at < (n + 1) * width; at += 2) {
      quotient.data[at] = sigma.data[at + 1] / omega;
      quotient.data[at + 1] = -sigma.data[at] / omega;
    }
  });
  const slopes: number[] = [];
  for (let order = 2; order <= Math.min(highest, HIGHEST_ORDER_OF_SLOPE); order += 2) {
    slopes.push(-matrixAt(expansionOf(mesh, quotient, order).moments, 0).trace().re);
  }
  const agreed = slopes.slice(1).filter((slope, k) => Math.abs(slope - slopes[k]) < slope / 2);
  return agreed.at(-1) ?? 0;
}

const tails = new WeakMap<Matrices, SigmaTail>();

export function tailOf(mesh: MatsubaraMesh, sigma: Matrices): SigmaTail {
  const tail = tails.get(sigma) ?? fit(mesh, sigma);
  tails.set(sigma, tail);
  return tail;
}
