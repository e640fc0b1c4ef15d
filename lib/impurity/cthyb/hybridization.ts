// Checks Δ(iω), and turns it into the poles from which the sampler takes Δ(τ).
import type { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import { eighSync } from '../../linalg/dense-eigen';
import { largestOf } from '../../linalg/doubles';
import type { Matrix } from '../../linalg/matrix';
import type { NativeHybridizationFit, NativeMatrixPattern } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { job, type Plan } from '../../runtime/job';
import { native } from '../../runtime/native';
import type { RunOptions } from '../../runtime/run-options';
import { invalidArgument } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';

export type Hybridization = GreensFunction<MatsubaraMesh>;

const FEWEST_FREQUENCIES = 16;
/** Faults of Δ, as shares of its size. Noise from an earlier iteration stays below the first. */
const [TOLERATED, REFUSED] = [5e-3, 0.2];

/** Δ = real + i · imaginary at one frequency, both Hermitian. */
export interface HermitianParts {
  readonly frequency: number;
  readonly real: Matrix;
  readonly imaginary: Matrix;
}

/** At the lowest frequencies, and then at ever fewer up to the last. */
export function sampledParts(delta: Hybridization): HermitianParts[] {
  const { mesh } = delta;
  if (mesh.statistics !== 'fermion' || mesh.count < FEWEST_FREQUENCIES)
    throw invalidArgument(
      `a fermionic mesh with a count of at least ${FEWEST_FREQUENCIES}`,
      'hybridization',
      delta,
    );
  const indices = [];
  for (let n = 0; n < mesh.last; n += 1 + (n >> 2)) indices.push(n);
  return [...indices, mesh.last].map((n) => {
    const value = delta.get(n);
    const [real, difference] = [value.add(value.adjoint()).mul(0.5), value.sub(value.adjoint())];
    return { frequency: mesh.point(n), real, imaginary: difference.mul({ re: 0, im: -0.5 }) };
  });
}

/**
 * `negligible` is an energy that has no effect on the impurity. Faults of Δ count only as far as they exceed it, since
 * the Δ of an atom is all rounding.
 */
export function* fitHybridization(
  delta: Hybridization,
  parts: readonly HermitianParts[],
  pattern: NativeMatrixPattern,
  negligible: number,
  run: RunOptions,
): Plan<NativeHybridizationFit> {
  const size = largestOf(delta.data);
  const shareOf = (fault: number) => (fault > 100 * negligible ? fault / size : 0);
  const upper = delta.data.subarray(delta.data.length / 2);
  const values = size > negligible ? upper : new Float64Array(upper.length);
  const fit = yield* job((control) => native.cthybFit(delta.mesh.beta, pattern, values, control), run);

  // A part proportional to iω is left out, and judged by itself.
  const highest = parts.map(
    ({ frequency, imaginary }) =>
      Math.max(...eighSync(imaginary, { vectors: false }).eigenvalues) - 2 * fit.slope * frequency,
  );
  const positive = Math.max(...highest);
  const where = parts[highest.indexOf(positive)].frequency.toPrecision(3);
  const mirror = delta.get(-1).sub(delta.get(0).adjoint());
  const isRegular =
    judge(shareOf(positive), `Im Δ is positive at ω = ${where}`) &&
    judge(shareOf(largestOf(mirror.data)), 'Δ(−iω) differs from Δ(iω)†') &&
    judge(shareOf(fit.misfit * size), 'no real spectrum gives it, and the best one misses it') &&
    judge(shareOf(fit.positivePart * size), 'Δ(τ) becomes positive');
  if (isRegular && shareOf(size) > 0) doubtTail(fit, parts);
  return fit;
}

/** Is true if there is no fault to speak of. */
function judge(share: number, fault: string): boolean {
  if (share <= TOLERATED) return true;
  const cause = `The hybridization is not causal: ${fault}, by ${share.toPrecision(2)} of its size.`;
  const remedy = 'Check its sign, G0⁻¹ = iω − levels − Δ; in a DMFT loop, sample longer or mix less boldly.';
  if (share > REFUSED) throw new FockspaceError('INVALID_ARGUMENT', `${cause} ${remedy}`);
  warn('INCONSISTENT_INPUT', `${cause} CT-HYB takes it as it is, and may get negative weights. ${remedy}`);
  return false;
}

function doubtTail({ slope }: NativeHybridizationFit, parts: readonly HermitianParts[]): void {
  const last = parts[parts.length - 1];
  const middle = parts.findLast(({ frequency }) => frequency <= last.frequency / 2) ?? parts[0];
  // ω Im Δ tends to −Σ|V|².
  const [early, late] = [middle, last].map(({ frequency, imaginary }) => -frequency * imaginary.trace().re);
  if (slope > 2e-3) {
    warn(
      'INCONSISTENT_INPUT',
      `The hybridization has a part ${slope.toPrecision(2)} · iω, which CT-HYB leaves out. Either the projectors are ` +
        'not orthonormal, or the bath reaches beyond the last frequency: then use more frequencies.',
    );
  } else if (late > 2 * early && slope * last.frequency ** 2 < 0.1 * late) {
    warn(
      'UNRESOLVED',
      `The hybridization has not reached its tail at the last frequency, ${last.frequency.toPrecision(3)}, so Δ(τ) ` +
        'is uncertain at short times. Use more frequencies, up to several times the largest energy of the bath.',
    );
  }
}
