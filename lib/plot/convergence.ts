import { FockspaceError } from '../runtime/errors';
import type { Progress } from '../runtime/run-options';
import { invalidArgument, requireFinite } from '../runtime/validate';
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

/** The options of `plotConvergence`. */
export interface ConvergenceOptions extends CurveOptions {
  /** The field of the records to draw. Default: `'residual'`, which has a logarithmic axis. */
  readonly quantity?: string;
}

/**
 * The history of a computation, from the records that its `onProgress` received. Each stage has its colour, and
 * its steps are counted on from those of the stage before.
 *
 * @example
 * const H = heisenberg(Lattice.chain(10).couplings(-1));
 * const history = [];
 * await groundState(H, { onProgress: (step) => history.push(step) });
 * await plotConvergence(history).save('convergence.svg');
 */
export function plotConvergence(
  histories: Labelled<readonly Progress[]>,
  options?: ConvergenceOptions,
): Figure {
  const settings = readPlotOptions(options, [...CURVE_OPTIONS, 'quantity'], 'plotConvergence');
  const quantity = readText(settings.quantity ?? 'residual', 'quantity');
  const lines = readLabelled(histories, Array.isArray, 'an array of progress records').flatMap(
    ([label, records]) => {
      const stages = [...stagesOf(records, quantity)];
      if (stages.length === 0) throw nothingToDraw(label, records, quantity);
      return stages.map(([stage, { x, y }]): Line => ({
        label: [label, stages.length > 1 ? stage : ''].filter(Boolean).join(': '),
        x: Float64Array.from(x),
        y: Float64Array.from(y),
        style: 'linePoints',
      }));
    },
  );
  const isPositive = lines.some(({ y }) => y.some((value) => value > 0));
  const {
    xLabel = 'iteration',
    yLabel = quantity,
    yScale = quantity === 'residual' && isPositive ? 'log' : 'linear',
  } = settings;
  return drawLines(lines, { ...settings, xLabel, yLabel, yScale });
}

function stagesOf(records: readonly Progress[], quantity: string): Map<string, { x: number[]; y: number[] }> {
  const stages = new Map<string, { x: number[]; y: number[] }>();
  let offset = 0;
  let previous: Progress | undefined;
  for (const [k, record] of records.entries()) {
    if (typeof record !== 'object' || record === null)
      throw invalidArgument('{ stage, iteration }', `record ${k}`, record);
    const iteration = requireFinite(record.iteration, `the iteration of record ${k}`);
    const isNewStage = previous !== undefined && record.stage !== previous.stage;
    if (previous && (iteration < previous.iteration || (isNewStage && iteration === previous.iteration))) {
      offset += previous.iteration;
    }
    previous = record;
    const stage = readText(record.stage ?? '', `the stage of record ${k}`);
    if (isNewStage) for (const list of Object.values<number[]>(stages.get(stage) ?? {})) list.push(NaN);
    const value: unknown = Reflect.get(record, quantity);
    if (typeof value !== 'number' || !Number.isFinite(value)) continue;
    const points = stages.get(stage) ?? { x: [], y: [] };
    stages.set(stage, points);
    points.x.push(offset + iteration);
    points.y.push(value);
  }
  return stages;
}

function nothingToDraw(label: string, records: readonly Progress[], quantity: string): FockspaceError {
  const fields = new Set(
    records
      .flatMap((record) => Object.keys(record))
      .filter((field) => field !== 'stage' && field !== quantity),
  );
  const remedy =
    records.length > 0
      ? `Set quantity to one of ${[...fields].join(', ')}.`
      : 'Collect them with onProgress.';
  return new FockspaceError(
    'INVALID_ARGUMENT',
    `No record${label && ` of '${label}'`} has a value for '${quantity}'. ${remedy}`,
  );
}
