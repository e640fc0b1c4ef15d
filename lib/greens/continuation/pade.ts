// Padé approximants, element by element. native/continuation/pade.hpp has the mathematics.
import { eighSync } from '../../linalg/dense-eigen';
import { largestOf } from '../../linalg/doubles';
import type { Matrices } from '../../runtime/addon';
import { native } from '../../runtime/native';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { warn } from '../../runtime/warnings';
import type { BlockGreensFunction } from '../block-greens-function';
import { GreensFunction } from '../greens-function';
import { describePoint, frequenciesOf, type MatsubaraMesh, type RealMesh, requireKind } from '../meshes';
import { allocateMatrices, allocateSamples, matrixAt, type Samples } from '../samples';
import { partOf, plus, spectralPart } from '../stacks';
import {
  type AnyFunction,
  assembled,
  type Block,
  type Measured,
  placeOf,
  readBlocks,
  withLeastErrors,
} from './measured';

/** The share of the spectral weight on the mesh that may have the wrong sign. */
const NEGATIVE_SHARE = 0.01;
/** The share by which the result may change when a third of the frequencies are left out. */
const UNSTABLE_SHARE = 0.05;

/** The options of `pade`. */
export interface PadeOptions<G = GreensFunction<MatsubaraMesh>> {
  /** The standard error of each real and imaginary part, as one number or as a function. Default: rounding. */
  readonly errors?: number | G;
}

/**
 * G or Σ on the real axis, from a rational function through its values at Matsubara frequencies. It needs data with
 * many digits, and warns if the result is not causal or depends on the choice of the frequencies.
 *
 * @example
 * const g = GreensFunction.fromPoles(new MatsubaraMesh(10, 100), new Poles([-1, 1], [0.5, 0.5]));
 * pade(g, new RealMesh(-3, 3, 7, 0.1)).get(5); // [[{ re: 0.661531, im: -0.055054 }]]
 */
export function pade(
  g: GreensFunction<MatsubaraMesh>,
  mesh: RealMesh,
  options?: PadeOptions,
): GreensFunction<RealMesh>;
export function pade(
  g: BlockGreensFunction<MatsubaraMesh>,
  mesh: RealMesh,
  options?: PadeOptions<BlockGreensFunction<MatsubaraMesh>>,
): BlockGreensFunction<RealMesh>;
export function pade(g: AnyFunction, mesh: RealMesh, options?: PadeOptions<AnyFunction>): AnyFunction {
  const { errors = 0 } = readOptions(options, ['errors'], 'pade');
  const blocks = readBlocks(g, errors, 'pade');
  requireKind(mesh, ['real'], 'The result of pade');
  const results = blocks.map((block) => {
    const measured = withLeastErrors(block.measured);
    const all = range(measured.frequencies.length);
    const result = GreensFunction.wrap(approximant(measured, all, mesh));
    const fewer = all.filter((n) => n % 3 !== 1);
    warnIfNotCausal(result, block);
    warnIfUnstable(result, approximant(measured, fewer, mesh), block);
    return result;
  });
  return assembled(blocks, results);
}

function approximant(
  { frequencies, values, errors }: Measured,
  used: readonly number[],
  mesh: RealMesh,
): Samples<RealMesh> {
  const [result, element] = [allocateSamples(mesh, values.dim), allocateMatrices(mesh.size, 1).data];
  const [points, width] = [frequenciesOf(mesh), values.dim ** 2];
  for (let e = 0; e < width; e++) {
    const partsAt = ({ data }: Matrices, n: number) => [
      data[2 * (n * width + e)],
      data[2 * (n * width + e) + 1],
    ];
    native.padeApproximant(
      Float64Array.from(used, (n) => frequencies[n]),
      Float64Array.from(used.flatMap((n) => partsAt(values, n))),
      Float64Array.from(used, (n) => Math.hypot(...partsAt(errors, n))),
      points,
      element,
    );
    element.forEach((part, k) => (result.data[2 * ((k >> 1) * width + e) + (k & 1)] = part));
  }
  return result;
}

function totalSize({ data }: Matrices): number {
  return data.reduce((sum, part) => sum + Math.abs(part), 0);
}

/** i(G − G†) is a positive matrix in the upper half plane. For bosons that holds of z G(z). */
function warnIfNotCausal(result: GreensFunction<RealMesh>, block: Block): void {
  const { mesh, dim } = result;
  const causal = block.mesh.statistics === 'boson' ? result.mul(GreensFunction.frequency(mesh, dim)) : result;
  const spectrum = spectralPart(causal);
  const levelsAt = (k: number) =>
    dim === 1
      ? spectrum.data.subarray(2 * k, 2 * k + 1)
      : eighSync(matrixAt(spectrum, k), { vectors: false, threads: 1 }).eigenvalues;
  const wrong = mesh.points().map((_, k) => levelsAt(k).reduce((sum, level) => sum - Math.min(0, level), 0));
  const share = wrong.reduce((sum, x) => sum + x) / (totalSize(spectrum) + 1e-6 * totalSize(causal));
  if (!(share > NEGATIVE_SHARE)) return;
  warn(
    'UNRESOLVED',
    `The Padé approximant is not causal${placeOf(block)}: ${(100 * share).toFixed(0)}% of its spectrum has the wrong ` +
      `sign, most at ${describePoint(mesh, wrong.indexOf(largestOf(wrong)))}. For noisy data, give errors or use maxEnt.`,
  );
}

function warnIfUnstable(result: Samples<RealMesh>, other: Matrices, block: Block): void {
  const { values, frequencies } = block.measured;
  const varying = plus(result, -1, partOf(values, frequencies.length - 1));
  const share = totalSize(plus(result, -1, other)) / (totalSize(varying) + 1e-12 * totalSize(result) || 1);
  if (share <= UNSTABLE_SHARE) return;
  warn(
    'UNRESOLVED',
    `The Padé approximant${placeOf(block)} changes by ${(100 * share).toFixed(0)}% when a third of the frequencies ` +
      'are left out. Narrow the mesh, raise its broadening, or use maxEnt.',
  );
}
