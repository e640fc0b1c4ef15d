// What `fockspace dmft` makes of a converged Σ: the spectra in the archive, and the plots beside it.
import { updateArchive } from '../archive';
import { densityOfStates, type DftDmftState, spaghettis, type SumkDFT } from '../dft';
import type { BlockGreensFunction, GreensFunction, Mesh, RealMesh } from '../greens';
import { NdArray } from '../io/nd-array';
import {
  type Figure,
  plotConvergence,
  plotCurves,
  plotGreensFunction,
  plotSpectralMap,
  type Tick,
} from '../plot';
import type { RunOptions } from '../runtime/run-options';
import type { DmftSettings } from './dmft-settings';

/** In eV; beyond it Σ(iω) is a featureless tail. */
const HIGHEST_FREQUENCY = 20;

export interface Spectra {
  readonly frequencies: Float64Array;
  /** Summed over the spins, like `path`. */
  readonly dos: Float64Array;
  readonly path?: Float64Array[];
}

const total = (rows: Float64Array[]) => rows.reduce((sum, row) => sum.map((value, k) => value + row[k]));
const realSigmas = ({ shells }: DftDmftState) =>
  shells.map(({ realSigma }) => realSigma as BlockGreensFunction<RealMesh>);

export async function storeSpectra(
  sumk: SumkDFT,
  state: DftDmftState,
  settings: DmftSettings,
  run: RunOptions,
): Promise<Spectra> {
  sumk.setSigma(realSigmas(state));
  const dos = await densityOfStates(sumk, run);
  const bands = sumk.data.bands && Object.values((await spaghettis(sumk, run)).total);
  const path = bands?.[0].map((_, k) => total(bands.map((rows) => rows[k])));
  const spectra = { frequencies: dos.mesh.points(), dos: total(Object.values(dos.total)), path };
  const group = `${settings.group ?? 'dmft_output'}/real_axis`;
  const values: Record<string, unknown> = {
    [`${group}/omega`]: spectra.frequencies,
    [`${group}/dos`]: spectra.dos,
  };
  if (path) {
    const map = new NdArray([path.length, dos.mesh.size]);
    path.forEach((row, k) => map.data.set(row, k * row.length));
    values[`${group}/A_kw`] = map;
  }
  await updateArchive(settings.archive, values, { signal: run.signal });
  return spectra;
}

/** By the ending of their file names. */
export function figuresOf(
  sumk: SumkDFT,
  state: DftDmftState,
  spectra: Spectra,
  { input }: DmftSettings,
): Record<string, Figure> {
  const { frequencies, dos, path } = spectra;
  const distinct = <M extends Mesh>(functions: BlockGreensFunction<M>[]) => {
    const labelled = functions.flatMap((g, shell) => {
      const repeats = sumk.blockStructure.degShells[shell]
        .flatMap((set) => set.slice(1))
        .map(({ name }) => name);
      return [...g]
        .filter(([name]) => !repeats.includes(name))
        .map(([name, block]): [string, GreensFunction] => [
          functions.length > 1 ? `${shell} ${name}` : name,
          block,
        ]);
    });
    return new Map(labelled);
  };
  const sigmas = state.shells.map(({ sigma }) => sigma);
  const highest = Math.min(HIGHEST_FREQUENCY, sigmas[0].mesh.point(sigmas[0].mesh.last));
  const history = state.residuals.map((residual, k) => ({ stage: 'dmft', iteration: k + 1, residual }));
  const xTicks = input?.kPath?.map(({ label = '' }, k): Tick => [k * (input.pointsPerSegment ?? 50), label]);
  return {
    sigma: plotGreensFunction(distinct(sigmas), {
      part: 'im',
      xRange: [0, highest],
      xLabel: 'ωₙ (eV)',
      yLabel: 'Im Σ(iωₙ) (eV)',
    }),
    'sigma-real': plotGreensFunction(distinct(realSigmas(state)), {
      part: 'both',
      xLabel: 'ω (eV)',
      yLabel: 'Σ(ω) (eV)',
    }),
    dos: plotCurves({ x: frequencies, y: dos }, { xLabel: 'ω (eV)', yLabel: 'states per eV' }),
    ...(history.some(({ residual }) => residual > 0) && { convergence: plotConvergence(history) }),
    ...(path && {
      bands: plotSpectralMap(
        { x: path.map((_, k) => k), y: frequencies, values: path },
        { xTicks, xLabel: 'k', yLabel: 'ω (eV)', colorLabel: 'A(k, ω)', colorScale: 'log' },
      ),
    }),
  };
}
