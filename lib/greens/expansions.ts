// Functions of imaginary time that are given by their coefficients in a compact basis.
import type { Complex } from '../linalg/complex';
import { allocateDoubles, widened } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import { type Numbers, requireNumbers } from '../linalg/numbers';
import type { Matrices } from '../runtime/addon';
import { invalidArgument, requireArray } from '../runtime/validate';
import { GreensFunction } from './greens-function';
import { type ImaginaryTimeMesh, type MatsubaraMesh, requireKind, type Statistics } from './meshes';
import { allocateSamples, collectValues, type MatrixValue } from './samples';
import { lengthOf } from './stacks';

export type ThermalMesh = MatsubaraMesh | ImaginaryTimeMesh;

/** All functions of a basis at one ω_n or τ. */
export type BasisAt = (point: number) => Complex[];

/** The basis is tabulated for this many points at a time. */
const POINTS_AT_ONCE = 1024;

/**
 * G(τ) = Σ_l √(2l + 1)/β · P_l(2τ/β − 1) · coefficients[l], or its exact transform to Matsubara frequencies. This is
 * TRIQS's Legendre form. β and the statistics are those of the mesh.
 *
 * @example
 * fromLegendre(new MatsubaraMesh(Math.PI, 10), [-Math.PI / 2]).get(0); // [[{ re: 0, im: -1 }]]
 */
export function fromLegendre<M extends MatsubaraMesh | ImaginaryTimeMesh>(
  mesh: M,
  coefficients: readonly MatrixValue[],
): GreensFunction<M> {
  requireKind(mesh, ['matsubara', 'imaginaryTime'], 'fromLegendre');
  const matrices = readCoefficients(coefficients);
  return expanded(mesh, matrices, legendreBasis(mesh, lengthOf(matrices)));
}

/**
 * G(τ) = −Σ_l coefficients[l] · e^(−τE_l) / (1 + e^(−βE_l)), for fermions and bosons alike, or its exact transform to
 * Matsubara frequencies. This is TRIQS's discrete Lehmann representation, whose mesh has the numbers βE_l.
 *
 * @example
 * fromDlr(new MatsubaraMesh(Math.PI, 10), [1], [1]).get(0); // 1/(i − 1) = [[{ re: -0.5, im: -0.5 }]]
 */
export function fromDlr<M extends MatsubaraMesh | ImaginaryTimeMesh>(
  mesh: M,
  energies: Numbers,
  coefficients: readonly MatrixValue[],
): GreensFunction<M> {
  requireKind(mesh, ['matsubara', 'imaginaryTime'], 'fromDlr');
  const [poles, matrices] = [requireNumbers(energies, 'energies'), readCoefficients(coefficients)];
  if (poles.length === lengthOf(matrices)) return expanded(mesh, matrices, dlrBasis(mesh, poles));
  throw invalidArgument(`${poles.length} entries, one for each energy,`, 'coefficients', coefficients);
}

function readCoefficients(coefficients: readonly MatrixValue[]): Matrices {
  const list = requireArray(coefficients, 'coefficients');
  if (list.length === 0) throw invalidArgument('at least one entry', 'coefficients', coefficients);
  return collectValues(
    list.length,
    (l) => list[l],
    (l) => `coefficients[${l}]`,
  );
}

export function expanded<M extends ThermalMesh>(
  mesh: M,
  coefficients: Matrices,
  basisAt: BasisAt,
): GreensFunction<M> {
  const [count, width] = [lengthOf(coefficients), coefficients.dim ** 2];
  const [samples, points] = [allocateSamples(mesh, coefficients.dim), mesh.points()];
  const factor = Matrix.wrap(count, width, coefficients.data, true);
  for (let first = 0; first < points.length; first += POINTS_AT_ONCE) {
    const some = points.subarray(first, first + POINTS_AT_ONCE);
    const table = allocateDoubles(2 * some.length * count, 'The table of the basis');
    some.forEach((point, k) =>
      basisAt(point).forEach(({ re, im }, l) => {
        table[2 * (k * count + l)] = re;
        table[2 * (k * count + l) + 1] = im;
      }),
    );
    const { data, isComplex } = Matrix.wrap(some.length, count, table, true).mul(factor);
    samples.data.set(widened(data, isComplex), 2 * first * width);
  }
  return GreensFunction.wrap(samples);
}

interface Domain {
  readonly kind: ThermalMesh['kind'];
  readonly beta: number;
  readonly statistics: Statistics;
}

export function dlrBasis({ kind, beta, statistics }: Domain, energies: Float64Array): BasisAt {
  const atTime = (tau: number, energy: number) => {
    const decay = Math.exp(energy >= 0 ? -tau * energy : (beta - tau) * energy);
    return { re: -decay / (1 + Math.exp(-beta * Math.abs(energy))), im: 0 };
  };
  const atFrequency = (omega: number, energy: number) => {
    if (omega === 0 && energy === 0) return { re: -beta / 2, im: 0 };
    const weight = statistics === 'boson' ? Math.tanh((beta * energy) / 2) : 1;
    const factor = -weight / (omega * omega + energy * energy);
    return { re: factor * energy, im: factor * omega };
  };
  return (point) =>
    Array.from(energies, (energy) => (kind === 'matsubara' ? atFrequency : atTime)(point, energy));
}

/** At a frequency, √(2l + 1) · e^(ix) · i^l · j_l(x) with x = ωβ/2, a multiple of π/2. */
export function legendreBasis({ kind, beta }: Domain, count: number): BasisAt {
  if (kind === 'imaginaryTime') {
    return (tau) =>
      legendrePolynomials((2 * tau) / beta - 1, count).map((p, l) => ({
        re: (Math.sqrt(2 * l + 1) * p) / beta,
        im: 0,
      }));
  }
  return (omega) => {
    const quarterTurns = Math.round((Math.abs(omega) * beta) / Math.PI);
    return sphericalBessels(quarterTurns, count).map((j, l) => {
      const [{ re, im }, size] = [powerOfI(quarterTurns + l), Math.sqrt(2 * l + 1) * j];
      return { re: re * size, im: Math.sign(omega) * im * size };
    });
  };
}

function powerOfI(exponent: number): Complex {
  return { re: [1, 0, -1, 0][exponent % 4], im: [0, 1, 0, -1][exponent % 4] };
}

function legendrePolynomials(x: number, count: number): number[] {
  const p = [1, x];
  for (let l = 1; l + 1 < count; l++) p.push(((2 * l + 1) * x * p[l] - l * p[l - 1]) / (l + 1));
  return p.slice(0, count);
}

/** j_l(x) at x = quarterTurns·π/2. The recursion is stable upwards while l < x, and downwards beyond. */
function sphericalBessels(quarterTurns: number, count: number): number[] {
  if (quarterTurns === 0) return Array.from({ length: count }, (_, l) => (l === 0 ? 1 : 0));
  const x = (quarterTurns * Math.PI) / 2;
  const { re: cos, im: sin } = powerOfI(quarterTurns);
  const j = [sin / x, (sin / x - cos) / x];
  for (let l = 1; l + 1 < Math.min(count, x); l++) j.push(((2 * l + 1) / x) * j[l] - j[l - 1]);
  const ratios: number[] = []; // j_l / j_(l−1), from the highest l down
  if (j.length < count) {
    for (let [l, ratio] = [2 * count + 30, 0]; l >= j.length; l--) {
      ratio = x / (2 * l + 1 - x * ratio);
      if (l < count) ratios.push(ratio);
    }
  }
  for (const ratio of ratios.reverse()) j.push(j[j.length - 1] * ratio);
  return j.slice(0, count);
}
