// How far a resolvent is converged, on the way to the core and back.
import type { Scalar } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { requireScalars } from '../linalg/numbers';
import type { Vector } from '../linalg/vector';
import type { NativeAccuracy, NativePoleTable } from '../runtime/addon';
import { RUN_OPTIONS, type RunOptions } from '../runtime/run-options';
import { invalidArgument, requireInteger, requirePositive } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { readMethod, requireTolerance, type SpectralMethod } from './arguments';
import { Poles } from './poles';

/** The options that `resolvent`, `dynamicalCorrelator` and `greensFunction` share. */
export interface SpectrumOptions extends RunOptions {
  /**
   * Converge at every z with |Im z| ≥ broadening. Default, without `frequencies`: 1/200 of the width of the
   * spectrum, and 1/1000 in a basis of fewer than 20000 states.
   */
  readonly broadening?: number;
  /** Converge at these z. For Matsubara frequencies that is far quicker than a small `broadening`. */
  readonly frequencies?: readonly Scalar[] | Vector;
  /** The most that `errorAt` may be there. Default: 1e-10. */
  readonly tolerance?: number;
  /** Default: `'auto'`. */
  readonly method?: SpectralMethod;
  /** The most steps of one Lanczos run. Default: 20000. */
  readonly maxIterations?: number;
}

export const SPECTRUM_OPTIONS = [
  'broadening',
  'frequencies',
  'tolerance',
  'method',
  'maxIterations',
  ...RUN_OPTIONS,
] as const;

/** Outside the region that was asked for, values are given up to this error. */
const ACCEPTABLE_ERROR = 1e-6;

export function readAccuracy(options: SpectrumOptions): NativeAccuracy {
  const { broadening, tolerance = 1e-10, maxIterations = 20000 } = options;
  const frequencies = requireScalars(options.frequencies ?? [], 'frequencies');
  if (options.frequencies?.length === 0) throw invalidArgument('at least one number', 'frequencies', []);
  return {
    method: readMethod(options.method),
    tolerance: requireTolerance(tolerance),
    broadening: broadening === undefined ? 0 : requirePositive(broadening, 'broadening'),
    frequencies: frequencies.data,
    maxIterations: requireInteger(maxIterations, 'maxIterations', 1),
  };
}

/** Only for the caller's own options: solvers that build on these pass theirs whatever the method. */
export function warnOfUnusedAccuracy(options: SpectrumOptions): void {
  if (options.method !== 'dense') return;
  const names = ['broadening', 'frequencies', 'tolerance', 'maxIterations'] as const;
  const unused = names.filter((name) => options[name] !== undefined);
  if (unused.length === 0) return;
  warn(
    'NO_EFFECT',
    `With method: 'dense' the poles are exact, so there is no use for ${unused.join(' and ')}. Lines get their ` +
      'width in spectralFunction.',
  );
}

export function toPoles({ functions, runs }: NativePoleTable, { tolerance }: NativeAccuracy): Poles[] {
  // The tolerance was tested on a grid, and the error may be a little larger between its points.
  const limit = Math.max(ACCEPTABLE_ERROR, 10 * tolerance);
  return functions.map(({ energies, weights, shares: triples, scale, staticWeight }) => {
    const shares = Array.from({ length: triples.length / 3 }, (_, k) => ({
      run: runs[triples[3 * k]],
      scale: triples[3 * k + 1],
      power: triples[3 * k + 2],
    }));
    return Poles.truncated(energies, ComplexArray.wrap(weights), { shares, scale, limit }, staticWeight);
  });
}
