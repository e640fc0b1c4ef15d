import { type Numbers, requireNumbers } from '../linalg/numbers';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireChoice } from '../runtime/validate';
import type { Figure } from './figure';
import { drawLines, type Line, LINE_STYLES, type LineStyle } from './lines';
import { CURVE_OPTIONS, type CurveOptions, type Labelled, readLabelled, readPlotOptions } from './options';

/** The points (x[k], y[k]). */
export interface Curve {
  readonly x: Numbers;
  readonly y: Numbers;
  /** Error bars, which reach this far above and below each y. */
  readonly errors?: Numbers;
  /** Default: `'line'`. */
  readonly style?: LineStyle;
}

/**
 * Any curves y(x), such as a specific heat or an observable after a quench.
 *
 * @example
 * const x = [0, 1, 2, 3];
 * await plotCurves({ square: { x, y: x.map((t) => t * t) } }, { xLabel: 't' }).save('curves.svg');
 */
export function plotCurves(curves: Labelled<Curve>, options?: CurveOptions): Figure {
  const settings = readPlotOptions(options, CURVE_OPTIONS, 'plotCurves');
  const isCurve = (value: unknown) => isList((value as Partial<Curve> | undefined)?.x);
  const lines = readLabelled(
    curves,
    isCurve,
    '{ x, y } with two lists of numbers',
    'The numbers of a mesh are its points().',
  ).map(([label, curve]): Line => {
    const owner = label ? `the curve '${label}'` : 'the curve';
    const { style = 'line' } = readOptions(curve, ['x', 'y', 'errors', 'style'], owner);
    const x = requireNumbers(curve.x, `${owner}: x`);
    const y = requireAlong(x, curve.y, 'y', owner);
    const errors = curve.errors === undefined ? undefined : requireAlong(x, curve.errors, 'errors', owner);
    if (errors?.some((error) => error < 0))
      throw invalidArgument('numbers of at least 0', `errors of ${owner}`, curve.errors);
    return { label, x, y, errors, style: requireChoice(style, 'style', LINE_STYLES) };
  });
  return drawLines(lines, settings);
}

export function requireAlong(x: Float64Array, values: Numbers, name: string, owner: string): Float64Array {
  const list = requireNumbers(values, `${owner}: ${name}`);
  if (list.length === x.length) return list;
  throw invalidArgument(`${x.length} numbers, as in x,`, `${name} of ${owner}`, list.length);
}

export function isList(value: unknown): boolean {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}
