// At a fixed density, with all orbitals correlated, a constant c in Σ moves μ by c and changes nothing on the lattice.
// The impurity's levels fall by c, and its Σ follows by (1 − χ/χ₀) c, where χ is its charge susceptibility and
// χ₀ = −T Σ_n tr G² the bubble. In a correlated metal χ ≪ χ₀, so this part of the residual falls slowly: by 15% an
// iteration in SrVO3. Without noise, Anderson's mixing learns that. With noise it cannot, but CT-HYB measures χ.
import type { ShellFunction } from './scheme';

/** Towards a Mott insulator χ vanishes, and the step would be all noise. */
const LARGEST_GAIN = 10;

export interface SiteResponse {
  readonly gLoc: ShellFunction;
  /** Σ_out − Σ_in */
  readonly change: ShellFunction;
  /** χ, if the solver has measured it. */
  readonly chargeSusceptibility?: number;
}

/** What Newton's method adds to the change of each Σ. It is 0 where the change is. `sites` are all of the cell. */
export function levelShift(sites: readonly SiteResponse[]): number {
  if (sites.some(({ chargeSusceptibility }) => chargeSusceptibility === undefined)) return 0;
  const overCell = (of: (site: SiteResponse) => number) => sites.reduce((sum, site) => sum + of(site), 0);
  const bubbleOf = (g: ShellFunction) =>
    -g.trace().data.reduce((sum, part, k) => (k % 2 === 0 ? sum + part : sum), 0) / g.mesh.beta;
  const bubble = overCell(({ gLoc }) => bubbleOf(gLoc.mul(gLoc)));
  const susceptibility = overCell(({ chargeSusceptibility }) => chargeSusceptibility ?? 0);
  // Only in a metal does |Im G| grow towards ω = 0. Elsewhere μ does not follow Σ linearly, and the step overshoots.
  const isMetal = overCell(({ gLoc }) => gLoc.trace().get(1).sub(gLoc.trace().get(0)).trace().im) > 0;
  if (!(isMetal && susceptibility < bubble && bubble > 0)) return 0;
  const meanChange = overCell(({ gLoc, change }) => bubbleOf(gLoc.mul(change).mul(gLoc))) / bubble;
  return (bubble / Math.max(susceptibility, bubble / LARGEST_GAIN) - 1) * meanChange;
}
