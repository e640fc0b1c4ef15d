// Whether the window, the frequencies and the k-points of a transport calculation resolve what it sums.
import type { RealMesh } from '../../greens/meshes';
import type { Matrices } from '../../runtime/addon';
import { warn } from '../../runtime/warnings';
import type { Conditions } from '../sumk/state';
import { thermalWeight } from './coefficients';
import type { Frequencies } from './frequencies';

/** In units of kT. Beyond it lies a share 0.3 % of ∫ f(ω) f(−ω) ω² dω. */
const LEAST_REACH = 10;
/** Levels that lie 1.3 widths apart leave this ratio between the crests of Γ and its troughs. */
const RIPPLE = 1.2;
/** Crests with less than this share of the largest f(ω) f(−ω) Γ do not matter. */
const LEAST_SHARE = 0.01;

/** `trace` is Γ_xx + Γ_yy + Γ_zz at Ω = 0, along `frequencies`. */
export function warnIfUnresolved(
  conditions: Conditions & { mesh: RealMesh },
  { begin, step, window }: Frequencies,
  frequencies: Float64Array,
  trace: Float64Array,
): void {
  const { beta, data } = conditions;
  if (beta * Math.min(-window[0], window[1]) < LEAST_REACH) {
    warn(
      'UNRESOLVED',
      `energyWindow [${window.join(', ')}] cuts off the Fermi function at beta = ${beta}, and with it a part of every ` +
        `coefficient. Let it reach ±${Number((LEAST_REACH / beta).toPrecision(3))} at least, or leave it out.`,
    );
  }
  const widths = frequencies.map((_, n) => widthAt(conditions, begin + n));
  const weights = frequencies.map((omega) => thermalWeight(beta * omega, 0));
  const sumOf = (values: Float64Array) => values.reduce((sum, x) => sum + x, 0);
  const width = sumOf(weights.map((weight, n) => weight * widths[n])) / sumOf(weights);
  if (step > width * (1 + 1e-9)) {
    warn(
      'UNRESOLVED',
      `The step ${step.toPrecision(2)} of the mesh is larger than the width of the peaks near μ, η − Im Σ = ` +
        `${width.toPrecision(2)}, so the integrals depend on where its points fall. Use a finer mesh or more broadening.`,
    );
    return;
  }
  // A single k-point does not sample a zone.
  if (data.input.nK === 1) return;
  const largest = trace.reduce((most, gamma, n) => Math.max(most, gamma * weights[n]), 0);
  const crest = trace.findIndex(
    (gamma, n) =>
      gamma * weights[n] > LEAST_SHARE * largest && isCrest(trace, n, Math.ceil(widths[n] / step)),
  );
  if (crest < 0) return;
  warn(
    'UNRESOLVED',
    `The transport distribution shows single levels, as at ω = ${frequencies[crest].toPrecision(2)}: the energies of ` +
      `the ${data.input.nK} k-points lie further apart than their width. Use more k-points or more broadening.`,
  );
}

/** η − Im Σ of the orbital that has the least, among those that have a Σ. */
function widthAt({ mesh, sigma }: Conditions & { mesh: RealMesh }, point: number): number {
  let least = Infinity;
  for (const { dim, data } of sigma?.shells.flatMap(Object.values<Matrices>) ?? []) {
    for (let i = 0; i < dim; i++) {
      const at = 2 * (point * dim * dim + i * (dim + 1));
      if (data[at] !== 0 || data[at + 1] !== 0) least = Math.min(least, Math.max(-data[at + 1], 0));
    }
  }
  return mesh.broadening + (least === Infinity ? 0 : least);
}

/** Whether Γ falls clearly on both sides, within `reach` points. Outside the energy window it is 0. */
function isCrest(trace: Float64Array, n: number, reach: number): boolean {
  if (!(trace[n] >= trace[n - 1] && trace[n] > trace[n + 1])) return false;
  const sides = [trace.subarray(Math.max(n - reach, 0), n), trace.subarray(n + 1, n + 1 + reach)];
  return sides.every((side) => side.some((gamma) => gamma > 0 && RIPPLE * gamma < trace[n]));
}
