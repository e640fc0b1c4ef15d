// What `fockspace dmft` makes of a converged Σ: the spectra in the archive. dmft-figures.ts draws them.
import { updateArchive } from '../archive';
import {
  constantEnergyMap,
  densityOfStates,
  dftBands,
  type DftDmftState,
  spaghettis,
  type SumkDFT,
} from '../dft';
import { readCell } from '../dft/converters/wannier90/cell';
import type { BandsInput } from '../dft/data/types';
import { type BlockGreensFunction, RealMesh } from '../greens';
import { mapValues } from '../greens/stacks';
import { NdArray } from '../io/nd-array';
import { type Cell, cartesianIn } from '../plot/reciprocal';
import { FockspaceError } from '../runtime/errors';
import type { RunOptions } from '../runtime/run-options';
import { warn } from '../runtime/warnings';
import type { Spectra } from './dmft-figures';
import { convert, type DmftSettings } from './dmft-settings';

const total = (rows: Float64Array[]) => rows.reduce((sum, row) => sum.map((value, k) => value + row[k]));

function overSpins(bySpin: Record<string, Float64Array[]>): Float64Array[] {
  const all = Object.values(bySpin);
  return all[0].map((_, k) => total(all.map((rows) => rows[k])));
}

function tableOf(rows: readonly Float64Array[]): NdArray {
  const table = new NdArray([rows.length, rows[0].length]);
  rows.forEach((row, k) => table.data.set(row, k * row.length));
  return table;
}

export async function storeSpectra(
  sumk: SumkDFT,
  { shells }: DftDmftState,
  settings: DmftSettings,
  run: RunOptions,
): Promise<Spectra> {
  sumk.setSigma(shells.map(({ realSigma }) => realSigma as BlockGreensFunction<RealMesh>));
  const dos = await densityOfStates(sumk, { projection: 'wannier', ...run });
  const dft = await dftBands(sumk, run);
  const spectra: Spectra = {
    frequencies: dos.mesh.points(),
    dos: total(Object.values(dos.total)),
    dftDos: await dosOfDft(sumk, dos.mesh, dft.chemicalPotential, run),
    orbitals: sumk.data.input.inequivToCorr.map((c) => mapValues(dos.shells[c], ({ orbitals }) => orbitals)),
    path: sumk.data.bands && overSpins((await spaghettis(sumk, run)).total),
    dftEnergies: dft.energies,
    plane: await onPlane(sumk, settings, run),
    cell: await cellOf(settings),
  };
  const members = {
    omega: spectra.frequencies,
    dos: spectra.dos,
    dos_dft: spectra.dftDos,
    dos_orbitals: spectra.orbitals.map((shell) => mapValues(shell, tableOf)),
    ...(spectra.path && { A_kw: tableOf(spectra.path) }),
    ...(spectra.plane && { A_k: tableOf(spectra.plane) }),
  };
  const group = `${settings.group ?? 'dmft_output'}/real_axis`;
  const values = Object.entries(members).map(([name, value]) => [`${group}/${name}`, value] as const);
  await updateArchive(settings.archive, Object.fromEntries(values), { signal: run.signal });
  return spectra;
}

/** Without the widths that Σ gives them, the levels of the single k-points would show. So the broadening is doubled. */
async function dosOfDft(sumk: SumkDFT, like: RealMesh, mu: number, run: RunOptions): Promise<Float64Array> {
  const mesh = new RealMesh(like.min, like.max, like.size, 2 * like.broadening);
  return total(Object.values((await densityOfStates(sumk, { withSigma: false, mesh, mu, ...run })).total));
}

async function onPlane(
  sumk: SumkDFT,
  { input, fermiSurface }: DmftSettings,
  run: RunOptions,
): Promise<Float64Array[] | undefined> {
  if (!input || !fermiSurface) return undefined;
  const { energy, ...kPlane } = fermiSurface;
  const { bands } = await convert({ ...input, kMesh: [1, 1, 1], kPath: undefined }, { kPlane, ...run });
  return overSpins((await constantEnergyMap(sumk, bands as BandsInput, { energy, ...run })).total);
}

async function cellOf({ input, fermiSurface }: DmftSettings): Promise<Cell | undefined> {
  if (input?.cell || input?.code !== 'wannier90' || !(input.kPath || fermiSurface)) return input?.cell;
  try {
    const cell = await readCell(input.name as string);
    if (cell) cartesianIn(cell);
    return cell;
  } catch (error) {
    if (!(error instanceof FockspaceError)) throw error;
    warn('IGNORED_INPUT', `${error.message} The figures do without the cell. Give cell in [input].`);
    return undefined;
  }
}
