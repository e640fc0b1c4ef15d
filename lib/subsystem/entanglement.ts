import type { Vector } from '../linalg/vector';
import { toNative } from '../loperator/vectors';
import { job, type Plan, runAsync, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { RUN_OPTIONS } from '../runtime/run-options';
import { invalidArgument, requireBoolean } from '../runtime/validate';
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
  const { phases = true, ...run } = readOptions(options, ['phases', ...RUN_OPTIONS], 'entanglementSpectrum');
  const whole = new WholeSystem(basis, 'basis');
  const state = toNative(whole.readVector(vector));
  const reduction = whole.reductionTo(modesOf(modes, whole.list, 'modes'), requireBoolean(phases, 'phases'));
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
  return Math.max(0, renyiEntropy(yield* spectrumPlan(vector, basis, modes, rest), order));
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
 * entanglementEntropy(vector, basis, [[0]]); // ln 2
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
 * await entanglementEntropyAsync(Float64Array.of(0, 1, 1, 0), fockSpace([1, 2]), [1]); // ln 2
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
