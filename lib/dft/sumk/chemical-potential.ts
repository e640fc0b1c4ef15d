// The root of N(μ) − target: steps of growing length until the sign changes, then Chandrupatla's method, which
// interpolates where that is safe and halves the bracket elsewhere.
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import { requireFinite, requirePositive } from '../../runtime/validate';
import type { DftInput } from '../data/types';
import { type DensityOptions, MATSUBARA_TOLERANCE, totalDensity } from './densities';
import { type Conditions, spinsOf, storedSpin } from './state';

const MOST_STEPS = 200;

/** The options of `calcMu`. Its `mu` is where the search starts. */
export interface CalcMuOptions extends DensityOptions {
  /** The largest error of the density, in electrons. Default: 10⁻⁶. `tolerance` is by default no smaller. */
  readonly precision?: number;
  /** The first step of μ. Default: 0.5. */
  readonly delta?: number;
  /** The electrons in the bands. Default: `densityRequired` − `chargeBelow`. */
  readonly density?: number;
}

interface Trial {
  readonly mu: number;
  readonly excess: number;
}

function capacityOf(input: DftInput): number {
  const { data: counts, shape } = input.nOrbitals;
  const stored = spinsOf(input).map((spin) => storedSpin(input, spin));
  return input.bzWeights.data.reduce(
    (sum, weight, k) => stored.reduce((total, spin) => total + weight * counts[k * shape[1] + spin], sum),
    0,
  );
}

/** How far from `newest` towards `opposite` to try next. */
function nextFraction(newest: Trial, opposite: Trial, dropped: Trial | undefined): number {
  const [a, b] = [newest.excess, opposite.excess];
  if (!dropped) return a / (a - b);
  const c = dropped.excess;
  const position = (newest.mu - opposite.mu) / (dropped.mu - opposite.mu);
  const height = (a - b) / (c - b);
  if (!(height ** 2 < position && (1 - height) ** 2 < 1 - position)) return 0.5;
  const span = (dropped.mu - newest.mu) / (opposite.mu - newest.mu);
  return (a / (b - a)) * (c / (b - c)) + span * (a / (c - a)) * (b / (c - b));
}

export function* findChemicalPotential(conditions: Conditions, options: CalcMuOptions): Plan<number> {
  const { input } = conditions.data;
  const { precision = 1e-6, delta = 0.5, density = input.densityRequired - input.chargeBelow } = options;
  requirePositive(precision, 'precision');
  let step = requirePositive(delta, 'delta');
  const capacity = capacityOf(input);
  if (requireFinite(density, 'density') <= -precision || density >= capacity + precision) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `No chemical potential gives ${density} electrons: the bands hold from 0 to ${Number(capacity.toPrecision(12))}. ` +
        'Check the density, and the energy window of the projectors.',
    );
  }
  const isReal = conditions.mesh.kind === 'real';
  const { tolerance = isReal ? undefined : Math.max(precision, MATSUBARA_TOLERANCE) } = options;
  const { onProgress, ...run } = conditions.run;
  let iteration = 0;
  function* attempt(mu: number): Plan<Trial> {
    const excess = (yield* totalDensity({ ...conditions, mu, run }, tolerance)) - density;
    onProgress?.({
      stage: 'chemical potential',
      iteration: ++iteration,
      energy: mu,
      residual: Math.abs(excess),
    });
    return { mu, excess };
  }

  let newest = yield* attempt(conditions.mu);
  let opposite: Trial | undefined, dropped: Trial | undefined;
  for (let steps = 0; Math.abs(newest.excess) > precision; steps++) {
    let mu = newest.mu - Math.sign(newest.excess) * step;
    if (opposite) {
      const ends = [newest.mu, opposite.mu];
      const inside = [nextFraction(newest, opposite, dropped), 0.5]
        .map((fraction) => ends[0] + fraction * (ends[1] - ends[0]))
        .find((x) => x > Math.min(...ends) && x < Math.max(...ends));
      mu = inside ?? NaN;
    }
    if (steps === MOST_STEPS || Number.isNaN(mu)) {
      throw new FockspaceError(
        'NOT_CONVERGED',
        `The search for the chemical potential ended at μ = ${newest.mu}, where the density is off by ` +
          `${newest.excess.toExponential(1)}. Raise precision above ${precision}, and check that Σ is causal.`,
      );
    }
    const trial = yield* attempt(mu);
    if (Math.sign(trial.excess) === Math.sign(newest.excess)) dropped = newest;
    else [dropped, opposite] = [opposite, newest];
    newest = trial;
    step *= 2;
  }
  return newest.mu;
}
