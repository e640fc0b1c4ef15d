// Fourier transforms and densities. Each estimates its own error, and refuses a mesh that cannot support it.
import type { Matrix } from '../linalg/matrix';
import type { Matrices } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { invalidArgument } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { warnOfFarWeight } from './far-weight';
import { ImaginaryTimeMesh, MatsubaraMesh, type Mesh, requireKind } from './meshes';
import { allocateMatrices, allocateSamples, matrixAt, type MatrixValue, type Samples } from './samples';
import { onMatsubaraMesh, readMoments } from './tail';

const DEFAULT_TOLERANCE = 1e-6;

/** The options of `toMatsubara`. */
export interface FourierOptions {
  /** The largest estimated error to accept, relative to the size of the function. Default: 1e-6. */
  readonly tolerance?: number;
}

/** The options of `density` and `toImaginaryTime`. */
export interface MatsubaraSumOptions extends FourierOptions {
  /** Known moments m₀ = 0, m₁, ... of the tail; the rest are fitted. An electron's function has `[0, 1]`. */
  readonly moments?: readonly MatrixValue[];
}

export function density(samples: Samples, options: MatsubaraSumOptions | undefined): Matrix {
  const { known, tolerance } = readSumOptions(options, samples.dim, 'density');
  const mesh = requireKind(samples.mesh, ['matsubara', 'imaginaryTime'], 'density');
  if (mesh.kind === 'imaginaryTime') {
    if (options?.moments !== undefined || options?.tolerance !== undefined)
      warn('NO_EFFECT', 'On a time mesh the density is −G(β⁻), so moments and tolerance have no effect.');
    return matrixAt(samples, mesh.last).mul(-1);
  }
  const g = { ...samples, mesh };
  const result = allocateMatrices(1, samples.dim);
  checkTail(native.greensDensity(g, known, result.data), tolerance, g);
  return matrixAt(result, 0);
}

export function toImaginaryTime(
  samples: Samples,
  target: ImaginaryTimeMesh | number,
  options: MatsubaraSumOptions | undefined,
): Samples<ImaginaryTimeMesh> {
  const g = onMatsubaraMesh(samples, 'toImaginaryTime');
  const { known, tolerance } = readSumOptions(options, g.dim, 'toImaginaryTime');
  const { beta, statistics } = g.mesh;
  const mesh = typeof target === 'number' ? new ImaginaryTimeMesh(beta, target, { statistics }) : target;
  requirePartners(g.mesh, requireKind(mesh, ['imaginaryTime'], 'The result of toImaginaryTime'));
  const result = allocateSamples(mesh, g.dim);
  checkTail(native.greensToImaginaryTime(g, known, mesh.size, result.data), tolerance, g);
  return result;
}

export function toMatsubara(
  g: Samples,
  target: MatsubaraMesh | number,
  options: FourierOptions | undefined,
): Samples<MatsubaraMesh> {
  const times = requireKind(g.mesh, ['imaginaryTime'], 'toMatsubara');
  const tolerance = readTolerance(readOptions(options, ['tolerance'], 'toMatsubara').tolerance);
  const { beta, statistics } = times;
  const mesh = typeof target === 'number' ? new MatsubaraMesh(beta, target, { statistics }) : target;
  requirePartners(times, requireKind(mesh, ['matsubara'], 'The result of toMatsubara'));
  const result = allocateSamples(mesh, g.dim);
  const error = native.greensToMatsubara(g, mesh, result.data);
  checkError(error, tolerance, times, 'is too coarse for this function', 'Use more times.');
  return result;
}

function readSumOptions(options: MatsubaraSumOptions | undefined, dim: number, owner: string) {
  const { moments = [], tolerance } = readOptions(options, ['moments', 'tolerance'], owner);
  const given = readMoments(moments, dim);
  const known: Matrices = moments.length > 0 ? given : allocateMatrices(1, dim);
  if (matrixAt(known, 0).data.every((x) => x === 0)) return { known, tolerance: readTolerance(tolerance) };
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `${owner} needs a function that vanishes at large frequencies, but moments[0], the constant, is not 0. ` +
      'Subtract it first. The moments of G ~ 1/z are [0, 1].',
  );
}

function readTolerance(tolerance: unknown = DEFAULT_TOLERANCE): number {
  if (typeof tolerance === 'number' && tolerance > 0) return tolerance;
  throw invalidArgument('a positive number', 'tolerance', tolerance);
}

function requirePartners(...[from, to]: (MatsubaraMesh | ImaginaryTimeMesh)[]): void {
  if (from.beta === to.beta && from.statistics === to.statistics) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `Cannot transform from ${from.toString()} to ${to.toString()}. Give both meshes the same beta and statistics.`,
  );
}

function checkTail(error: number, tolerance: number, g: Samples<MatsubaraMesh>): void {
  const { mesh } = g;
  checkError(
    error,
    tolerance,
    mesh,
    `ends at ω = ${Number(mesh.point(mesh.last).toPrecision(4))}, before the function has reached its tail`,
    'Use more frequencies, up to several times its largest energy. If it tends to a constant, as a ' +
      'self-energy does, subtract that first. If you gave moments, check them.',
  );
  warnOfFarWeight(g, tolerance);
}

function checkError(error: number, tolerance: number, mesh: Mesh, fault: string, remedy: string): void {
  if (Number.isFinite(error) && error <= tolerance) return;
  const message = Number.isFinite(error)
    ? `${fault}: the estimated relative error is ${error.toExponential(1)}, and the tolerance ` +
      `${tolerance.toExponential()}. ${remedy} For noisy data, raise tolerance.`
    : `has too few points to estimate the error. Use at least 12.`;
  throw new FockspaceError('NOT_CONVERGED', `${mesh.toString()} ${message}`);
}
