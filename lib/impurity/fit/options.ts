import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { checkCallbacks, RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import {
  invalidArgument,
  requireBoolean,
  requireChoice,
  requireFinite,
  requireInteger,
  requirePositive,
} from '../../runtime/validate';
import type { Bath } from '../baths/bath';
import { entriesOf, LOCAL_PARAMETERS, type LocalParameters, readLocalTerms } from '../baths/one-body';
import { MatrixBath } from '../baths/replica-baths';

/** The options of `fitBath`. `local`, `pairing` and `chemicalPotential` matter in the scheme `'weiss'` only. */
export interface BathFitOptions extends LocalParameters, RunOptions {
  /** What the target is: Δ, or the Weiss field G0 = (z + μ − local − Δ)⁻¹. Default: `'delta'`. */
  readonly scheme?: 'delta' | 'weiss';
  /** How many of the frequencies ω_n > 0 enter, at most. Default: all. */
  readonly count?: number;
  /** Frequency n weighs 1, 1/(n + 1) or 1/ω_n. Default: `'uniform'`. */
  readonly weight?: 'uniform' | 'inverseIndex' | 'inverseFrequency';
  /** The power of the deviations, from 1 to 16. Default: 2. */
  readonly power?: number;
  /** Whether the power is taken of each element, or of the Frobenius norm. Default: `'elemental'`. */
  readonly norm?: 'elemental' | 'frobenius';
  /** Replica and general baths: if false, only elements that some basis matrix has enter. Default: true. */
  readonly allElements?: boolean;
  /** Normal and hybrid baths: keeps the bath as `symmetrizeParticleHole` leaves it. Default: false. */
  readonly particleHole?: boolean;
  /**
   * Normal and hybrid baths in mode `'normal'`, fitted to Δ: also descends from three starts on the scale of the
   * target, and takes the best if it halves χ². Default: false.
   */
  readonly freshStarts?: boolean;
  /** Fits only this spin, where spins are fitted separately. */
  readonly spin?: 0 | 1;
  /** Fits only this orbital of a normal bath. */
  readonly orbital?: number;
  /** Default: `'levenbergMarquardt'`. */
  readonly method?: 'levenbergMarquardt' | 'quasiNewton';
  /** The relative change in a step below which the fit has converged. Default: 1e-8. */
  readonly tolerance?: number;
  /** What must change by less than `tolerance`: χ², the parameters, or both. Default: `'both'`. */
  readonly stop?: 'chi2' | 'parameters' | 'both';
  /** Default: 2000. */
  readonly maxIterations?: number;
}

export const FIT_OPTIONS = [
  ...(['scheme', 'count', 'weight', 'power', 'norm', 'allElements'] as const),
  ...(['particleHole', 'freshStarts', 'spin', 'orbital'] as const),
  ...(['method', 'tolerance', 'stop', 'maxIterations'] as const),
  ...LOCAL_PARAMETERS,
  ...RUN_OPTIONS,
];

export type FitSettings = ReturnType<typeof readFitOptions>;

export function readFitOptions(options: BathFitOptions | undefined, bath: Bath) {
  const given = readOptions(options, FIT_OPTIONS, 'fitBath');
  const { scheme = 'delta', weight = 'uniform', power = 2, norm = 'elemental', allElements = true } = given;
  const { particleHole = false, method = 'levenbergMarquardt', tolerance = 1e-8, stop = 'both' } = given;
  const { count, spin, orbital, maxIterations = 2000, signal, onProgress, threads, memoryLimit } = given;
  checkCallbacks(given);
  if (requireFinite(power, 'power') < 1 || power > 16)
    throw invalidArgument('a number from 1 to 16', 'power', power);
  const { levels } = readLocalTerms(given, bath.norb, bath.mode);
  const freshStarts = requireBoolean(given.freshStarts ?? false, 'freshStarts');
  if (freshStarts && (bath instanceof MatrixBath || bath.mode !== 'normal' || scheme === 'weiss')) {
    const message =
      "freshStarts needs a normal or hybrid bath in mode 'normal', and the scheme 'delta'. Leave it out.";
    throw new FockspaceError('INVALID_ARGUMENT', message);
  }
  return {
    /** ε of the Weiss field, or nothing to fit Δ. */
    levels: requireChoice(scheme, 'scheme', ['delta', 'weiss']) === 'weiss' ? levels : undefined,
    count: count === undefined ? Infinity : requireInteger(count, 'count', 1),
    weight: requireChoice(weight, 'weight', ['uniform', 'inverseIndex', 'inverseFrequency']),
    power,
    isFrobenius: requireChoice(norm, 'norm', ['elemental', 'frobenius']) === 'frobenius',
    allElements: requireBoolean(allElements, 'allElements'),
    particleHole: requireBoolean(particleHole, 'particleHole'),
    freshStarts,
    spin: spin === undefined ? undefined : requireInteger(spin, 'spin', 0, bath.nspin - 1),
    orbital: orbital === undefined ? undefined : requireInteger(orbital, 'orbital', 0, bath.norb - 1),
    descent: {
      isQuasiNewton: requireChoice(method, 'method', ['levenbergMarquardt', 'quasiNewton']) === 'quasiNewton',
      tolerance: requirePositive(tolerance, 'tolerance'),
      testsValue: requireChoice(stop, 'stop', ['chi2', 'parameters', 'both']) !== 'parameters',
      testsStep: stop !== 'chi2',
      maxIterations: requireInteger(maxIterations, 'maxIterations', 0),
    },
    run: { signal, onProgress, threads, memoryLimit },
  };
}

/** A message for each of these valid options that does nothing. */
export function reasonsForNoEffect(options: BathFitOptions, bath: Bath): string[] {
  const terms = readLocalTerms(options, bath.norb, bath.mode);
  const isGiven = (name: keyof LocalParameters) =>
    name === 'chemicalPotential' ? terms[name] !== 0 : entriesOf(terms[name]).length > 0;
  const unused = options.scheme === 'weiss' ? [] : LOCAL_PARAMETERS.filter(isGiven);
  const reasons = unused.map(
    (name) => `${name} has no effect on a fit of Δ. If the target is the Weiss field, set scheme to 'weiss'.`,
  );
  if (options.allElements === false && !(bath instanceof MatrixBath)) {
    reasons.push(
      `allElements has no effect, since a ${bath.topology} bath has no basis to choose elements by. Leave it out.`,
    );
  }
  return reasons;
}
