// The figures of `fockspace dmft`.
import type { DftDmftState, SumkDFT } from '../dft';
import type { BlockGreensFunction, GreensFunction, RealMesh } from '../greens';
import { largestOf } from '../linalg/doubles';
import {
  type Cell,
  type Figure,
  plotBands,
  plotDmftHistory,
  plotDos,
  plotFermiSurface,
  plotGreensFunction,
  plotSelfEnergy,
} from '../plot';
import type { DmftSettings } from './dmft-settings';

export interface Spectra {
  readonly frequencies: Float64Array;
  /** Summed over the spins, like `dftDos`, `path` and `plane`. */
  readonly dos: Float64Array;
  readonly dftDos: Float64Array;
  /** `[inequivalent shell][spin][orbital]` */
  readonly orbitals: Record<string, Float64Array[]>[];
  readonly path?: Float64Array[];
  /** `[spin][k]` */
  readonly dftEnergies: Record<string, Float64Array[]>;
  readonly plane?: Float64Array[];
  readonly cell?: Cell;
}

/** By the ending of their file names. */
export function figuresOf(
  sumk: SumkDFT,
  { shells, residuals, history }: DftDmftState,
  spectra: Spectra,
  { input, fermiSurface }: DmftSettings,
): Record<string, Figure> {
  const { frequencies, dos, dftDos, path, plane, cell } = spectra;
  const realSigmas = shells.map(({ realSigma }) => realSigma as BlockGreensFunction<RealMesh>);
  const errors = shells.flatMap((shell) => shell.errors?.sigma ?? []);
  // A checkpoint of version 1 or 2 has left only the residuals of its iterations.
  const early = residuals.slice(0, history[0].iterations - 1).map((residual) => ({ residual }));
  const kPath = input?.kPath && { points: input.kPath, pointsPerSegment: input.pointsPerSegment };
  const { energy = 0, ...kPlane } = fermiSurface ?? {};
  return {
    sigma: plotSelfEnergy(
      distinctBlocks(
        sumk,
        shells.map(({ sigma }) => sigma),
      ),
      {
        errors: errors.length > 0 ? distinctBlocks(sumk, errors) : undefined,
        xLabel: 'ωₙ (eV)',
        yLabel: 'Im Σ(iωₙ) (eV)',
      },
    ),
    'sigma-real': plotGreensFunction(distinctBlocks(sumk, realSigmas), {
      part: 'both',
      xLabel: 'ω (eV)',
      yLabel: 'Σ(ω) (eV)',
    }),
    dos: plotDos({ frequencies, total: dos, orbitals: distinctOrbitals(spectra), dft: dftDos }),
    convergence: plotDmftHistory([...early, ...history]),
    ...(path && {
      bands: plotBands({
        frequencies,
        values: path,
        dft: bothSpins(spectra),
        path: kPath,
        cell: kPath && cell,
      }),
    }),
    ...(plane && {
      'fermi-surface': plotFermiSurface(
        { values: plane, plane: kPlane, cell },
        { colorLabel: `A(k, ${energy} eV)` },
      ),
    }),
  };
}

/** One of each set of degenerate blocks, by its name in the legend. */
function distinctBlocks(
  sumk: SumkDFT,
  functions: readonly BlockGreensFunction[],
): Map<string, GreensFunction> {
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
}

/** Whether two curves would hide each other. */
function coincide(a: Float64Array, b: Float64Array): boolean {
  return largestOf(a.map((value, k) => value - b[k])) <= 1e-3 * largestOf(a);
}

/** Equal spins are added. Equal orbitals share one curve, which is that of each. */
function distinctOrbitals({ orbitals }: Spectra): Map<string, Float64Array> {
  const curves = new Map<string, Float64Array>();
  orbitals.forEach((bySpin, shell) => {
    const { up, down } = bySpin as Partial<typeof bySpin>;
    const areEqual = up && down && up.every((curve, i) => coincide(curve, down[i]));
    const spins = areEqual
      ? { '': up.map((curve, i) => curve.map((value, k) => value + down[i][k])) }
      : bySpin;
    for (const [spin, list] of Object.entries(spins)) {
      list.forEach((curve, i) => {
        const equal = list.flatMap((other, j) => (coincide(curve, other) ? [j] : []));
        const words = [
          orbitals.length > 1 && `shell ${shell}`,
          spin !== 'ud' && spin,
          `orbital ${equal.join(', ')}`,
        ];
        if (equal[0] === i) curves.set(words.filter(Boolean).join(' '), curve);
      });
    }
  });
  return curves;
}

/** The bands of a polarized calculation, in one ascending list. */
function bothSpins({ dftEnergies }: Spectra): Float64Array[] {
  const [first, second = first] = Object.values(dftEnergies);
  if (first.every((energies, k) => energies.join() === second[k].join())) return first;
  return first.map((energies, k) => Float64Array.of(...energies, ...second[k]).sort());
}
