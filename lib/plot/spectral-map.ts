import { type Numbers, requireNumbers } from '../linalg/numbers';
import { invalidArgument, requireArray } from '../runtime/validate';
import { type Axis, extent, makeAxis, type Range, type Scale } from './axis';
import type { Figure } from './figure';
import { axisOption, type Box, dataBox, drawFigure, gridOption, labelGap, outline, strokes } from './frame';
import {
  ifGiven,
  PLOT_OPTIONS,
  type PlotOptions,
  readPlotOptions,
  readRange,
  readScale,
  readText,
  type Settings,
} from './options';
import type { Point } from './polyline';
import { BLANK, BRIGHTEST, pngUrl } from './raster';
import { cellEdges, resample, sharesOf } from './resample';

const MOST_PIXELS = { across: 800, up: 600 };
const BAR = { gap: 14, width: 14, room: 104 };

/** A spectrum for each x: `values[i][j]` belongs to x[i] and y[j], such as a momentum and a frequency. */
export interface SpectralMap {
  /** Ascending, evenly or not. */
  readonly x: Numbers;
  /** Ascending, evenly or not. */
  readonly y: Numbers;
  readonly values: readonly Numbers[];
}

/** The options of `plotSpectralMap`. */
export interface SpectralMapOptions extends PlotOptions {
  readonly colorLabel?: string;
  /** The values of the darkest and the brightest colour. Default: those of the pixels, at most four decades. */
  readonly colorRange?: Range;
  /** Default: `'linear'`. */
  readonly colorScale?: Scale;
}

/**
 * A colour map, such as A(k, ω) or S(q, ω). Data finer than a pixel are averaged, so the file stays small.
 *
 * @example
 * const map = { x: [0, 1], y: [0, 1, 2], values: [[0, 1, 0], [0, 0, 1]] };
 * await plotSpectralMap(map, { xTicks: [[0, 'Γ'], [1, 'X']] }).save('map.svg');
 */
export function plotSpectralMap(map: SpectralMap, options?: SpectralMapOptions): Figure {
  return drawMap(readMap(map), readPlotOptions(options, MAP_OPTIONS, 'plotSpectralMap'));
}

export const MAP_OPTIONS = [...PLOT_OPTIONS, 'colorLabel', 'colorRange', 'colorScale'] as const;

/** NaN is left blank. */
export interface MapData {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly columnAt: (i: number) => Float64Array;
}

export interface MapLayout {
  /** Light lines over the map, in the units of the axes. */
  readonly overlays?: readonly {
    points: readonly Point[];
    stroke: string;
    lineDash?: number[];
    opacity?: number;
  }[];
  /** Whether x and y have the same scale. */
  readonly isIsometric?: boolean;
}

export function readMap(map: SpectralMap, [xName, yName] = ['x', 'y']): MapData {
  if (typeof map !== 'object' || map === null) throw invalidArgument('{ x, y, values }', 'the map', map);
  const [xs, ys] = [readAscending(map.x, xName), readAscending(map.y, yName)];
  const columns = requireArray(map.values, 'values');
  if (columns.length !== xs.length)
    throw invalidArgument(`${xs.length} spectra, one for each ${xName},`, 'values', columns.length);
  const columnAt = (i: number) => {
    const column = requireNumbers(columns[i], `values[${i}]`);
    if (column.length === ys.length) return column;
    throw invalidArgument(`${ys.length} numbers, one for each ${yName},`, `values[${i}]`, column.length);
  };
  return { xs, ys, columnAt };
}

export function drawMap(
  { xs, ys, columnAt }: MapData,
  settings: Settings<SpectralMapOptions>,
  { overlays = [], isIsometric = false }: MapLayout = {},
): Figure {
  const { xLabel = 'k', yLabel = 'ω', colorLabel = '', colorScale = 'linear' } = settings;
  const { xRange, yRange, xTicks, width, height } = settings;
  const [xEdges, yEdges] = [cellEdges(xs), cellEdges(ys)];
  const x = makeAxis([xEdges], { label: xLabel, range: xRange, ticks: xTicks, room: width / 80 });
  const y = makeAxis([yEdges], { label: yLabel, range: yRange, room: height / 55 });
  const room = dataBox(settings, labelGap(y), BAR.room);
  const box = isIsometric ? withOneScale(room, x, y) : room;
  const across = sharesOf(xEdges, x, Math.min(box.width, MOST_PIXELS.across));
  const pixels = resample(columnAt, across, sharesOf(yEdges, y, Math.min(box.height, MOST_PIXELS.up)));
  const color = makeAxis([pixels], {
    label: readText(colorLabel, 'colorLabel'),
    scale: readScale(colorScale, 'colorScale'),
    range: ifGiven(settings.colorRange, 'colorRange', readRange) ?? naturalRange(pixels, colorScale),
    room: height / 55,
  });
  const shades = Uint8Array.from(pixels, (value) =>
    Number.isNaN(value)
      ? BLANK
      : Math.round(BRIGHTEST * Math.min(1, Math.max(0, color.fraction(value) || 0))),
  );

  const bar = { ...box, left: box.left + box.width + BAR.gap, width: BAR.width };
  const barShades = Uint8Array.from({ length: 4 * (BRIGHTEST + 1) }, (_, k) => BRIGHTEST - (k >> 2));
  return drawFigure(settings, box, {
    grid: [gridOption(box), gridOption(bar)],
    xAxis: [axisOption(x, 30, false), { gridIndex: 1, show: false }],
    yAxis: [
      axisOption(y, labelGap(y), false),
      { ...axisOption(color, Math.min(labelGap(color), 60), false), gridIndex: 1, position: 'right' },
    ],
    graphic: [
      image(pngUrl(shades, across.length), box),
      image(pngUrl(barShades, 4), bar),
      ...overlays.flatMap(({ points, ...style }) =>
        strokes(
          box,
          points.map(([along, up]): Point => [x.fraction(along), y.fraction(up)]),
          style,
        ),
      ),
      outline(box),
      outline(bar),
    ],
  });
}

function withOneScale(box: Box, x: Axis, y: Axis): Box {
  const aspect = (y.fraction(1) - y.fraction(0)) / (x.fraction(1) - x.fraction(0));
  const width = Math.min(box.width, box.height * aspect);
  return { ...box, width: Math.max(1, Math.round(width)), height: Math.max(1, Math.round(width / aspect)) };
}

function readAscending(values: Numbers, name: string): Float64Array {
  const list = requireNumbers(values, name);
  if (list.length > 0 && list.every((value, k) => k === 0 || value >= list[k - 1])) return list;
  throw invalidArgument('ascending numbers', name, values);
}

/** A linear scale includes 0. Undefined leaves a flat map to the axis. */
function naturalRange(pixels: Float64Array, scale: Scale): Range | undefined {
  const [min, max] = extent(scale === 'log' ? [pixels] : [pixels, [0]]);
  const lowest = scale === 'log' ? Math.max(min, 1e-4 * max) : min;
  return max - lowest > 1e-9 * Math.abs(max) ? [lowest, max] : undefined;
}

function image(url: string, { left: x, top: y, width, height }: Box) {
  return { type: 'image', style: { image: url, x, y, width, height } } as const;
}
