import { GreensFunction } from '../../greens/greens-function';
import type { RealMesh } from '../../greens/meshes';
import { mapValues, spectralPart } from '../../greens/stacks';
import { realParts } from '../../linalg/doubles';
import type { Matrices } from '../../runtime/addon';
import { runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { sumOverK, wholeMesh } from '../sumk/k-sums';
import { K_SUM_OPTIONS } from '../sumk/state';
import type { SumkDFT } from '../sumk/sumk-dft';
import { projectionOf, realConditionsIn, type ProjectionOptions } from './projections';

/** The spectrum of one spin of a shell, in its local frame. */
export interface ShellDensityOfStates {
  /** The sum over the orbitals. */
  readonly total: Float64Array;
  readonly orbitals: Float64Array[];
  /** A = i(G − G†)/2π, with the elements between orbitals. */
  readonly matrix: GreensFunction<RealMesh>;
}

/** States per eV and unit cell, at the points of `mesh`. Frequencies count from μ. */
export interface DensityOfStates {
  readonly mesh: RealMesh;
  /** Of all bands, by spin. */
  readonly total: Record<string, Float64Array>;
  /** For each shell of the projection, by spin. */
  readonly shells: Record<string, ShellDensityOfStates>[];
}

function resolved(mesh: RealMesh, g: Matrices): ShellDensityOfStates {
  const matrix = GreensFunction.wrap({ mesh, ...spectralPart(g) });
  const orbitals = range(g.dim).map((i) => realParts(matrix.element(i, i).data));
  return { total: realParts(matrix.trace().data), orbitals, matrix };
}

/**
 * −Im Σ_k w tr G(k, ω + iη)/π, and the same for the local G of each shell.
 *
 * @example
 * require('node:fs').writeFileSync('atom.hk', '1  0.5  1  1 1 0 1  1  1 1 0 1 0 0  1 1  0.3 0');
 * const sumk = new SumkDFT(await readHk('atom.hk'));
 * const dos = await densityOfStates(sumk, { mesh: new RealMesh(-3, 3, 601, 0.05), projection: 'wannier' });
 * dos.shells[0].up.orbitals[0]; // along dos.mesh.points()
 */
export async function densityOfStates(sumk: SumkDFT, options?: ProjectionOptions): Promise<DensityOfStates> {
  const given = readOptions(options, ['projection', ...K_SUM_OPTIONS], 'densityOfStates');
  const conditions = realConditionsIn(sumk, given);
  const { mesh, data } = conditions;
  const chosen = given.projection === undefined ? undefined : projectionOf(data, given.projection);
  const sums = await runAsync(sumOverK(conditions, wholeMesh(conditions), chosen?.projection));
  const shells = chosen?.projection.shells.map((_, shell) =>
    mapValues(sums, ({ greens }) => resolved(mesh, chosen.frames.local(shell, greens.shells))),
  );
  return {
    mesh,
    total: mapValues(sums, ({ greens }) => resolved(mesh, greens.trace).total),
    shells: shells ?? [],
  };
}
