// What a finite bath costs in accuracy. A bath with Δ + δ in place of Δ changes G by G δ G, to first order and at a
// fixed Σ. An occupation then changes by T Σ_n (G δ G)_ii. Σ is taken to change by the same share as G, which moves
// Z by Z (1 − Z) |(G δ)_ii| at the lowest frequency.
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import { range } from '../../runtime/range';

type Matsubara = GreensFunction<MatsubaraMesh>;

/** An estimate of the largest error in an occupation or a quasiparticle weight. */
export function errorFromMisfit(misfit: Matsubara, g: Matsubara, sigma: Matsubara): number {
  const { beta, size } = g.mesh;
  const share = g.mul(misfit);
  const change = share.mul(g);
  const errors = range(g.dim).flatMap((i) => {
    const element = change.element(i, i);
    const occupation = range(size).reduce((sum, n) => sum + element.get(n).re, 0) / beta;
    const Z = 1 / (1 + (Math.abs(sigma.get(0).get(i, i).im) * beta) / Math.PI);
    const { re, im } = share.get(0).get(i, i);
    return [Math.abs(occupation), Z * (1 - Z) * Math.hypot(re, im)];
  });
  return Math.max(...errors);
}
