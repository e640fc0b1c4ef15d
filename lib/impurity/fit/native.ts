import type { JobControl } from '../../runtime/job';
import { nativeFunctions } from '../../runtime/native';
import type { FitSettings } from './options';

/** native/impurity/fit_cost.hpp has the formulas. Complex numbers are interleaved. */
export interface NativeFitProblem {
  readonly terms: Float64Array;
  readonly dim: number;
  /** ε, dim × dim; empty to fit Δ. */
  readonly levels: Float64Array;
  /** row · dim + column of each element that enters. */
  readonly elements: Uint32Array;
  readonly frequencies: Float64Array;
  readonly weights: Float64Array;
  /** The elements at each frequency. */
  readonly target: Float64Array;
  readonly power: number;
  readonly isFrobenius: boolean;
}

export interface Minimum {
  readonly values: Float64Array;
  readonly chi2: number;
  readonly converged: boolean;
  readonly iterations: number;
}

export const native = nativeFunctions<{
  bathFit(
    problem: NativeFitProblem,
    start: Float64Array,
    descent: FitSettings['descent'],
    control: JobControl,
  ): Minimum;
}>();
