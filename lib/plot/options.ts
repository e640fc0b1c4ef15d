import { types } from 'node:util';
import { requireNumbers } from '../linalg/numbers';
import { readOptions } from '../runtime/options';
import {
  invalidArgument,
  requireArray,
  requireChoice,
  requireFinite,
  requireInteger,
} from '../runtime/validate';
import type { Range, Scale, Tick } from './axis';

/** The options of all plots. Titles and labels are plain text, in which Unicode such as ω is welcome. */
export interface PlotOptions {
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  /** `[min, max]`. Default: that of the data. */
  readonly xRange?: Range;
  readonly yRange?: Range;
  /** Labels at given positions in place of numbers, such as `[[0, 'Γ'], [Math.PI, 'X']]`. */
  readonly xTicks?: readonly Tick[];
  /** In pixels. Default: 640. */
  readonly width?: number;
  /** In pixels. Default: 420. */
  readonly height?: number;
}

/** The options of plots that consist of lines. */
export interface CurveOptions extends PlotOptions {
  /** Default: `'linear'`. A logarithmic axis leaves out values that are not positive. */
  readonly xScale?: Scale;
  readonly yScale?: Scale;
}

/** One thing to plot, or several by their names in the legend. */
export type Labelled<T> = T | Readonly<Record<string, T>> | ReadonlyMap<string, T>;

export const PLOT_OPTIONS = [
  'title',
  'xLabel',
  'yLabel',
  'xRange',
  'yRange',
  'xTicks',
  'width',
  'height',
] as const;
export const CURVE_OPTIONS = [...PLOT_OPTIONS, 'xScale', 'yScale'] as const;

export type Settings<T> = Partial<T> & { readonly width: number; readonly height: number };

/** Checks the names of all options, and the values of those that plots share. */
export function readPlotOptions<T extends PlotOptions>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
  owner: string,
): Settings<T> {
  const given = readOptions(options, known, owner);
  const {
    title,
    xLabel,
    yLabel,
    xRange,
    yRange,
    xTicks,
    xScale,
    yScale,
    width = 640,
    height = 420,
  } = given as CurveOptions;
  return {
    ...given,
    title: ifGiven(title, 'title', readText),
    xLabel: ifGiven(xLabel, 'xLabel', readText),
    yLabel: ifGiven(yLabel, 'yLabel', readText),
    xRange: ifGiven(xRange, 'xRange', readRange),
    yRange: ifGiven(yRange, 'yRange', readRange),
    xTicks: ifGiven(xTicks, 'xTicks', readTicks),
    xScale: ifGiven(xScale, 'xScale', readScale),
    yScale: ifGiven(yScale, 'yScale', readScale),
    width: requireInteger(width, 'width', 320, 4000),
    height: requireInteger(height, 'height', 200, 4000),
  };
}

export function ifGiven<T, R>(
  value: T | undefined,
  name: string,
  read: (value: T, name: string) => R,
): R | undefined {
  return value === undefined ? undefined : read(value, name);
}

/** One line, without the characters that XML forbids. */
export function readText(text: string, name: string): string {
  if (typeof text !== 'string') throw invalidArgument('a string', name, text);
  return text.replace(/\p{Cc}+/gu, ' ').replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

export function readRange(range: Range, name: string): Range {
  const [min, max] = requireNumbers(range, name);
  if (range.length === 2 && max - min > 1e-14 * Math.abs(max)) return [min, max];
  throw invalidArgument('[min, max] with min < max', name, range);
}

export function readScale(scale: Scale, name: string): Scale {
  return requireChoice(scale, name, ['linear', 'log']);
}

/** The pairs of label and item. An item by itself has the label ''. */
export function readLabelled<T>(
  source: Labelled<T>,
  isItem: (value: unknown) => boolean,
  expected: string,
  remedy?: string,
): [string, T][] {
  if (isItem(source)) return [['', source as T]];
  const entries = (types.isMap(source) ? [...source] : Object.entries(source ?? {})) as [string, T][];
  if (entries.length === 0 || !entries.every(([, item]) => isItem(item))) {
    throw invalidArgument(
      `${expected}, or an object of several by name,`,
      'the data of the plot',
      source,
      remedy,
    );
  }
  return entries.map(([label, item]) => [readText(String(label), 'a label'), item]);
}

function readTicks(ticks: readonly Tick[], name: string): Tick[] {
  return requireArray(ticks, name).map((tick, k) => {
    if (!Array.isArray(tick)) throw invalidArgument('[position, label]', `${name}[${k}]`, tick);
    return [requireFinite(tick[0], `${name}[${k}][0]`), readText(tick[1], `${name}[${k}][1]`)];
  });
}
