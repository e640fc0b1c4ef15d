import type { Vector } from '../linalg/vector';
import { toNative } from '../loperator/vectors';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { RUN_OPTIONS } from '../runtime/run-options';
import { invalidArgument } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { readPhases } from './mode-list';
import type { ReductionOptions } from './reduction';
import { type BasisLike, modesOf, type Subsystem, WholeSystem } from './whole-system';

export interface EntropyOptions extends ReductionOptions {
  /** The order α of the Rényi entropy ln(Σ p^α) / (1 − α), up to Infinity. Default: 1, von Neumann's. */
  readonly order?: number;
}

function* spectrumPlan(
  vector: Vector,
  basis: BasisLike,
  modes: Subsystem,
  options?: ReductionOptions,
): Plan<Float64Array> {
  const { phases, ...run } = readOptions(options, ['phases', ...RUN_OPTIONS], 'entanglementSpectrum');
  const whole = new WholeSystem(basis, 'basis');
  const state = toNative(whole.readVector(vector));
  const reduction = whole.reductionTo(modesOf(modes, whole.list, 'modes'), readPhases(phases, whole.list));
  return yield* job((control) => native.schmidtWeights(reduction, state, control), run);
}

function* entropyPlan(
  vector: Vector,
  basis: BasisLike,
  modes: Subsystem,
  options?: EntropyOptions,
): Plan<number> {
  const { order = 1, ...rest } = readOptions(
    options,
    ['order', 'phases', ...RUN_OPTIONS],
    'entanglementEntropy',
  );
  if (typeof order !== 'number' || !(order > 0)) throw invalidArgument('a positive number', 'order', order);
  const weights = yield* spectrumPlan(vector, basis, modes, rest);
  if (order < 1) warnOfUnresolvedWeights(weights, order, highestRank(basis, modes));
  return Math.max(0, renyiEntropy(weights, order));
}

/** The number of states on the smaller side of the cut. */
function highestRank(basis: BasisLike, modes: Subsystem): number {
  const { list } = new WholeSystem(basis, 'basis');
  const inside = modesOf(modes, list, 'modes').reduce((count, { dim }) => count * dim, 1);
  return Math.min(inside, list.space.dim / inside);
}

/** A weight that rounding hides would still add p^α to the sum, which is far from negligible at low orders. */
function warnOfUnresolvedWeights(weights: Float64Array, order: number, rank: number): void {
  if (weights.length >= rank && weights[weights.length - 1] > 1e4 * Number.EPSILON) return;
  const error = Number.EPSILON ** order / weights.reduce((sum, p) => sum + p ** order, 0);
  if (error <= 1e-6) return;
  warn(
    'ILL_CONDITIONED',
    `The Rényi entropy of order ${order} depends on weights below 1e-16, which rounding hides: each would add up ` +
      `to ${error.toPrecision(1)}. It is right only if they are exactly 0. Use a higher order.`,
  );
}

/** The weights descend and add up to 1. */
function renyiEntropy(weights: Float64Array, order: number): number {
  const sum = (term: (p: number) => number) => weights.reduceRight((total, p) => total + term(p), 0);
  if (order === 1) return -sum((p) => p * Math.log(p));
  if (order === Infinity) return -Math.log(weights[0]);
  // The first form does not cancel near order 1, and the second does not underflow at high orders.
  if (order < 2) return Math.log1p(sum((p) => p * Math.expm1((order - 1) * Math.log(p)))) / (1 - order);
  const scaled = sum((p) => (p / weights[0]) ** order);
  return (order / (1 - order)) * Math.log(weights[0]) + Math.log(scaled) / (1 - order);
}

/**
 * S = −tr ρ ln ρ, where ρ is the `reducedDensityMatrix` of some modes. The vector need not be normalized.
 *
 * @example
 * const { vector, basis } = groundStateSync(op`Sx(0) * Sx(1) + Sy(0) * Sy(1)`);
 * entanglementEntropy(vector, basis, [[0]]); // ln 2 = 0.693147
 */
export function entanglementEntropy(
  vector: Vector,
  basis: BasisLike,
  modes: Subsystem,
  options?: EntropyOptions,
): number {
  return runSync(entropyPlan(vector, basis, modes, options));
}

/**
 * `entanglementEntropy` off the event loop.
 *
 * @example
 * await entanglementEntropyAsync(Float64Array.of(0, 1, 1, 0), fockSpace([1, 2]), [1]); // ln 2 = 0.693147
 */
export function entanglementEntropyAsync(
  vector: Vector,
  basis: BasisLike,
  modes: Subsystem,
  options?: EntropyOptions,
): Promise<number> {
  return runAsync(entropyPlan(vector, basis, modes, options));
}

/**
 * The eigenvalues p of the `reducedDensityMatrix`, descending, without those that are 0 to within rounding.
 * They are the squared Schmidt coefficients, and −ln p are the entanglement energies.
 *
 * @example
 * entanglementSpectrum(Float64Array.of(0, 1, 2, 0), fockSpace([1, 2]), [1]); // [0.8, 0.2]
 */
export function entanglementSpectrum(
  vector: Vector,
  basis: BasisLike,
  modes: Subsystem,
  options?: ReductionOptions,
): Float64Array {
  return runSync(spectrumPlan(vector, basis, modes, options));
}

/**
 * `entanglementSpectrum` off the event loop.
 *
 * @example
 * await entanglementSpectrumAsync(Float64Array.of(0, 1, 2, 0), fockSpace([1, 2]), [1]); // [0.8, 0.2]
 */
export function entanglementSpectrumAsync(
  vector: Vector,
  basis: BasisLike,
  modes: Subsystem,
  options?: ReductionOptions,
): Promise<Float64Array> {
  return runAsync(spectrumPlan(vector, basis, modes, options));
}
