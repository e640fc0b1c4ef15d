// χ² has many local minima and saddles, so a fit may descend from several starts.
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import { isZero } from '../../linalg/complex';
import { largestOf } from '../../linalg/doubles';
import type { NativeFitProblem, NativeMinimum } from '../../runtime/addon';
import { job, type Plan } from '../../runtime/job';
import { native } from '../../runtime/native';
import { range } from '../../runtime/range';
import type { BathTerm } from '../baths/bath';
import type { FitSettings } from './options';

/** A fresh start replaces the given bath only if it lowers χ² by this factor, so that a loop does not dither. */
const CLEARLY_BETTER = 0.5;
/** How far the levels of each fresh start spread, in units of the hopping. */
const WIDTHS = [0.3, 1, 3];

/** Descends from each start, and returns the lowest minimum, with a preference for the `given` ones. */
export function* bestMinimum(
  problem: NativeFitProblem,
  given: readonly Float64Array[],
  fresh: readonly Float64Array[],
  { descent, run }: FitSettings,
): Plan<NativeMinimum> {
  const candidates = [];
  for (const start of [...given, ...fresh]) {
    const minimum = yield* job((control) => native.bathFit(problem, start, descent, control), run);
    candidates.push({ minimum, score: minimum.chi2 * (given.includes(start) ? CLEARLY_BETTER : 1) });
  }
  return candidates.reduce((best, next) => (next.score < best.score ? next : best)).minimum;
}

/** From −1 to 1, in no pattern that a symmetry could share. */
function irregular(k: number): number {
  return Math.sin((k + 1) ** 2);
}

/**
 * The start, and a second one if it is a saddle that no descent leaves: two rows of V are equal, as in a default
 * hybrid bath, or a level has no hopping at all.
 */
export function givenStarts(terms: readonly BathTerm[], start: Float64Array, dim: number): Float64Array[] {
  const hoppings = terms.filter(({ isHopping }) => isHopping);
  const coupled = hoppings.filter(({ parameter }) => start[parameter] !== 0);
  const rowText = (i: number) =>
    coupled
      .filter(({ row }) => row === i)
      .map(({ col, parameter }) => `${col}:${start[parameter]}`)
      .sort()
      .join();
  const rowsDiffer = new Set(range(dim).map(rowText)).size === dim;
  if (rowsDiffer && levelsOf(coupled).length === levelsOf(hoppings).length) return [start];

  const size = largestOf(start) || 1;
  const shaken = start.slice();
  for (const { parameter: k } of hoppings) shaken[k] = (start[k] || 0.1 * size) * (1 + 0.5 * irregular(k));
  return [start, shaken];
}

/**
 * Starts for `count` variables of independent levels, on the scale that the tail Δ ≈ V V†/z sets. Each row of Δ gets
 * an equal share of the levels, evenly spread, and every variable is then shifted a little so that none is a saddle.
 */
export function freshStarts(
  terms: readonly BathTerm[],
  count: number,
  delta: GreensFunction<MatsubaraMesh>,
): Float64Array[] {
  const { dim, mesh } = delta;
  const trace = delta.trace().element(0, 0);
  // −ω Im Δ rises to V V†, but projectors that are normalized to a few digits can bend it down again.
  const tail = mesh.points().reduce((most, omega, n) => Math.max(most, -omega * trace.get(n).im), 0);
  const scale = Math.sqrt(tail / dim);
  const levels = levelsOf(terms);
  const perRow = Math.max(1, levels.length / dim);
  return WIDTHS.map((width) => {
    const start = new Float64Array(count);
    for (const { parameter, isHopping, row, col, weight } of terms) {
      if (isZero(weight)) continue;
      const p = levels.indexOf(col);
      const shift = 0.1 * irregular(parameter);
      if (isHopping) {
        const isOwnRealPart = row === Math.floor(p / perRow) && weight.im === 0;
        start[parameter] = (scale / Math.sqrt(perRow)) * (Number(isOwnRealPart) + shift);
      } else {
        const position = (2 * (p % perRow) + 1) / perRow - 1;
        start[parameter] = width * scale * (position + shift);
      }
    }
    return start;
  });
}

function levelsOf(terms: readonly BathTerm[]): number[] {
  return [...new Set(terms.map(({ col }) => col))];
}
