import { requireNumbers } from '../linalg/numbers';
import { range } from '../runtime/range';
import { invalidArgument, requireArray, requireFinite } from '../runtime/validate';
import type { Tick } from './axis';
import type { Figure } from './figure';
import { stacked, widestText } from './frame';
import { joined } from './greens-function';
import { drawLines, type Line } from './lines';
import { type PlotOptions, readPlotOptions, readText } from './options';

/** In pixels: a panel with its margins, and the part of the lower one that only the last panel needs. */
const [PANEL_HEIGHT, AXIS_NAME] = [190, 32];

/** What is known of one iteration. The state that `solveDftDmft` passes to `onIteration` is one. */
export interface DmftRecord {
  /** Its number. Default: its position, from 1. */
  readonly iterations?: number;
  readonly residual?: number;
  readonly chemicalPotential?: number;
  readonly shells?: readonly {
    readonly density?: number;
    readonly quasiparticleWeight?: Readonly<Record<string, readonly number[]>>;
  }[];
}

/** The values of one record in one panel, by their names in the legend. */
type Quantity = (record: DmftRecord) => [label: string, value: number | undefined][];

function shellsOf({ shells = [] }: DmftRecord) {
  return requireArray(shells, 'shells').map((shell, k) => {
    if (typeof shell !== 'object' || shell === null)
      throw invalidArgument('an object', `shells[${k}]`, shell);
    return { ...shell, name: shells.length > 1 ? `shell ${k}` : '' };
  });
}

const QUANTITIES: Record<string, Quantity> = {
  'μ (eV)': ({ chemicalPotential }) => [['', chemicalPotential]],
  n: (record) => shellsOf(record).map(({ name, density }) => [name, density]),
  Z: (record) =>
    shellsOf(record).flatMap(({ name, quasiparticleWeight }) =>
      Object.entries(quasiparticleWeight ?? {}).flatMap(([block, weights]) =>
        Array.from(requireNumbers(weights, 'quasiparticleWeight'), (z, i): [string, number] => [
          joined(name, readText(block, 'a block'), weights.length > 1 ? `(${i})` : ''),
          z,
        ]),
      ),
    ),
  residual: ({ residual }) => [['', residual]],
};

/**
 * How a DMFT loop has converged: a panel each for μ, the densities, Z and the residual, as far as the records have them.
 * Of orbitals that agree in every iteration, the first is shown. `height` is that of all panels together.
 *
 * @example
 * const history = [0.1, 0.03, 0.01].map((residual) => ({ residual, chemicalPotential: 2 - residual }));
 * await plotDmftHistory(history).save('convergence.svg');
 */
export function plotDmftHistory(
  history: readonly DmftRecord[],
  options?: Pick<PlotOptions, 'title' | 'xRange' | 'width' | 'height'>,
): Figure {
  const settings = readPlotOptions(options, ['title', 'xRange', 'width', 'height'], 'plotDmftHistory');
  const records = requireArray(history, 'history').map((record, k) => {
    if (typeof record !== 'object' || record === null)
      throw invalidArgument('an object', `history[${k}]`, record);
    return { ...record, iterations: requireFinite(record.iterations ?? k + 1, 'iterations') };
  });
  const panels = Object.entries(QUANTITIES)
    .map(([yLabel, quantity]) => ({ yLabel, lines: linesOf(records, quantity, yLabel) }))
    .filter(({ lines }) => lines.length > 0);
  if (panels.length === 0)
    throw invalidArgument('records with chemicalPotential, shells or residual', 'history', history);

  const numbers = records.map(({ iterations }) => iterations).sort((a, b) => a - b);
  const [first, last] = settings.xRange ?? [numbers[0] - 0.5, numbers[numbers.length - 1] + 0.5];
  const legend = widestText(panels.flatMap(({ lines }) => lines.map(({ label }) => label)));
  const widths = { labels: 72, legend: Math.min(legend, settings.width / 3) };
  const whole = options?.height === undefined ? undefined : settings.height;
  const height = Math.max(
    120,
    whole ? Math.floor((whole - AXIS_NAME) / panels.length) + AXIS_NAME : PANEL_HEIGHT,
  );
  const figures = panels.map(({ yLabel, lines }, k) => {
    const isLog = yLabel === 'residual' && lines[0].y.some((value) => value > 0);
    const panel = {
      ...{ width: settings.width, height, title: k === 0 ? settings.title : undefined },
      ...{ xLabel: k === panels.length - 1 ? 'iteration' : '', xRange: [first, last] as const },
      ...{ xTicks: wholeNumbers(first, last), yLabel, yScale: isLog ? ('log' as const) : undefined },
    };
    return drawLines(lines, panel, { widths });
  });
  return stacked(
    figures,
    settings.width,
    panels.map((_, k) => height - (k < panels.length - 1 ? AXIS_NAME : 0)),
  );
}

function linesOf(
  records: readonly (DmftRecord & { iterations: number })[],
  quantity: Quantity,
  name: string,
): Line[] {
  const curves = new Map<string, { x: number[]; y: number[] }>();
  for (const record of records) {
    for (const [label, value] of quantity(record)) {
      if (value === undefined) continue;
      const curve = curves.get(label) ?? { x: [], y: [] };
      curves.set(label, curve);
      curve.x.push(record.iterations);
      curve.y.push(requireFinite(value, name));
    }
  }
  const distinct = new Map(
    [...curves].reverse().map(([label, { y }]) => [y.map((v) => v.toPrecision(9)).join(), label]),
  );
  return [...curves]
    .filter(([label]) => [...distinct.values()].includes(label))
    .map(([label, { x, y }]) => ({
      label,
      x: Float64Array.from(x),
      y: Float64Array.from(y),
      style: 'linePoints',
    }));
}

function wholeNumbers(first: number, last: number): Tick[] {
  const step = Math.ceil((last - first) / 10);
  const lowest = Math.ceil(first / step);
  return range(Math.floor(last / step) - lowest + 1).map((k) => [
    (lowest + k) * step,
    String((lowest + k) * step),
  ]);
}
