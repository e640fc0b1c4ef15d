// Maximum entropy for one set of coupled rows. native/continuation has the mathematics, and chooses α.
import { largestOf } from '../../linalg/doubles';
import type { Matrices } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { job, type Plan } from '../../runtime/job';
import { native } from '../../runtime/native';
import type { RunOptions } from '../../runtime/run-options';
import { warn } from '../../runtime/warnings';
import { frequenciesOf, type RealMesh } from '../meshes';
import { allocateMatrices } from '../samples';
import { hermitianPart, lengthOf, partOf, plus, submatrices } from '../stacks';
import { defaultModelOf, signalOf } from './default-model';
import { type Measured, rowsOf, varyingPart, withLeastErrors } from './measured';

/** Relative to the function less its constant. Sharp peaks between the nodes cannot follow data that are more exact. */
const LEAST_ERROR = 1e-4;
/** For each equation. Noise of the stated size gives about 1. */
const HIGHEST_CHI_SQUARED = 3;
/** In standard errors. Less shows a total weight at best. */
const LEAST_SIGNAL = 10;
/** In units of π/β, which is about the width of the ripples that they remove. */
const BLURS = [2, 1.4, 1, 0.7, 0.5, 0.35, 0.25, 0];
/** The widest blur that fits leaves only sharp peaks beneath it. A third less did best on known spectra. */
const BLUR_MARGIN = 1.5;

export interface FitOptions extends RunOptions {
  /** Values up to this are rounding, even if the whole function is no larger. */
  readonly rounding?: number;
  readonly alpha?: number;
  readonly blur?: number;
  readonly defaultModel?: (omega: number) => number;
}

export interface FittedRows {
  readonly values: Float64Array;
  readonly alpha: number;
  readonly blur: number;
  /** For each equation. */
  readonly chiSquared: number;
}

/** `place` is for messages. */
export function* fitRows(
  given: Measured,
  moments: Matrices,
  mesh: RealMesh,
  options: FitOptions,
  place: string,
): Plan<FittedRows> {
  const varying = varyingPart(given);
  const largest = largestOf(varying.data);
  if (lengthOf(moments) === 0 && largest <= roundingOf(given, options)) {
    const constant = hermitianPart(partOf(given.values, lengthOf(given.values) - 1));
    const { data } = plus(allocateMatrices(mesh.size, constant.dim), 1, constant);
    return { values: data, alpha: Infinity, blur: 0, chiSquared: 0 };
  }
  const sizeAt = (n: number) => Math.max(largest / 100, largestOf(partOf(varying, n).data));
  const measured = withLeastErrors(given, (n) => LEAST_ERROR * sizeAt(n));
  const blur = options.blur ?? (yield* chosenBlur(measured, moments, options));
  let result = yield* fit(measured, moments, { ...options, blur }, frequenciesOf(mesh));
  // The elements off the diagonal may know of sharper peaks.
  if (result.chiSquared > HIGHEST_CHI_SQUARED && options.blur === undefined && blur > 0)
    result = yield* fit(measured, moments, { ...options, blur: 0 }, frequenciesOf(mesh));

  const isFaint = signalOf(measured) < LEAST_SIGNAL;
  if (!(result.chiSquared <= HIGHEST_CHI_SQUARED)) {
    reportMisfit(result.chiSquared, isFaint, options, place);
  } else if (isFaint) {
    warn(
      'UNRESOLVED',
      `The function${place} hardly stands out from its errors, so maximum entropy returns little more than its ` +
        'default model. Use better data.',
    );
  }
  return result;
}

export function roundingOf({ values }: Measured, { rounding = 0 }: FitOptions): number {
  return Math.max(rounding, 1e-13 * largestOf(values.data));
}

function* fit(
  measured: Measured,
  moments: Matrices,
  { alpha, blur = 0, defaultModel, ...run }: FitOptions,
  points: Float64Array = new Float64Array(),
): Plan<FittedRows> {
  const { frequencies, values, errors } = measured;
  const [constant, weight] = [0, 1].map((p) => (p < lengthOf(moments) ? partOf(moments, p).data : undefined));
  const data = { dim: values.dim, frequencies, values: values.data, errors: errors.data, constant, weight };
  const problem = { data, ...defaultModelOf(measured, defaultModel), alpha, blur, points };
  const result = yield* job((control) => native.maximumEntropy(problem, control), run);
  return { ...result, blur, chiSquared: result.chiSquared / result.equations };
}

/** The widest that raises the χ² of no diagonal element by over 10%, even with its margin. */
function* chosenBlur(measured: Measured, moments: Matrices, options: FitOptions): Plan<number> {
  const widths = BLURS.map((multiple) => multiple * measured.frequencies[0]);
  let chosen = 0;
  for (let row = 0; row < measured.values.dim && widths[chosen] > 0; row++) {
    const [element, known] = [rowsOf(measured, [row]), submatrices(moments, [row])];
    const fitWith = (blur: number) => fit(element, known, { ...options, alpha: undefined, blur });
    const allowed = 1.1 * Math.max(0.5, (yield* fitWith(0)).chiSquared);
    // A bisection, which tries the widest first.
    for (
      let [trial, fitting] = [chosen, widths.length - 1];
      chosen < fitting;
      trial = (chosen + fitting) >> 1
    ) {
      if ((yield* fitWith(BLUR_MARGIN * widths[trial])).chiSquared <= allowed) fitting = trial;
      else chosen = trial + 1;
    }
  }
  return widths[chosen];
}

function reportMisfit(chiSquared: number, isFaint: boolean, options: FitOptions, place: string): void {
  const misfit = `χ² is ${chiSquared.toPrecision(3)} for each value, where noise would give 1`;
  if (isFaint) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The function has no positive spectrum${place}, and ${misfit}. Im G(iω) must be negative at ω > 0: check its sign.`,
    );
  }
  const remedy =
    options.alpha === undefined && !options.blur
      ? 'The errors are too small, the moments are wrong, or the function is not causal.'
      : 'Lower alpha or blur, or leave them out.';
  warn('UNRESOLVED', `Maximum entropy cannot fit the function${place}: ${misfit}. ${remedy}`);
}
