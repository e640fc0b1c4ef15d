// In a gap the density does not depend on μ, but the noise of Σ still changes it. A search for the exact density would
// throw μ from one edge of the gap to the other, and the loop would never settle.

/**
 * In electrons: how uncertain the tail of a noisy Σ may leave a density. The estimate takes noise for a tail, and was
 * over ten times the true error in NiO. So this catches only a mesh that is far too short.
 */
export const NOISY_TAIL = 0.1;
/** In electrons for each site: the most that is put down to noise. */
const LARGEST_EXCESS = 0.01;
/** dn/dμ for each site, in units of 1/eV or of the hopping, below which there is a gap. A metal has about 1. */
const INCOMPRESSIBLE = 0.02;

/** Whether μ should stay. `excessAt` gives the electrons for each site above those that are wanted. */
export async function isInGap(mu: number, excessAt: (mu: number) => Promise<number>): Promise<boolean> {
  const excess = await excessAt(mu);
  if (Math.abs(excess) > LARGEST_EXCESS) return false;
  return excess * (await excessAt(mu - excess / INCOMPRESSIBLE)) >= 0;
}
