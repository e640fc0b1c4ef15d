import { type KPlane, readPlane } from '../dft/converters/wannier90/k-points';
import { type Numbers, requireNumbers } from '../linalg/numbers';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray } from '../runtime/validate';
import type { Figure } from './figure';
import { readPlotOptions } from './options';
import { cartesianIn, type Cell, dot } from './reciprocal';
import { drawMap, MAP_OPTIONS, type SpectralMapOptions } from './spectral-map';

/** Along each axis of the picture, between which the map is interpolated. */
const SAMPLES = 500;
/** Roughly the pixels around the map, from which the default width of the figure follows. */
const MARGINS = { across: 185, up: 72 };

/** A(k) on a parallelogram of k-points. */
export interface PlaneSpectrum {
  /** As `constantEnergyMap` gives them: `values[i][j]` is i steps along the first side and j along the second. */
  readonly values: readonly Numbers[];
  /** As it was given to the converter. Default: that of `readWannier90`. */
  readonly plane?: KPlane;
  /** The lattice vectors in Å, a row each. With them the plane has its true shape, and else that of a square. */
  readonly cell?: Cell;
}

/**
 * A Fermi surface, or another map at constant energy. The axes count from the centre of the plane.
 *
 * @example
 * await plotFermiSurface({ values: [[0, 1, 0], [1, 0, 1], [0, 1, 0]] }).save('fermi-surface.svg');
 */
export function plotFermiSurface(map: PlaneSpectrum, options?: SpectralMapOptions): Figure {
  const settings = readPlotOptions(options, MAP_OPTIONS, 'plotFermiSurface');
  const {
    values,
    plane = {},
    cell,
  } = readOptions(map, ['values', 'plane', 'cell'], 'the data of plotFermiSurface');
  const valueAt = interpolation(values as Numbers[]);
  const { axes } = readPlane(plane);
  // The first side lies along x. The second is (slant, height).
  let [width, slant, height] = [1, 0, 1];
  if (cell !== undefined) {
    const [first, second] = axes.map(cartesianIn(cell));
    width = Math.hypot(...first);
    slant = dot(first, second) / width;
    height = Math.sqrt(dot(second, second) - slant * slant);
  }
  const centres = (span: number) =>
    Float64Array.from({ length: SAMPLES }, (_, k) => span * ((k + 0.5) / SAMPLES - 0.5));
  const [xs, ys] = [centres(width + Math.abs(slant)), centres(height)];
  const columnAt = (i: number) => ys.map((y) => valueAt((xs[i] - (slant * y) / height) / width, y / height));

  const [first, second] = axes.map((axis) => `(${axis.map((x) => Number(x.toPrecision(3))).join(', ')})`);
  const isUpright = Math.abs(slant) < 1e-6 * height;
  const unit = cell === undefined ? '' : ' (Å⁻¹)';
  const {
    xLabel = `k along ${first}${unit}`,
    yLabel = `k ${isUpright ? `along ${second}` : 'across it'}${unit}`,
    colorLabel = 'A(k)',
  } = settings;
  const aspect = (width + Math.abs(slant)) / height;
  const fitting = Math.round(MARGINS.across + aspect * (settings.height - MARGINS.up));
  const size = options?.width === undefined && { width: Math.min(900, Math.max(320, fitting)) };
  return drawMap(
    { xs, ys, columnAt },
    { ...settings, ...size, xLabel, yLabel, colorLabel },
    { isIsometric: true },
  );
}

/** Bilinear, for both arguments from −1/2 to 1/2. NaN beyond. */
function interpolation(values: readonly Numbers[]): (u: number, v: number) => number {
  const rows = requireArray(values, 'values').map((row, i) => requireNumbers(row, `values[${i}]`));
  if (rows.length < 2 || rows[0].length < 2 || rows.some(({ length }) => length !== rows[0].length))
    throw invalidArgument('at least 2 × 2 numbers, in rows of one length,', 'values', values);
  return (u, v) => {
    if (Math.abs(u) > 0.5 || Math.abs(v) > 0.5) return NaN;
    const [x, y] = [(u + 0.5) * (rows.length - 1), (v + 0.5) * (rows[0].length - 1)];
    const [i, j] = [Math.min(Math.floor(x), rows.length - 2), Math.min(Math.floor(y), rows[0].length - 2)];
    const along = (row: Float64Array) => row[j] + (y - j) * (row[j + 1] - row[j]);
    return along(rows[i]) + (x - i) * (along(rows[i + 1]) - along(rows[i]));
  };
}
