// The drawing that all plots but maps share.
import type { LineSeriesOption, ScatterSeriesOption } from 'echarts';
import { warn } from '../runtime/warnings';
import { type Axis, makeAxis } from './axis';
import type { Figure } from './figure';
import {
  axisOption,
  type Box,
  dataBox,
  drawFigure,
  gridOption,
  labelGap,
  outline,
  strokes,
  TEXT,
  widestText,
} from './frame';
import { markerIcon, markerSeries, notesOf } from './markers';
import type { CurveOptions, Settings } from './options';
import { clipped, GAP, isInside, level, type Point, thinned, upright } from './polyline';
import { guarded } from './text';

/** Okabe and Ito's colours, which the colour-blind can tell apart. */
const COLORS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#999999'];
const LEGEND_ROW = 21;

export const LINE_STYLES = ['line', 'dashed', 'points', 'linePoints', 'sticks'] as const;

/** How a curve is drawn. Sticks rise from 0. */
export type LineStyle = 'line' | 'dashed' | 'points' | 'linePoints' | 'sticks';

export interface Line {
  readonly label: string;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** Levels are horizontal bars, for x that are 1 apart. */
  readonly style: LineStyle | 'levels';
  /** Lines of one hue share a colour. Default: the position in the list. */
  readonly hue?: number;
  /** Bars reach this far above and below each y. */
  readonly errors?: Float64Array;
  /** For points: large markers of this number's shape, each with a note beside it where there is room. */
  readonly marker?: { readonly shape: number; readonly notes: readonly string[] };
}

export interface LineLayout {
  /** Whether the y axis includes 0, with a line there. */
  readonly marksZero?: boolean;
  /** A dashed upright line, such as the Fermi level. */
  readonly xMark?: number;
  /** Fixed widths in pixels of the y axis's labels and of the legend's texts, so that panels line up. */
  readonly widths?: { readonly labels: number; readonly legend: number };
}

/** The hues of curves that others are compared with. */
export const [BLACK, GREY] = [6, 7];

export function drawLines(
  lines: readonly Line[],
  settings: Settings<CurveOptions>,
  layout: LineLayout = {},
): Figure {
  const { marksZero = false, xMark, widths } = layout;
  const { xLabel = '', yLabel = '', xRange, yRange, xScale, yScale, xTicks, width, height } = settings;
  const hasEnds = lines.some(({ style }) => style !== 'line' && style !== 'dashed');
  const x = makeAxis(
    lines.map((line) => line.x),
    {
      label: xLabel,
      scale: xScale,
      range: xRange,
      ticks: xTicks,
      padding: hasEnds ? 0.03 : 0,
      room: width / 80,
    },
  );
  const isShown = (value: number) => Math.abs(x.fraction(value) - 0.5) <= 0.5;
  const heights = lines.flatMap((line) => [
    ...endsOfBars(line).map((ends) => ends.filter((_, k) => isShown(line.x[k]))),
    marksZero || line.style === 'sticks' ? [0] : [],
  ]);
  const y = makeAxis(heights, {
    label: yLabel,
    scale: yScale,
    range: yRange,
    padding: 0.05,
    room: height / 55,
  });
  warnOfUnplaced(lines, x, y);

  const legend = legendEntries(lines, Math.floor((height - 42) / LEGEND_ROW));
  const textWidth = widths?.legend ?? Math.min(widestText(legend.map(({ text }) => text)), width / 3);
  const gap = widths?.labels ?? labelGap(y);
  const box = dataBox(settings, gap, textWidth > 0 ? textWidth + 56 : 22);
  return drawFigure(settings, box, {
    grid: gridOption(box),
    xAxis: axisOption(x, 30, false),
    yAxis: axisOption(y, gap, true),
    graphic: [
      ...(marksZero ? strokes(box, level(y.fraction(0)), { stroke: '#222' }) : []),
      ...(xMark === undefined
        ? []
        : strokes(box, upright(x.fraction(xMark)), { stroke: '#222', lineDash: [3, 3] })),
      ...lines.flatMap((line, k) => strokes(box, barsOf(line, x, y, box), { stroke: colorOf(line, k) })),
      ...notesOf(lines, x, y, box),
      outline(box),
    ],
    legend: {
      ...legendOption(legend, box, textWidth),
      ...(lines[0]?.marker && { itemWidth: 10, itemHeight: 10 }),
    },
    series: lines.flatMap((line, k) => seriesOf(line, k, x, y, box)),
  });
}

function colorOf({ hue }: Line, position: number): string {
  return COLORS[(hue ?? position) % COLORS.length];
}

function endsOfBars({ y, errors }: Line): Float64Array[] {
  return errors ? [y, ...[-1, 1].map((side) => y.map((value, k) => value + side * errors[k]))] : [y];
}

