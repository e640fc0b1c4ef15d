// Eigenvalues of a non-normal matrix can be far less accurate than their residuals.
import { warn } from '../runtime/warnings';
import type { ComplexArray } from './complex-array';
import { previewOf } from './doubles';

/** Of the spectral radius. */
const ALLOWED_DRIFT = 1e-9;

/** The distance from each value to the nearest perturbed one, or 0 if that is within the allowance. */
export function excessiveDrifts(values: ComplexArray, perturbed: Float64Array): Float64Array {
  const list = [...values];
  const radius = list.reduce((largest, { re, im }) => Math.max(largest, Math.hypot(re, im)), 0);
  const allowed = ALLOWED_DRIFT * radius;
  return Float64Array.from(list, ({ re, im }) => {
    let nearest = Infinity;
    for (let k = 0; k < perturbed.length && nearest > allowed; k += 2)
      nearest = Math.min(nearest, Math.max(Math.abs(perturbed[k] - re), Math.abs(perturbed[k + 1] - im)));
    return nearest > allowed ? nearest : 0;
  });
}

/** `drifts` has, for each value, how far it moved under a change of the size of `cause`; 0 if that is harmless. */
export function warnOfDrifts(values: ComplexArray, drifts: Float64Array, cause: string): void {
  const count = drifts.filter((drift) => drift > 0).length;
  if (count === 0) return;
  const largest = drifts.reduce((a, b) => Math.max(a, b));
  const worst = previewOf(1, () => values.get(drifts.indexOf(largest))).slice(1, -1);
  const effect = largest < Infinity ? `moves by ${largest.toPrecision(2)}` : 'is not found again';
  warn(
    'ILL_CONDITIONED',
    `${count} of ${values.length} eigenvalues are ill-conditioned: ${worst} ${effect} under changes as small as ` +
      `${cause}, and its error may be larger still. The operator is far from normal, so small residuals prove ` +
      'little. Bring it nearer to a normal one by a similarity transformation, such as a rescaling of the sites.',
  );
}
