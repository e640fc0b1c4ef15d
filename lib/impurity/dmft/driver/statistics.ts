// Convergence and averages under noise. With errors σ of one iteration, the mean change F(x) − x of N iterations at a
// fixed point scatters by at most σ/√N, while a drift does not shrink with N.
import { GreensFunction } from '../../../greens/greens-function';
import type { MatsubaraMesh } from '../../../greens/meshes';
import { allocateSamples } from '../../../greens/samples';
import type { ShellFunction } from './scheme';

/** In standard errors: the mean change of a loop that has converged. The largest of a hundred elements stays below it. */
export const SETTLED = 3;

/** Each iteration starts from the noise of those before. So this many count as one in the error of their mean. */
const CORRELATED_ITERATIONS = 4;

export interface Average {
  readonly values: readonly ShellFunction[];
  readonly errors: readonly ShellFunction[];
}

/** What one iteration measured. Numbers and matrices travel as constant functions. */
export interface Sample extends Average {
  /** Output less input, for those of `values` that the loop iterates, which come first. */
  readonly changes: readonly ShellFunction[];
}

/** `combine` gets the same real or imaginary part of each function. */
function partwise(functions: readonly ShellFunction[], combine: (parts: number[]) => number): ShellFunction {
  return functions[0].map(({ mesh, dim }, name) => {
    const all = functions.map((g) => g.block(name).data);
    const result = allocateSamples<MatsubaraMesh>(mesh, dim);
    for (let at = 0; at < result.data.length; at++) result.data[at] = combine(all.map((data) => data[at]));
    return GreensFunction.wrap(result);
  });
}

const mean = (values: number[]) => values.reduce((sum, x) => sum + x) / values.length;
const rootMeanSquare = (values: number[]) => Math.sqrt(mean(values.map((x) => x * x)));

function scatter(values: number[]): number {
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, x) => sum + (x - centre) ** 2, 0) / Math.max(1, values.length - 1));
}

/** The error is the larger of the solver's and the scatter between the iterations. */
export function averageOf(window: readonly Sample[]): Average {
  const count = window.length;
  const gain = Math.sqrt(Math.min(1, CORRELATED_ITERATIONS / count));
  const across = (part: keyof Average, k: number) => window.map((sample) => sample[part][k]);
  const errorOf = (parts: number[]) =>
    gain * Math.max(scatter(parts.slice(0, count)), rootMeanSquare(parts.slice(count)));
  return {
    values: window[0].values.map((_, k) => partwise(across('values', k), mean)),
    errors: window[0].values.map((_, k) =>
      partwise([...across('values', k), ...across('errors', k)], errorOf),
    ),
  };
}

/** The size of the largest element at each frequency. */
function envelopeOf(g: ShellFunction): Float64Array {
  const largest = new Float64Array(g.mesh.size);
  for (const [, { dim, data }] of g) {
    for (let element = 0; 2 * element < data.length; element++) {
      const point = Math.floor(element / dim ** 2);
      largest[point] = Math.max(
        largest[point],
        Math.sqrt(data[2 * element] ** 2 + data[2 * element + 1] ** 2),
      );
    }
  }
  return largest;
}

/**
 * By how many standard errors the mean change exceeds `tolerance`. The noise of one element reaches the others through
 * the lattice. So each is held against the largest error of its function at that frequency, and a function without
 * errors against those of the others.
 */
export function deviationOf(window: readonly Sample[], tolerance: number): number {
  const changes = window[0].changes.map((_, k) =>
    envelopeOf(window.map((sample) => sample.changes[k]).reduce((sum, change) => sum.add(change))),
  );
  const errors = changes.map((change, k) => {
    const each = window.map((sample) => envelopeOf(sample.errors[k]));
    return change.map((_, point) => rootMeanSquare(each.map((error) => error[point])));
  });
  let deviation = 0;
  changes.forEach((change, k) => {
    const sources = errors[k].some((error) => error > 0)
      ? [errors[k]]
      : errors.filter(({ length }) => length === change.length);
    change.forEach((sum, point) => {
      const excess = sum / window.length - tolerance;
      const error = Math.max(...sources.map((source) => source[point])) / Math.sqrt(window.length);
      if (excess > 0) deviation = Math.max(deviation, excess / error);
    });
  });
  return deviation;
}
