// Sums over bands and k-points.
import { Matrix } from '../../linalg';
import { narrowed } from '../../linalg/doubles';
import type { Work } from '../../io/work';
import { type Projection, rowsOf } from './projection';
import type { Site } from './sites';
import type { VaspRun } from './vasp-run';

export interface LocalMatrices {
  readonly density: Matrix[];
  readonly overlap: Matrix[];
  readonly hamiltonian: Matrix[];
}

/** How many electrons a full band holds. */
export function spinFactor({ header }: VaspRun): number {
  return header.spins === 1 && !header.isNoncollinear ? 2 : 1;
}

/** Σ w f over the windows and the spins. */
export function countElectrons(run: VaspRun, { windows }: Projection): number {
  const { count, weights } = run.mesh;
  const filling = windows.map(
    ({ occupations }, k) => weights[k % count] * occupations.reduce((a, b) => a + b),
  );
  return spinFactor(run) * filling.reduce((a, b) => a + b);
}

/** sum += weight · P diag(d) P†, where d is 1 if it is left out. */
export function addSandwich(sum: Float64Array, weight: number, p: Matrix, d?: Float64Array): void {
  const { rows, cols, data } = p;
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j <= i; j++) {
      let re = 0;
      let im = 0;
      for (let band = 0, a = 2 * i * cols, b = 2 * j * cols; band < cols; band++, a += 2, b += 2) {
        const factor = d ? d[band] : 1;
        re += factor * (data[a] * data[b] + data[a + 1] * data[b + 1]);
        im += factor * (data[a + 1] * data[b] - data[a] * data[b + 1]);
      }
      sum[2 * (i * rows + j)] += weight * re;
      sum[2 * (i * rows + j) + 1] += weight * im;
      if (i === j) continue;
      sum[2 * (j * rows + i)] += weight * re;
      sum[2 * (j * rows + i) + 1] -= weight * im;
    }
  }
}

/** Σ_k w P X P† for each spin, with X the occupations, 1 and the energies. */
export async function localMatrices(
  { header, mesh }: VaspRun,
  { windows }: Projection,
  site: Site,
  work: Work,
): Promise<LocalMatrices> {
  const result: LocalMatrices = { density: [], overlap: [], hamiltonian: [] };
  for (let spin = 0; spin < header.spins; spin++) {
    const sums = [0, 1, 2].map(() => new Float64Array(2 * site.dim ** 2));
    for (let k = 0; k < mesh.count; k++) {
      const { projector, occupations, energies } = windows[spin * mesh.count + k];
      const p = rowsOf(projector, site);
      [occupations, undefined, energies].forEach((d, kind) => addSandwich(sums[kind], mesh.weights[k], p, d));
      await work.rest();
    }
    [result.density, result.overlap, result.hamiltonian].forEach((list, kind) => {
      const { doubles, isComplex } = narrowed(sums[kind]);
      list.push(Matrix.wrap(site.dim, site.dim, doubles, isComplex));
    });
  }
  return result;
}
