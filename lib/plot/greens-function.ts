import { BlockGreensFunction, GreensFunction } from '../greens';
import { largestOf } from '../linalg/doubles';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireArray, requireChoice } from '../runtime/validate';
import type { Figure } from './figure';
import { drawLines, type Line } from './lines';
import {
  CURVE_OPTIONS,
  type CurveOptions,
  type Labelled,
  readLabelled,
  readPlotOptions,
  readText,
} from './options';

const X_LABELS = { matsubara: 'ωₙ', imaginaryTime: 'τ', real: 'ω' };
const ARGUMENTS = { matsubara: 'iωₙ', imaginaryTime: 'τ', real: 'ω' };
const PART_NAMES = { re: 'Re', im: 'Im' };

/** The options of `plotGreensFunction`. */
export interface GreensPlotOptions extends CurveOptions {
  /** The pairs `[row, column]` to draw. Default: the diagonal. */
  readonly elements?: readonly (readonly [row: number, column: number])[];
  /** Default: `'both'`, or `'re'` for a function of τ that is real. */
  readonly part?: 're' | 'im' | 'both';
}

/**
 * Elements of Green's functions against ω_n, τ or ω. Negative Matsubara frequencies show only if `xRange`
 * includes them.
 *
 * @example
 * const g = GreensFunction.frequency(new MatsubaraMesh(20, 200)).sub(0.3).inverse();
 * await plotGreensFunction(g, { xRange: [0, 5] }).save('g.svg');
 */
export function plotGreensFunction(
  functions: Labelled<GreensFunction | BlockGreensFunction>,
  options?: GreensPlotOptions,
): Figure {
  const settings = readPlotOptions(options, [...CURVE_OPTIONS, 'elements', 'part'], 'plotGreensFunction');
  const blocks = labelledBlocks(functions);
  const { kind } = blocks[0].g.mesh;
  if (blocks.some(({ g }) => g.mesh.kind !== kind)) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'Functions on different kinds of mesh cannot share a plot. Draw one plot for each kind.',
    );
  }
  const curves = blocks.flatMap(({ label, g }) => {
    const start = kind === 'matsubara' && !(settings.xRange && settings.xRange[0] < 0) ? -g.mesh.first : 0;
    const x = g.mesh.points().subarray(start);
    return elementsOf(g, settings.elements).map(([i, j]) => {
      const values = g.element(i, j).data.subarray(2 * start);
      const [re, im] = [0, 1].map((offset) => x.map((_, k) => values[2 * k + offset]));
      return { label: joined(label, g.dim > 1 ? `(${i}, ${j})` : ''), x, re, im };
    });
  });
  const isReal =
    kind === 'imaginaryTime' && curves.every(({ re, im }) => largestOf(im) <= 1e-9 * largestOf(re));
  const part = requireChoice(settings.part ?? (isReal ? 're' : 'both'), 'part', ['re', 'im', 'both']);
  const solid = kind === 'matsubara' ? 'linePoints' : 'line';
  const lines = curves.flatMap(({ label, x, ...values }, hue): Line[] =>
    part === 'both'
      ? [
          { label: joined('Re', label), x, y: values.re, style: 'dashed', hue },
          { label: joined('Im', label), x, y: values.im, style: solid, hue },
        ]
      : [{ label, x, y: values[part], style: solid }],
  );
  const prefix = part === 'both' || (isReal && part === 're') ? '' : PART_NAMES[part];
  const { xLabel = X_LABELS[kind], yLabel = joined(prefix, `G(${ARGUMENTS[kind]})`) } = settings;
  return drawLines(lines, { ...settings, xLabel, yLabel });
}

export function labelledBlocks(
  functions: Labelled<GreensFunction | BlockGreensFunction>,
): { label: string; g: GreensFunction }[] {
  const isFunction = (value: unknown) =>
    value instanceof GreensFunction || value instanceof BlockGreensFunction;
  return readLabelled(
    functions,
    isFunction,
    "a Green's function",
    "Put an impurity's function on a mesh with on(mesh).",
  ).flatMap(([label, g]) =>
    g instanceof GreensFunction
      ? [{ label, g }]
      : [...g].map(([name, block]) => ({ label: joined(label, readText(name, 'a block')), g: block })),
  );
}

function elementsOf({ dim }: GreensFunction, elements: GreensPlotOptions['elements']) {
  if (elements === undefined) return Array.from({ length: dim }, (_, i) => [i, i] as const);
  const pairs = requireArray(elements, 'elements');
  if (pairs.length > 0 && pairs.every((pair) => Array.isArray(pair) && pair.length === 2)) return pairs;
  throw invalidArgument('a list of [row, column]', 'elements', elements);
}

export function joined(...words: string[]): string {
  return words.filter(Boolean).join(' ');
}
