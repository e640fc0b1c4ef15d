import type { Complex, Scalar } from '../linalg/complex';
import { widened } from '../linalg/doubles';
import { Matrix } from '../linalg/matrix';
import { doublesOf, isComplexVector } from '../linalg/vector';
import { native } from '../runtime/native';
import { invalidArgument, requireArray } from '../runtime/validate';
import { Poles } from '../solvers/poles';
import { farWeightOf, weightBeyond, withFarWeight } from './far-weight';
import { frequenciesOf, type ImaginaryTimeMesh, type Mesh } from './meshes';
import { allocateSamples, requireFiniteSamples, type Samples } from './samples';

/** The poles of a scalar function, or those of each element of a square matrix. */
export type PoleMatrix = Poles | readonly (readonly Poles[])[];

/**
 * The matrix G_ij(z) = Σ_k weights[k] / (z − energies[k]) of poles[i][j], at any complex z that is not a pole.
 *
 * @example
 * const [even, odd] = [new Poles([-1, 1], [0.5, 0.5]), new Poles([-1, 1], [0.5, -0.5])];
 * evaluatePoles([[even, odd], [odd, even]], 0).toArray(); // [[0, 1], [1, 0]]
 */
export function evaluatePoles(poles: PoleMatrix, z: Scalar): Matrix {
  return new Matrix(readPoleMatrix(poles).map((row) => row.map((element) => element.at(z))));
}

export function samplePoles<M extends Mesh>(mesh: M, poles: PoleMatrix): Samples<M> {
  const rows = readPoleMatrix(poles);
  const samples = allocateSamples(mesh, rows.length);
  const points = pointsOf(mesh);
  const firstPlaces = new Map<Poles, number>();
  rows.flat().forEach((sum, element) => {
    const earlier = firstPlaces.get(sum);
    if (earlier !== undefined) return copyElement(samples, earlier, element);
    firstPlaces.set(sum, element);
    requireConverged(sum, mesh);
    const { energies, weights } = sum;
    const parts = widened(doublesOf(weights), isComplexVector(weights));
    if ('kind' in points) native.greensPolesAtTimes(energies, parts, samples, element, points);
    else native.greensPolesAtFrequencies(energies, parts, samples, element, points);
    addStaticPart(samples, element, sum.staticWeight);
    if (mesh.kind === 'matsubara')
      withFarWeight(samples, Math.max(farWeightOf(samples), weightBeyond(mesh, sum)));
  });
  requireFiniteSamples(
    samples,
    mesh.kind === 'real'
      ? 'A pole lies there: give the mesh a broadening.'
      : 'A bosonic function cannot have a pole at energy 0: give greensFunction every copy of a degenerate level.',
  );
  return samples;
}

function copyElement({ dim, data }: Samples, from: number, to: number): void {
  for (let at = 0; at < data.length; at += 2 * dim * dim)
    data.copyWithin(at + 2 * to, at + 2 * from, at + 2 * from + 2);
}

/** −C at every time, which is −βC at the bosonic frequency 0. */
function addStaticPart({ mesh, dim, data }: Samples, element: number, { re, im }: Complex): void {
  if (mesh.kind === 'real' || mesh.statistics !== 'boson') return;
  const [begin, end, factor] =
    mesh.kind === 'imaginaryTime' ? [0, mesh.size, 1] : [-mesh.first, 1 - mesh.first, mesh.beta];
  for (let point = begin; point < end; point++) {
    data[2 * (point * dim * dim + element)] -= factor * re;
    data[2 * (point * dim * dim + element) + 1] -= factor * im;
  }
}

// The error of a Lanczos run falls with |Im z|, so at a temperature the lowest Matsubara frequency decides.
function requireConverged(poles: Poles, mesh: Mesh): void {
  if (mesh.kind === 'real') poles.requireConverged(mesh.points(), mesh.broadening);
  else poles.requireConverged([0], mesh.statistics === 'boson' ? 0 : Math.PI / mesh.beta);
}

function pointsOf(mesh: Mesh): ImaginaryTimeMesh | Float64Array {
  return mesh.kind === 'imaginaryTime' ? mesh : frequenciesOf(mesh);
}

export function readPoleMatrix(poles: PoleMatrix): Poles[][] {
  if (poles instanceof Poles) return [[poles]];
  const refusal = () => invalidArgument('Poles or a square array of them', 'poles', poles);
  if (!Array.isArray(poles) || poles.length === 0) throw refusal();
  return Array.from(poles as readonly Poles[][], (entries, i) => {
    const row = requireArray(entries, `row ${i} of poles`);
    if (row.length === poles.length && row.every((element) => element instanceof Poles)) return row;
    throw refusal();
  });
}
