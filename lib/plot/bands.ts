import { type KPath, readPath } from '../dft/converters/wannier90/k-points';
import { type Numbers, requireNumbers } from '../linalg/numbers';
import { readOptions } from '../runtime/options';
import { range } from '../runtime/range';
import { invalidArgument, requireArray } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import type { Tick } from './axis';
import type { Figure } from './figure';
import { readPlotOptions, readText } from './options';
import { GAP, type Point } from './polyline';
import { cartesianIn, type Cell } from './reciprocal';
import { drawMap, MAP_OPTIONS, readMap, type SpectralMapOptions } from './spectral-map';

/** A(k, ω) along a path. Frequencies and energies count from μ. */
export interface BandSpectra {
  readonly frequencies: Numbers;
  /** A row along `frequencies` for each k-point. */
  readonly values: readonly Numbers[];
  /** The ascending energies of DFT at each k-point. */
  readonly dft?: readonly Numbers[];
  /** As it was given to the converter. It marks and names the corners. */
  readonly path?: KPath;
  /** The lattice vectors, a row each. With them the segments of `path` have their true lengths, and else equal ones. */
  readonly cell?: Cell;
}

/**
 * A(k, ω) as a colour map, with the Fermi level, the corners of the path and the bands of DFT.
 *
 * @example
 * const path = { points: [{ k: [0, 0, 0], label: 'Γ' }, { k: [0.5, 0, 0], label: 'X' }], pointsPerSegment: 1 };
 * const values = [[3, 1, 1], [1, 1, 3]];
 * await plotBands({ frequencies: [-1, 0, 1], values, dft: [[-1], [1]], path }).save('bands.svg');
 */
export function plotBands(spectra: BandSpectra, options?: SpectralMapOptions): Figure {
  const settings = readPlotOptions(options, MAP_OPTIONS, 'plotBands');
  const given = readOptions(
    spectra,
    ['frequencies', 'values', 'dft', 'path', 'cell'],
    'the data of plotBands',
  );
  const values = requireArray(given.values as Numbers[], 'values');
  if (given.cell !== undefined && given.path === undefined)
    warn('NO_EFFECT', 'The cell has no effect without path. Give both, or neither.');
  const { x, corners } =
    given.path === undefined
      ? { x: range(values.length), corners: undefined }
      : positionsOn(given.path, given.cell);
  const map = readMap({ x, y: given.frequencies as Numbers, values }, ['k-point of the path', 'frequency']);
  const [left, right] = settings.xRange ?? [x[0], x[x.length - 1]];
  const [bottom, top] = [map.ys[0], map.ys[map.ys.length - 1]];
  const {
    xLabel = corners ? '' : 'k-point',
    yLabel = 'ω (eV)',
    colorLabel = 'A(k, ω)',
    colorScale = 'log',
    xTicks = corners,
  } = settings;
  const xRange = right > left ? ([left, right] as const) : undefined;
  const uprights = (xTicks ?? []).flatMap(([at]): Point[] => [[at, bottom], [at, top], GAP]);
  const overlays = [
    { points: uprights, stroke: '#fff', opacity: 0.5 },
    {
      points: [
        [left, 0],
        [right, 0],
      ] as Point[],
      stroke: '#fff',
      lineDash: [5, 4],
    },
    { points: given.dft === undefined ? [] : bandLines(x, given.dft), stroke: '#7fe9ff' },
  ];
  return drawMap(map, { ...settings, xLabel, yLabel, colorLabel, colorScale, xTicks, xRange }, { overlays });
}

function positionsOn(path: KPath, cell: Cell | undefined): { x: number[]; corners: Tick[] } {
  const { corners, steps } = readPath(path);
  const cartesian = cell === undefined ? undefined : cartesianIn(cell);
  const ends = [0];
  corners.slice(1).forEach((corner, i) => {
    const step = corner.map((component, axis) => component - corners[i][axis]);
    ends.push(ends[i] + (cartesian ? Math.hypot(...cartesian(step)) : 1));
  });
  if ((ends.length - 1) * steps >= 1 << 24) throw invalidArgument('a shorter path', 'path', path);
  const x = ends
    .slice(1)
    .flatMap((end, i) => range(steps).map((k) => ends[i] + ((end - ends[i]) * k) / steps));
  return {
    x: [...x, ends[ends.length - 1]],
    corners: path.points.map(({ label = '' }, i) => [ends[i], readText(label, 'a label')]),
  };
}

/** Each band, from one k-point to the next. Bands may enter and leave the window at either end. */
function bandLines(x: readonly number[], dft: readonly Numbers[]): Point[] {
  const energies = requireArray(dft, 'dft').map((list, k) => requireNumbers(list, `dft[${k}]`));
  if (energies.length !== x.length)
    throw invalidArgument(`${x.length} lists, one for each k-point,`, 'dft', energies.length);
  const lines = Array.from(energies[0], (energy): Point[] => [[x[0], energy]]);
  let open = lines.slice();
  energies.slice(1).forEach((now, k) => {
    const entered = bandsEnteredBelow(energies[k], now);
    open = Array.from(now, (energy, band) => {
      const line = open[band - entered] ?? lines[lines.push([]) - 1];
      line.push([x[k + 1], energy]);
      return line;
    });
  });
  return lines.flatMap((line) => [...line, GAP]);
}

/** Negative if they have left. */
function bandsEnteredBelow(before: Float64Array, now: Float64Array): number {
  const change = now.length - before.length;
  const shifts = range(Math.abs(change) + 1).map((count) => Math.sign(change) * count);
  const jumps = shifts.map((shift) =>
    now.reduce((sum, energy, band) => sum + Math.abs(energy - (before[band - shift] ?? energy)), 0),
  );
  return shifts[jumps.indexOf(Math.min(...jumps))];
}
