// A pole of weight w at an energy E far beyond the last Matsubara frequency Ω changes the values by only w/E, and
// the tail fit sees w (Ω/E)², but a density lacks up to w. The values cannot show it, so a function made from
// poles remembers that weight, and linear operations pass it on.
import { doublesOf, isComplexVector } from '../linalg/vector';
import type { Matrices } from '../runtime/addon';
import { warn } from '../runtime/warnings';
import type { Poles } from '../solvers/poles';
import type { MatsubaraMesh } from './meshes';
import type { Samples } from './samples';

/** In units of Ω. Nearer poles show in the error estimate of the tail fit. */
const FAR = 3;

/** By the data of a function, the most that an element has, roughly. */
const farWeights = new WeakMap<Float64Array, number>();

export function farWeightOf({ data }: Matrices): number {
  return farWeights.get(data) ?? 0;
}

export function withFarWeight<G extends Matrices>(g: G, weight: number): G {
  if (weight > 0) farWeights.set(g.data, weight);
  return g;
}

/** Σ |w| over the poles far beyond the mesh. */
export function weightBeyond(mesh: MatsubaraMesh, { energies, weights }: Poles): number {
  const [parts, isComplex] = [doublesOf(weights), isComplexVector(weights)];
  const sizeAt = (k: number) => (isComplex ? Math.hypot(parts[2 * k], parts[2 * k + 1]) : Math.abs(parts[k]));
  const reach = FAR * mesh.point(mesh.last);
  return energies.reduce((sum, energy, k) => sum + (Math.abs(energy) > reach ? sizeAt(k) : 0), 0);
}

export function warnOfFarWeight(g: Samples<MatsubaraMesh>, tolerance: number): void {
  const weight = farWeightOf(g);
  if (weight === 0 || weight <= tolerance * sizeOf(g)) return;
  warn(
    'UNRESOLVED',
    `The function has poles of weight up to ${weight.toPrecision(2)} far beyond the end of ${g.mesh.toString()}, ` +
      'and the result may lack that much. Use more frequencies, or put the poles on an ImaginaryTimeMesh, ' +
      'which is exact.',
  );
}

/** max |ω G(iω)|, to which the tolerance refers. */
function sizeOf({ mesh, dim, data }: Samples<MatsubaraMesh>): number {
  const omegas = mesh.points();
  const sizeAt = (part: number, k: number) => Math.abs(part * omegas[Math.floor(k / (2 * dim * dim))]);
  return data.reduce((largest, part, k) => Math.max(largest, sizeAt(part, k)), 0);
}
