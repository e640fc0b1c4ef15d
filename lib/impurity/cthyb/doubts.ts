// When a run cannot be trusted, and what to do about it.
import type { NativeBudget, NativeCtHybResult, NativeMeasured } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { warn } from '../../runtime/warnings';

const POOR_SIGN = 0.1;
/** Fewer measurements, once the sign has cancelled its share, give no reliable error bars. */
const FEWEST_SAMPLES = 500;
/** Beyond this relative error of G, the errors no longer pass linearly through Dyson's equation. */
const LARGEST_RELATIVE_ERROR = 0.2;

const LONGER = 'Raise cycles or seconds';
const SIGN_ADVICE =
  'The sign is better in a basis where the levels and Δ are nearly diagonal, at a higher temperature, and with ' +
  'density terms only.';

const textOf = ({ values, errors }: NativeMeasured) =>
  `${values[0].toPrecision(2)} ± ${errors[0].toPrecision(2)}`;

export function requireUsable({
  diagnosis: { hasSign, cycles, largestError },
  sign,
}: NativeCtHybResult): void {
  if (!hasSign && Number.isFinite(sign.values[0])) {
    const cause = `The average sign of CT-HYB, ${textOf(sign)} after ${cycles} cycles, cannot be told from zero.`;
    throw new FockspaceError('NOT_CONVERGED', `${cause} ${LONGER}. ${SIGN_ADVICE}`);
  }
  if (!Number.isFinite(largestError))
    throw new FockspaceError('NOT_CONVERGED', `${cycles} cycles of CT-HYB are too few to give Σ. ${LONGER}.`);
}

export function warnOfDoubts({ diagnosis, sign }: NativeCtHybResult, budget: NativeBudget): void {
  const { isWarm, isFrozen, missesStates, cycles, warmUpCycles, largestError, largestRelativeError } =
    diagnosis;
  const [mean] = sign.values;
  if (mean < POOR_SIGN) {
    const cost = `it needs ${Math.round(1 / mean ** 2)} times the samples`;
    warn('ILL_CONDITIONED', `The average sign of CT-HYB is only ${textOf(sign)}, so ${cost}. ${SIGN_ADVICE}`);
  }
  const isShort = cycles * mean ** 2 < FEWEST_SAMPLES;
  if (isShort || (largestRelativeError > LARGEST_RELATIVE_ERROR && !isFrozen)) {
    const share = `G is uncertain by up to ${Math.ceil(100 * largestRelativeError)}%`;
    warn(
      'UNRESOLVED',
      `${cycles} cycles of CT-HYB are too few samples to trust Σ and its errors; ${share}. ${LONGER}.`,
    );
  } else if (isFrozen) {
    warn(
      'UNRESOLVED',
      'The walkers of CT-HYB stay in different states, as with a frozen spin or orbital moment, so the result depends ' +
        `on where they started. ${LONGER} tenfold, or raise the temperature.`,
    );
  } else if (missesStates) {
    warn(
      'UNRESOLVED',
      `In ${cycles} cycles CT-HYB has not met states of high energy that Σ depends on, so Σ comes from Dyson's equation ` +
        `alone and is unreliable at high frequencies. ${LONGER}, or lower an energy that stands for infinity.`,
    );
  } else if (!isWarm && cycles < 20 * warmUpCycles) {
    warn(
      'UNRESOLVED',
      `The walkers of CT-HYB had not settled after the ${warmUpCycles} cycles that were left for their warm-up. ${LONGER}.`,
    );
  } else if (largestError > budget.error && budget.error > 0) {
    const reached = `the error ${largestError.toPrecision(2)} of Σ, not the wanted ${budget.error.toPrecision(2)}`;
    warn('UNRESOLVED', `CT-HYB stopped after ${cycles} cycles with ${reached}. ${LONGER}.`);
  }
}
