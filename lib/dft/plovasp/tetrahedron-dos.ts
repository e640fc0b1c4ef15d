// The projected DOS of a group, on the energies of DOSMESH. native/dft/tetrahedron_dos.hpp has the method.
import type { Work } from '../../io/work';
import type { NativeDosProblem } from '../../runtime/addon';
import { job, runAsync } from '../../runtime/job';
import { native } from '../../runtime/native';
import type { DosMesh, Range } from './config';
import type { Tetrahedra } from './ibzkpt';
import type { Projection } from './projection';
import type { VaspRun } from './vasp-run';
import { report } from './warnings';

/** The share of the bands that may be flat, and so fall between the energies, without a warning. */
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

  const values = [];
  let covered = 0;
  let flat = 0;
  for (let spin = 0; spin < spins; spin++) {
    const problem: NativeDosProblem = {
      orbitals,
      bands,
      firstBand,
      lastBand,
      levels: run.energies.subarray(spin * nK * bands, (spin + 1) * nK * bands),
      windows: windows.slice(spin * nK, (spin + 1) * nK).map(({ first, projector }) => ({
        firstBand: first,
        bands: projector.cols,
        projector: projector.data,
      })),
      tetrahedra: table,
      volume,
      energies,
    };
    const dos = await runAsync(job((control) => native.tetrahedronDos(problem, control), work.options));
    values.push(dos.values);
    covered += dos.covered;
    flat += dos.flat;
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
