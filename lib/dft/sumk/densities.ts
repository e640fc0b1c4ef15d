// n = 1/2 + (1/β) Σ_n G(iω_n) over all frequencies, those beyond the mesh included; or ∫ f(ω) A(ω) dω on a real mesh.
import type { MatsubaraMesh, RealMesh } from '../../greens/meshes';
import { allocateMatrices } from '../../greens/samples';
import {
  type Blocks,
  distance,
  hermitianPart,
  joined,
  mapValues,
  partOf,
  plus,
  spectralPart,
  weightedSum,
} from '../../greens/stacks';
import { allocateDoubles } from '../../linalg/doubles';
import type { Matrices } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import { invalidArgument } from '../../runtime/validate';
import {
  neededPoints,
  type Projected,
  type Projection,
  type Sampling,
  type SpinSums,
  sumOverK,
  wholeMesh,
} from './k-sums';
import { matsubaraRule } from './matsubara-rule';
import { tailAt, tailOf } from './sigma-tail';
import type { Conditions, KSumOptions } from './state';

export const MATSUBARA_TOLERANCE = 1e-6;
const REAL_TOLERANCE = 0.02;

/** The options of a density. */
export interface DensityOptions extends KSumOptions {
  /**
   * On a Matsubara mesh, the largest error in electrons that the tail of Σ may cause. Default: 10⁻⁶. On a real mesh,
   * the share of the spectral weight that the mesh may miss. Default: 0.02.
   */
  readonly tolerance?: number;
}

type Densities = Plan<Record<string, Projected>>;

/** The number of electrons in the bands, and the density matrix of each shell in the global frame, by spin. */
export function densities(
  conditions: Conditions,
  tolerance: number | undefined,
  projection?: Projection,
): Densities {
  checkTolerance(tolerance);
  const { mesh } = conditions;
  return mesh.kind === 'real'
    ? onRealAxis(conditions, mesh, tolerance ?? REAL_TOLERANCE, projection)
    : onMatsubaraAxis(conditions, mesh, tolerance ?? MATSUBARA_TOLERANCE, projection);
}

export function checkTolerance(tolerance: unknown): void {
  if (tolerance === undefined || (typeof tolerance === 'number' && tolerance > 0)) return;
  throw invalidArgument('a positive number', 'tolerance', tolerance);
}

export function* totalDensity(conditions: Conditions, tolerance: number | undefined): Plan<number> {
  const bySpin = yield* densities(conditions, tolerance);
  const total = Object.values(bySpin).reduce((sum, { trace }) => sum + trace.data[0], 0);
  if (Number.isFinite(total)) return total;
  throw new FockspaceError(
    'NOT_FINITE',
    'The density overflows. Check μ, Σ and the weights of the k-points.',
  );
}

function finished(sums: Record<string, SpinSums>, finish: (g: Matrices, norm: Matrices) => Matrices) {
  return mapValues(sums, ({ greens, moments }) => ({
    trace: finish(greens.trace, partOf(moments.trace, 0)),
    shells: greens.shells.map((g, shell) => finish(g, partOf(moments.shells[shell], 0))),
  }));
}

function largestNorm(shells: readonly Blocks[] = []): number {
  const norms = shells
    .flatMap(Object.values<Matrices>)
    .map((x) => x.dim * distance(x, allocateMatrices(1, x.dim)));
  return Math.max(0, ...norms);
}

function* onMatsubaraAxis(
  conditions: Conditions,
  mesh: MatsubaraMesh,
  tolerance: number,
  projection?: Projection,
): Densities {
  const sums = yield* sumOverK(conditions, matsubaraSampling(conditions, mesh, tolerance), projection);
  return finished(sums, (g, norm) => hermitianPart(plus(g, 0.5, norm)));
}

/** Frequencies, with Σ and weights, that stand for the whole infinite sum. */
export function matsubaraSampling(conditions: Conditions, mesh: MatsubaraMesh, tolerance: number): Sampling {
  const { beta, sigma, dc, mu, hField, largestEnergy } = conditions;
  const reach =
    largestEnergy + Math.abs(mu) + Math.abs(hField) + largestNorm(sigma?.shells) + largestNorm(dc);
  const points = sigma ? neededPoints(conditions) : { frequencies: new Float64Array(0), sigma: undefined };
  const count = points.frequencies.length / 2;
  const signs = count === mesh.size ? [-1, 1] : [1];
  const rule = matsubaraRule(beta, sigma ? mesh.count : 0, reach);
  const beyond = signs.flatMap((sign) => rule.map(({ omega, weight }) => ({ omega: sign * omega, weight })));

  const tails = sigma?.shells.map((blocks) => mapValues(blocks, (x) => tailOf(mesh, x))) ?? [];
  const errors = conditions.data.input.corrToInequiv.flatMap((shell) => Object.values(tails[shell] ?? {}));
  requireKnownTail(
    mesh,
    errors.reduce((sum, { error }) => sum + error, 0),
    tolerance,
  );
  const continued = points.sigma?.map((blocks, shell) =>
    mapValues(blocks, (x, spin) => joined(x, tailAt(tails[shell][spin].moments, beyond))),
  );

  const further = Float64Array.from(beyond.flatMap(({ omega }) => [0, omega]));
  const frequencies = joined({ dim: 1, data: points.frequencies }, { dim: 1, data: further }).data;
  const weights = allocateDoubles(count + beyond.length, 'The list of weights').map(
    (_, j) => (j < count ? 2 / beta : beyond[j - count].weight) / signs.length,
  );
  return { frequencies, sigma: continued, weights };
}

function requireKnownTail(mesh: MatsubaraMesh, error: number, tolerance: number): void {
  if (error <= tolerance) return;
  const fault = Number.isFinite(error)
    ? `the estimated error of the density is ${error.toExponential(1)}, and the tolerance ${tolerance.toExponential()}`
    : 'there are too few frequencies to fit it';
  throw new FockspaceError(
    'NOT_CONVERGED',
    `Σ on ${mesh.toString()} does not show its tail: ${fault}. Use more frequencies, up to several times its ` +
      'largest energy. If Σ is noisy, smooth it with withTail, or raise tolerance.',
  );
}

function* onRealAxis(
  conditions: Conditions,
  mesh: RealMesh,
  tolerance: number,
  projection?: Projection,
): Densities {
  const step = (mesh.max - mesh.min) / (mesh.size - 1);
  const sums = yield* sumOverK(conditions, wholeMesh(conditions), projection);
  for (const { greens, moments } of Object.values(sums)) {
    const seen = spectralPart(weightedSum(new Float64Array(mesh.size).fill(step), greens.trace)).data[0];
    const states = moments.trace.data[0];
    if (Math.abs(seen - states) <= tolerance * states) continue;
    throw new FockspaceError(
      'NOT_CONVERGED',
      `At μ = ${conditions.mu}, ${mesh.toString()} holds ${seen.toPrecision(4)} of ${states.toPrecision(4)} states. ` +
        'A density needs a mesh that covers the whole spectrum, in steps below the broadening. Use such a mesh ' +
        'or a Matsubara mesh, or raise tolerance.',
    );
  }
  const weights = mesh.points().map((omega) => step / (Math.exp(conditions.beta * omega) + 1));
  return finished(sums, (g) => spectralPart(weightedSum(weights, g)));
}
