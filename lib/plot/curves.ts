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
    const { style = 'line' } = readOptions(curve, ['x', 'y', 'style'], owner);
    const [x, y] = [requireNumbers(curve.x, `${owner}: x`), requireNumbers(curve.y, `${owner}: y`)];
    if (x.length !== y.length)
      throw invalidArgument(`${x.length} numbers, as in x,`, `y of ${owner}`, y.length);
    return { label, x, y, style: requireChoice(style, 'style', LINE_STYLES) };
  });
  return drawLines(lines, settings);
}

export function isList(value: unknown): boolean {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}
