import type { RealMesh } from '../../greens/meshes';
import { allocateDoubles } from '../../linalg/doubles';
import type { Matrices } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { runAsync } from '../../runtime/job';
import { requireMemory } from '../../runtime/native';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { refuseIfSetAside } from '../data/side-data';
import type { BandsInput } from '../data/types';
import { required } from '../sumk/frames';
import { type Sampling, sumOverK, wholeMesh } from '../sumk/k-sums';
import { type Conditions, K_SUM_OPTIONS, spinsOf } from '../sumk/state';
import type { SumkDFT } from '../sumk/sumk-dft';
import { projectionOf, realConditionsIn, type ProjectionKind, type ProjectionOptions } from './projections';

/** The path is taken in pieces of about this many matrix elements. */
const ELEMENTS_AT_ONCE = 1 << 19;

/** A(k, ω), with a row along `mesh` for each k-point of the path. Frequencies count from μ. */
export interface Spaghettis {
  readonly mesh: RealMesh;
  /** Of all bands: `total[spin][k]`. */
  readonly total: Record<string, Float64Array[]>;
  /** Of each orbital of the projection, in the local frame: `shells[shell][spin][orbital][k]`. */
  readonly shells: Record<string, Float64Array[][]>[];
}

/** Fills the rows from `firstK` on with −Im G_ii/π. */
function fillRows(rows: Float64Array[], firstK: number, { dim, data }: Matrices, i: number): void {
  const points = rows[0].length;
  for (let at = 0; 2 * at * dim * dim < data.length; at++) {
    const value = -data[2 * (at * dim * dim + i * (dim + 1)) + 1] / Math.PI;
    if (!Number.isFinite(value))
      throw new FockspaceError('NOT_FINITE', 'A(k, ω) overflows. Raise the broadening.');
    rows[firstK + Math.floor(at / points)][at % points] = value;
  }
}

/**
 * A(k, ω) = −Im tr G(k, ω + iη)/π along the path of `sumk.data.bands`, and the same for single orbitals.
 *
 * @example
 * require('node:fs').writeFileSync('atom.hk', '1  0.5  1  1 1 0 1  1  1 1 0 1 0 0  1 1  0.3 0');
 * const { input } = await readHk('atom.hk');
 * const { nK, nOrbitals, hopping, projMat } = input; // its k-points serve as the path
 * const sumk = new SumkDFT({ input, bands: { nK, nOrbitals, hopping, projMat } });
 * const { total } = await spaghettis(sumk, { mesh: new RealMesh(-3, 3, 601, 0.05) });
 * total.up[0]; // at the first k-point
 */
export async function spaghettis(sumk: SumkDFT, options?: ProjectionOptions): Promise<Spaghettis> {
  const given = readOptions(options, ['projection', ...K_SUM_OPTIONS], 'spaghettis');
  const conditions = realConditionsIn(sumk, given);
  const { mesh, data } = conditions;
  refuseIfSetAside(data, 'bands');
  const bands = required(data.bands, 'dft_bands_input', 'the bands along a path');
  return { mesh, ...(await spectraAt(bands, conditions, wholeMesh(conditions), given.projection)) };
}

/** At each k-point of `bands`, a row along the frequencies of `sampling`. */
export async function spectraAt(
  bands: BandsInput,
  conditions: Conditions,
  sampling: Sampling,
  kind?: ProjectionKind,
): Promise<Omit<Spaghettis, 'mesh'>> {
  const { data } = conditions;
  const size = sampling.frequencies.length / 2;
  const chosen = kind === undefined ? undefined : projectionOf(data, kind, bands);
  const dims = chosen?.projection.shells.map(({ dim }) => dim) ?? [];
  const spins = spinsOf(data.input);
  requireMemory(8 * bands.nK * size * spins.length * dims.reduce((sum, dim) => sum + dim, 1), 'A(k, ω)');
  const bySpin = <T>(make: () => T) => Object.fromEntries(spins.map((spin) => [spin, make()]));
  const newRows = () => range(bands.nK).map(() => allocateDoubles(size, 'A(k, ω)'));
  const total = bySpin(newRows);
  const shells = dims.map((dim) => bySpin(() => range(dim).map(newRows)));

  const piece = Math.ceil(ELEMENTS_AT_ONCE / (size * dims.reduce((sum, dim) => sum + dim * dim, 1)));
  for (let begin = 0; begin < bands.nK; begin += piece) {
    const path = { bands, range: { begin, end: Math.min(bands.nK, begin + piece) } };
    const results = await runAsync(sumOverK(conditions, sampling, chosen?.projection, path));
    for (const [spin, { greens }] of Object.entries(results)) {
      fillRows(total[spin], begin, greens.trace, 0);
      greens.shells.forEach((g, shell) => {
        const local = chosen?.frames.toLocal(shell, g) ?? g;
        shells[shell][spin].forEach((rows, orbital) => fillRows(rows, begin, local, orbital));
      });
    }
  }
  return { total, shells };
}