/** Each with its two caps. Of bars within two pixels of each other, the first stands for all. */
function barsOf(line: Line, x: Axis, y: Axis, box: Box): Point[] {
  const [, lower, upper] = endsOfBars(line);
  const [points, cap] = [[] as Point[], 3 / box.width];
  let last = -Infinity;
  line.errors?.forEach((error, k) => {
    const at = x.fraction(line.x[k]);
    if (error === 0 || !(Math.abs(at - last) * box.width >= 2)) return;
    // On a logarithmic axis, a bar that reaches below 0 leaves the picture.
    const [low, high] = [
      Number.isNaN(y.fraction(lower[k])) ? -1 : y.fraction(lower[k]),
      y.fraction(upper[k]),
    ];
    points.push([at, low], [at, high], GAP);
    for (const end of [low, high]) points.push([at - cap, end], [at + cap, end], GAP);
    last = at;
  });
  return points;
}

/** A logarithmic axis has no place for values that are not positive, which may be all that a line has. */
function warnOfUnplaced(lines: readonly Line[], x: Axis, y: Axis): void {
  const isPlaced = (line: Line) =>
    line.x.some((value, k) => !Number.isNaN(x.fraction(value) + y.fraction(line.y[k])));
  // A line of zeros, such as the residuals of an exact stage, is not worth a warning.
  const lost = lines.find((line) => line.y.some((value) => Math.abs(value) > 0) && !isPlaced(line));
  if (!lost) return;
  warn(
    'DROPPED_ELEMENTS',
    `The curve${lost.label && ` '${lost.label}'`} has no positive values, so a logarithmic axis shows none of it. ` +
      'Plot its magnitude, or use a linear scale.',
  );
}

/** `name` is that of the series. */
function legendEntries(lines: readonly Line[], rows: number) {
  const entries = lines
    .map(({ label, style, marker }, k) => {
      const hasDots = style === 'points' || style === 'linePoints';
      return {
        name: String(k),
        text: guarded(label),
        icon: marker ? markerIcon(marker.shape) : 'inherit',
        itemStyle: { opacity: hasDots ? 1 : 0 },
      };
    })
    .filter(({ text }) => text);
  if (entries.length <= rows) return entries;
  const last = { ...entries[rows - 1], text: `and ${entries.length - rows + 1} more`, icon: 'none' };
  return [...entries.slice(0, rows - 1), last];
}

function legendOption(entries: ReturnType<typeof legendEntries>, box: Box, textWidth: number) {
  return {
    show: entries.length > 0,
    orient: 'vertical',
    left: box.left + box.width + 8,
    top: box.top,
    height: Infinity,
    itemWidth: 22,
    itemHeight: 7,
    itemGap: LEGEND_ROW - TEXT.fontSize,
    selectedMode: false,
    textStyle: { ...TEXT, width: textWidth + 6, overflow: 'truncate' },
    data: entries,
    formatter: (name: string) => entries.find((entry) => entry.name === name)?.text ?? '',
  } as const;
}

function seriesOf(
  line: Line,
  position: number,
  x: Axis,
  y: Axis,
  box: Box,
): (LineSeriesOption | ScatterSeriesOption)[] {
  const color = colorOf(line, position);
  const shared = { name: String(position), color, silent: true, clip: false };
  const pointAt = (k: number): Point => [x.fraction(line.x[k]), y.fraction(line.y[k])];
  const stroke = (points: Point[]): LineSeriesOption => ({
    ...shared,
    type: 'line',
    symbol: 'none',
    lineStyle: { width: 1.7, type: line.style === 'dashed' ? [5, 3] : 'solid' },
    data: clipped(points),
  });
  const joined = () => thinned(line.x.length, pointAt, box.width);
  const apart = (pixels: number) =>
    onePerCell(line.x.length, pointAt, box.width / pixels, box.height / pixels);
  const dots = (data: Point[]): ScatterSeriesOption => ({
    ...shared,
    type: 'scatter',
    symbolSize: 5,
    itemStyle: { opacity: 1 },
    data,
  });

  switch (line.style) {
    case 'points':
      return [{ ...dots(apart(3)), ...(line.marker && markerSeries(line.marker.shape, color)) }];
    case 'linePoints': {
      const points = apart(1);
      return points.length > box.width / 5 ? [stroke(joined())] : [stroke(joined()), dots(points)];
    }
    case 'sticks': {
      const base = y.fraction(0) || 0;
      return [stroke(joined().flatMap((tip): Point[] => [[tip[0], base], tip, GAP]))];
    }
    case 'levels': {
      const half = 0.3 * (x.fraction(1) - x.fraction(0));
      return [
        stroke(
          apart(0.5).flatMap(([middle, level]): Point[] => [
            [middle - half, level],
            [middle + half, level],
            GAP,
          ]),
        ),
      ];
    }
    default: {
      const points = joined();
      return [points.length === 1 ? dots(points.filter(isInside)) : stroke(points)];
    }
  }
}

/** The visible points, without those that would hide behind another. */
function onePerCell(count: number, pointAt: (k: number) => Point, columns: number, rows: number): Point[] {
  const cells = new Map<number, Point>();
  for (let k = 0; k < count; k++) {
    const point = pointAt(k);
    if (isInside(point))
      cells.set(Math.round(point[0] * columns) * 16384 + Math.round(point[1] * rows), point);
  }
  return [...cells.values()];
}
