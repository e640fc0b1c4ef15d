import { BlockGreensFunction, GreensFunction } from '../greens';
import { type Numbers, requireNumbers } from '../linalg/numbers';
import { isComplexVector } from '../linalg/vector';
import { FockspaceError } from '../runtime/errors';
import { requirePositive } from '../runtime/validate';
import { Poles } from '../solvers/poles';
import { extent, type Range, type Tick } from './axis';
import { isList } from './curves';
import type { Figure } from './figure';
import { drawLines, type Line } from './lines';
import {
  CURVE_OPTIONS,
  type CurveOptions,
  ifGiven,
  type Labelled,
  PLOT_OPTIONS,
  type PlotOptions,
  readLabelled,
  readPlotOptions,
} from './options';

/** Poles with real weights, or a function on a real mesh. */
export type Spectrum = Poles | GreensFunction | BlockGreensFunction;

/** The options of `plotSpectrum`. */
export interface SpectrumPlotOptions extends CurveOptions {
  /** The half width of the Lorentzians that stand for poles. Without it, poles are sticks as high as their weights. */
  readonly broadening?: number;
}

/**
 * Spectral functions A(ω) = −Im tr G(ω + iη) / π.
 *
 * @example
 * await plotSpectrum(new Poles([-1, 1], [0.3, 0.7]), { broadening: 0.1 }).save('spectrum.svg');
 */
export function plotSpectrum(spectra: Labelled<Spectrum>, options?: SpectrumPlotOptions): Figure {
  const settings = readPlotOptions(options, [...CURVE_OPTIONS, 'broadening'], 'plotSpectrum');
  const broadening = ifGiven(settings.broadening, 'broadening', requirePositive);
  const isSpectrum = (value: unknown) =>
    [Poles, GreensFunction, BlockGreensFunction].some((kind) => value instanceof kind);
  const entries = readLabelled(
    spectra,
    isSpectrum,
    "Poles or a Green's function",
    "Put an impurity's function on a real mesh with on(mesh), and draw numbers with plotCurves.",
  );
  const poles = entries.flatMap(([, item]) => (item instanceof Poles ? [requireRealWeights(item)] : []));
  if (broadening && poles.length === 0) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      "broadening is for Poles. A Green's function has that of its mesh.",
    );
  }
  const range = settings.xRange ?? weightyRange(poles, broadening ?? 0);
  const lines = entries.map(([label, item]): Line => {
    if (!(item instanceof Poles))
      return { label, y: item.spectralFunction(), x: item.mesh.points(), style: 'line' };
    if (!broadening) return { label, ...sticksOf(item), style: 'sticks' };
    const x = frequenciesFor(item, range, broadening);
    return { label, x, y: item.spectralFunction(x, broadening) as Float64Array, style: 'line' };
  });
  const { xLabel = 'ω', yLabel = lines.every(({ style }) => style === 'sticks') ? 'weight' : 'A(ω)' } =
    settings;
  return drawLines(lines, { ...settings, xLabel, yLabel });
}

/**
 * A level diagram, with a column of energies for each name.
 *
 * @example
 * await plotLevels({ singlet: [-0.75], triplet: [0.25] }).save('levels.svg');
 */
export function plotLevels(energies: Labelled<Numbers>, options?: PlotOptions): Figure {
  const settings = readPlotOptions(options, PLOT_OPTIONS, 'plotLevels');
  const columns = readLabelled(energies, isList, 'a list of energies');
  const lines = columns.map(([label, list], k): Line => {
    const y = requireNumbers(list, label || 'energies');
    return { label: '', x: y.map(() => k), y, style: 'levels', hue: 0 };
  });
  const {
    yLabel = 'energy',
    xRange = [-0.5, columns.length - 0.5],
    xTicks = columns.map(([label], k): Tick => [k, label]),
  } = settings;
  return drawLines(lines, { ...settings, yLabel, xRange, xTicks });
}

function requireRealWeights(poles: Poles): Poles {
  if (!isComplexVector(poles.weights)) return poles;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    'Poles with complex weights have no real spectrum. Put them on a RealMesh and use plotGreensFunction.',
  );
}

/** Around the poles that are large enough to be seen. */
function weightyRange(spectra: readonly Poles[], broadening: number): Range {
  const seen = spectra.map(({ energies, weights }) => {
    const sizes = (weights as Float64Array).map(Math.abs);
    const least = 1e-4 * extent([sizes])[1];
    return energies.filter((_, k) => sizes[k] >= least);
  });
  const [min, max] = extent(seen);
  const margin = 8 * broadening;
  return min <= max ? [min - margin, max + margin] : [-1, 1];
}

/** An even grid. Where that would step over peaks, each step's largest pole gets points of its own. */
function frequenciesFor({ energies, weights }: Poles, [min, max]: Range, broadening: number): Float64Array {
  const steps = Math.ceil(Math.min(3000, Math.max(300, (8 * (max - min)) / broadening)));
  const grid = Array.from({ length: steps + 1 }, (_, k) => min + (max - min) * (k / steps));
  if (max - min < (steps * broadening) / 7) return Float64Array.from(grid);
  const sizes = (weights as Float64Array).map(Math.abs);
  const largest = new Map<number, number>();
  energies.forEach((energy, k) => {
    const step = Math.floor((steps * (energy - min)) / (max - min));
    if (energy >= min && energy <= max && sizes[k] >= sizes[largest.get(step) ?? k]) largest.set(step, k);
  });
  return Float64Array.from([...grid, ...[...largest.values()].map((k) => energies[k])]).sort();
}

/** In ascending order, with the weights of a degenerate level added up. */
function sticksOf({ energies, weights }: Poles): { x: Float64Array; y: Float64Array } {
  const [min, max] = extent([energies]);
  const resolution = 1e-9 * Math.max(-min, max);
  const [x, y]: number[][] = [[], []];
  for (const k of [...energies.keys()].sort((a, b) => energies[a] - energies[b])) {
    if (x.length === 0 || energies[k] - x[x.length - 1] > resolution) y[x.push(energies[k]) - 1] = 0;
    y[y.length - 1] += (weights as Float64Array)[k];
  }
  return { x: Float64Array.from(x), y: Float64Array.from(y) };
}
