import { RealMesh } from '../../greens/meshes';
import { mapValues, partOf, plus, scaled } from '../../greens/stacks';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireFinite, requireInteger } from '../../runtime/validate';
import { checkDftData } from '../data/check';
import type { BandsInput } from '../data/types';
import type { Sampling } from '../sumk/k-sums';
import { type Conditions, K_SUM_OPTIONS } from '../sumk/state';
import type { SumkDFT } from '../sumk/sumk-dft';
import { conditionsIn, type ProjectionOptions, realConditionsIn } from './projections';
import { spectraAt } from './spaghettis';

/** The options of `constantEnergyMap`. Without a real-axis Σ, `broadening` is needed. */
export interface ConstantEnergyOptions extends ProjectionOptions {
  /** ω, counted from μ. Default: 0, which gives the Fermi surface. */
  readonly energy?: number;
  /** How many lines of k-points the plane has. Default: as many as points in a line. */
  readonly rows?: number;
}

/** A(k, ω) at one ω, with an array for each line of k-points. */
export interface ConstantEnergyMap {
  readonly energy: number;
  /** Of all bands: `total[spin][row]`. */
  readonly total: Record<string, Float64Array[]>;
  /** Of each orbital of the projection, in the local frame: `shells[shell][spin][orbital][row]`. */
  readonly shells: Record<string, Float64Array[][]>[];
}

/**
 * A(k, ω) at one energy on a plane of k-points: the Fermi surface, or another cut as photoemission sees it. `plane` is
 * the `bands` of `readWannier90` with `kPlane`, or those of Wien2k on such a list of k-points.
 *
 * @example
 * const { writeFileSync } = require('node:fs');
 * writeFileSync('chain.inp', '0 4 1 1\n1.0\n1\n1 1 0 1 0 0\n');
 * writeFileSync('chain_hr.dat', 'chain\n1\n3\n1 1 1\n-1 0 0 1 1 -1 0\n0 0 0 1 1 0 0\n1 0 0 1 1 -1 0\n');
 * const data = await readWannier90('chain', { kPlane: { points: 5 } });
 * const { total } = await constantEnergyMap(new SumkDFT(data), data.bands, { broadening: 0.1 });
 * total.up[1][0]; // at k = −1/4: 1/(0.1π) = 3.183099
 */
export async function constantEnergyMap(
  sumk: SumkDFT,
  plane: BandsInput,
  options?: ConstantEnergyOptions,
): Promise<ConstantEnergyMap> {
  const given = readOptions(options, ['energy', 'rows', 'projection', ...K_SUM_OPTIONS], 'constantEnergyMap');
  const energy = requireFinite(given.energy === undefined ? 0 : given.energy, 'energy');
  const { data, sigma } = conditionsIn(sumk, { withSigma: given.withSigma });
  const needsMesh = !sigma && given.mesh === undefined && given.broadening !== undefined;
  const conditions = realConditionsIn(sumk, needsMesh ? { ...given, mesh: new RealMesh(0, 1, 2, 0) } : given);
  if (plane === undefined) throw invalidArgument('the bands on a plane of k-points', 'plane', plane);
  checkDftData({ input: data.input, symmCorr: data.symmCorr, bands: plane });
  const rows = rowsOf(plane.nK, given.rows);
  const length = plane.nK / rows;
  const inRows = (values: Float64Array[]) =>
    range(rows).map((row) => Float64Array.from({ length }, (_, k) => values[row * length + k][0]));
  const { total, shells } = await spectraAt(
    plane,
    conditions,
    samplingAt(energy, conditions),
    given.projection,
  );
  return {
    energy,
    total: mapValues(total, inRows),
    shells: shells.map((shell) => mapValues(shell, (orbitals) => orbitals.map(inRows))),
  };
}

function rowsOf(count: number, given: number | undefined): number {
  const rows = given === undefined ? Math.sqrt(count) : requireInteger(given, 'rows', 1);
  if (Number.isInteger(rows) && count % rows === 0) return rows;
  throw invalidArgument(`a divisor of the plane's ${count} k-points`, 'rows', given);
}

/** Σ is linear between the points of its mesh, which keeps it causal. */
function samplingAt(energy: number, { mesh, sigma }: Conditions & { mesh: RealMesh }): Sampling {
  const frequencies = Float64Array.of(energy, mesh.broadening);
  if (!sigma) return { frequencies };
  if (energy < mesh.min || energy > mesh.max) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `Σ on ${mesh.toString()} is not known at the energy ${energy}. Give it a wider mesh.`,
    );
  }
  const position = ((energy - mesh.min) / (mesh.max - mesh.min)) * (mesh.size - 1);
  const below = Math.min(Math.floor(position), mesh.size - 2);
  const share = position - below;
  return {
    frequencies,
    sigma: sigma.shells.map((blocks) =>
      mapValues(blocks, (x) => plus(scaled(1 - share, partOf(x, below)), share, partOf(x, below + 1))),
    ),
  };
}
