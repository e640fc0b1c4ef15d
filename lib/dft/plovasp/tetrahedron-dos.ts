// The projected DOS ρ_m(E) = Σ_k,ν w |P_mν|² δ(E − ε_ν), with ε and |P|² linear within each tetrahedron.
import { allocateDoubles } from '../../linalg/doubles';
import type { DosMesh, Range } from './config';
import type { Tetrahedra } from './ibzkpt';
import type { Work } from '../../io/work';
import type { Projection } from './projection';
import type { VaspRun } from './vasp-run';
import { report } from './warnings';

/** A band is flat in a tetrahedron if it spans less than this share of a step: a δ peak, which the mesh misses. */
const FLAT = 0.01;
/** The share of the bands that may be flat without a warning. */
const MOST_FLAT = 0.01;

export interface ProjectedDos {
  readonly energies: Float64Array;
  /** For each spin, [energy, orbital], over all rows of the group's projector. */
  readonly values: readonly Float64Array[];
}

export async function projectedDos(
  run: VaspRun,
  projection: Projection,
  { count, range, line }: DosMesh,
  work: Work,
  warnings: string[],
): Promise<ProjectedDos> {
  const { spins, nK, bands } = run.header;
  const { volume, table } = run.mesh.tetrahedra as Tetrahedra;
  const { windows } = projection;
  const orbitals = windows[0].projector.rows;
  const [low, high] = range ?? projection.layout.config.energyWindow ?? energyRange(projection);
  const step = (high - low) / (count - 1);
  const energies = Float64Array.from({ length: count }, (_, i) => low + i * step);
  const [firstBand, lastBand] = projection.bandRange();
  work.requireRoom(16 * spins * count * orbitals, 'The projected DOS');

  const corners = new Int32Array(4);
  const [levels, shares] = [new Float64Array(4), new Float64Array(4)];
  const weights = new Float64Array(4 * orbitals);
  // Summed over the bands, the shares of the zone in which one is on the mesh, and in which it is flat there.
  let [covered, flat] = [0, 0];

  function addBand(dos: Float64Array, band: number, size: number): void {
    for (let c = 0; c < 4; c++) {
      const [corner, level] = [corners[c], run.energies[corners[c] * bands + band]];
      let to = c;
      for (; to > 0 && levels[to - 1] > level; to--) {
        levels[to] = levels[to - 1];
        corners[to] = corners[to - 1];
      }
      levels[to] = level;
      corners[to] = corner;
    }
    if (levels[3] >= low && levels[0] <= high) {
      covered += size;
      if (levels[3] - levels[0] < FLAT * step) flat += size;
    }
    let i = Math.max(0, Math.floor((levels[0] - low) / step));
    while (i < count && energies[i] < levels[0]) i++;
    if (!(i < count && energies[i] < levels[3])) return;
    for (let c = 0; c < 4; c++) {
      const { first, projector } = windows[corners[c]];
      const { cols, data } = projector;
      const isInside = band >= first && band < first + cols;
      for (let m = 0, at = 2 * (band - first); m < orbitals; m++, at += 2 * cols) {
        weights[4 * m + c] = isInside ? size * (data[at] ** 2 + data[at + 1] ** 2) : 0;
      }
    }
    for (; i < count && energies[i] < levels[3]; i++) {
      cornerShares(levels, energies[i], shares);
      for (let m = 0, at = 0; m < orbitals; m++, at += 4) {
        dos[i * orbitals + m] +=
          shares[0] * weights[at] +
          shares[1] * weights[at + 1] +
          shares[2] * weights[at + 2] +
          shares[3] * weights[at + 3];
      }
    }
  }

  const values = [];
  for (let spin = 0; spin < spins; spin++) {
    const dos = allocateDoubles(count * orbitals, 'The projected DOS');
    for (let t = 0; t < table.length; t += 5) {
      for (let c = 0; c < 4; c++) corners[c] = spin * nK + table[t + 1 + c] - 1;
      for (let band = firstBand; band <= lastBand; band++) addBand(dos, band, table[t] * volume);
      await work.step('dos');
    }
    values.push(dos);
  }
  if (flat > MOST_FLAT * covered) {
    const cause = `bands are flat in ${((100 * flat) / covered).toFixed(0)}% of the tetrahedra, whose weight the DOS misses`;
    report(warnings, 'UNRESOLVED', line.describe(`${cause}. Use more k-points, or more points in DOSMESH`));
  }
  return { energies, values };
}

function energyRange({ windows }: Projection): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const { energies } of windows) {
    for (const energy of energies) [low, high] = [Math.min(low, energy), Math.max(high, energy)];
  }
  return [low, high];
}

/**
 * The mean of δ(E − ε) λ_c over a tetrahedron, for the barycentric coordinates λ_c of its corners. The levels `e`
 * ascend, and e₀ ≤ E < e₃. The cut ε = E is one triangle or two; each adds its share of the DOS times the λ_c of
 * its centre.
 */
function cornerShares(e: Float64Array, energy: number, shares: Float64Array): void {
  // The cut meets the edge from corner i to corner j at the fraction t.
  const t = (i: number, j: number): number => (energy - e[i]) / (e[j] - e[i]);
  const addVertex = (i: number, j: number, third: number): void => {
    const fraction = t(i, j);
    shares[i] += third * (1 - fraction);
    shares[j] += third * fraction;
  };
  shares[0] = shares[1] = shares[2] = shares[3] = 0;
  if (energy < e[1]) {
    const third = (t(0, 1) * t(0, 2)) / (e[3] - e[0]);
    for (let j = 1; j < 4; j++) addVertex(0, j, third);
  } else if (energy >= e[2]) {
    const third = (t(3, 1) * t(3, 2)) / (e[3] - e[0]);
    for (let j = 0; j < 3; j++) addVertex(3, j, third);
  } else {
    const one = (t(0, 2) * (1 - t(1, 3))) / (e[3] - e[0]);
    const other = (t(1, 2) * (1 - t(0, 2))) / (e[3] - e[1]);
    addVertex(0, 3, one);
    addVertex(1, 2, other);
    addVertex(0, 2, one + other);
    addVertex(1, 3, one + other);
  }
}
