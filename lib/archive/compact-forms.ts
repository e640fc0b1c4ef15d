// TRIQS's functions on Legendre and DLR meshes. An archive gives them as plain groups, so that they are written back
// as they were.
import {
  BlockGreensFunction,
  type GreensFunction,
  type ImaginaryTimeMesh,
  type MatsubaraMesh,
  type Statistics,
} from '../greens';
import { type BasisAt, dlrBasis, expanded, legendreBasis, type ThermalMesh } from '../greens/expansions';
import { requireKind } from '../greens/meshes';
import { allocateMatrices } from '../greens/samples';
import { lengthOf } from '../greens/stacks';
import { NdArray } from '../io/nd-array';
import { allocateDoubles, widened } from '../linalg/doubles';
import type { Matrices } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { invalidArgument, requireArray, requireChoice, requirePositive } from '../runtime/validate';
import type { ArchiveGroup, ArchiveValue } from './values';

const FORMS = ['MeshLegendre', 'MeshDLR', 'MeshDLRImTime', 'MeshDLRImFreq'] as const;

/**
 * Puts a function that TRIQS has stored on a Legendre or DLR mesh, as `readArchive` returns it, on one of our meshes
 * with the same β and statistics. A `BlockGf` gives a `BlockGreensFunction`.
 *
 * @example
 * const mesh = { $format: 'MeshLegendre', beta: Math.PI, statistic: 'F', max_n: 1 };
 * const stored = { $format: 'Gf', mesh, data: new NdArray([1], { data: Float64Array.of(-Math.PI / 2) }) };
 * fromCompactForm(stored, new MatsubaraMesh(Math.PI, 100));
 */
export function fromCompactForm<M extends MatsubaraMesh | ImaginaryTimeMesh>(
  stored: ArchiveValue,
  mesh: M,
): GreensFunction<M> | BlockGreensFunction<M> {
  requireKind(mesh, ['matsubara', 'imaginaryTime'], 'The result of fromCompactForm');
  const group = requireGroup(stored, 'stored');
  if (group.$format !== 'BlockGf') return sampled(group, mesh);
  const names = requireArray(group.block_names as string[], 'block_names');
  return new BlockGreensFunction(
    new Map(names.map((name) => [name, sampled(requireGroup(group[name], 'a block'), mesh)])),
  );
}

function requireGroup(value: unknown, name: string): ArchiveGroup {
  if (typeof value === 'object' && value !== null && '$format' in value) return value as ArchiveGroup;
  throw invalidArgument('a group of a Legendre or DLR function from readArchive', name, value);
}

function requireReal(value: unknown, name: string): Float64Array {
  if (value instanceof NdArray && value.type !== 'complex') return value.data;
  throw invalidArgument('an array of real numbers', name, value);
}

function sampled<M extends ThermalMesh>(group: ArchiveGroup, mesh: M): GreensFunction<M> {
  const stored = requireGroup(group.mesh, 'the stored mesh');
  const form = requireChoice(stored.$format, 'the stored mesh', FORMS);
  requireSameDomain(stored, mesh);
  const values = matricesOf(group.data);
  if (form === 'MeshLegendre') return expanded(mesh, values, legendreBasis(mesh, lengthOf(values)));

  const { beta, statistics } = mesh;
  const energies = requireReal(stored.dlr_freq, 'dlr_freq').map((scaled) => scaled / beta);
  const fittedAt = (kind: ThermalMesh['kind'], points: Float64Array) =>
    coefficientsOf(values, points, dlrBasis({ kind, beta, statistics }, energies), energies.length);
  let coefficients = values;
  if (form === 'MeshDLRImTime') {
    // In units of β. Negative times count back from β.
    const times = requireReal(requireGroup(stored.dlr_it, 'dlr_it').it, 'dlr_it/it');
    coefficients = fittedAt(
      'imaginaryTime',
      times.map((t) => beta * (t < 0 ? 1 + t : t)),
    );
  } else if (form === 'MeshDLRImFreq') {
    const indices = requireReal(requireGroup(stored.dlr_if, 'dlr_if').if, 'dlr_if/if');
    const offset = statistics === 'boson' ? 0 : 1;
    coefficients = fittedAt(
      'matsubara',
      indices.map((n) => ((2 * n + offset) * Math.PI) / beta),
    );
  }
  requireLength(coefficients, energies.length);
  return expanded(mesh, coefficients, dlrBasis(mesh, energies));
}

function requireSameDomain(stored: ArchiveGroup, mesh: ThermalMesh): void {
  const domain = (stored.domain ?? stored) as ArchiveGroup;
  const beta = requirePositive(domain.beta, 'the stored beta');
  const statistics: Statistics =
    requireChoice(domain.statistic, 'the stored statistic', ['F', 'B']) === 'B' ? 'boson' : 'fermion';
  if (Math.abs(beta - mesh.beta) <= 1e-14 * beta && statistics === mesh.statistics) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The stored function is for ${statistics}s at beta = ${beta}, which does not fit ${mesh.toString()}. Give the mesh the same.`,
  );
}

function matricesOf(data: unknown): Matrices {
  if (data instanceof NdArray) {
    const [length, rows = 1, cols = 1] = data.shape;
    if ([1, 3].includes(data.shape.length) && length > 0 && rows > 0 && rows === cols)
      return { dim: rows, data: widened(data.data, data.type === 'complex') };
  }
  throw invalidArgument('a list of numbers or of square matrices', 'the stored data', data);
}

function requireLength(values: Matrices, length: number): void {
  if (lengthOf(values) !== length)
    throw invalidArgument(`${length} points, as in its mesh,`, 'the stored data', lengthOf(values));
}

/** Least squares, with real and imaginary parts as rows of their own. The matrix is nearly singular, but QR is stable. */
function coefficientsOf(values: Matrices, points: Float64Array, basisAt: BasisAt, count: number): Matrices {
  requireLength(values, points.length);
  if (count === 0 || count > points.length)
    throw invalidArgument('at most one for each point', 'dlr_freq', count);
  const [rows, width] = [2 * points.length, values.dim ** 2];
  const basis = allocateDoubles(rows * 2 * count, 'The DLR basis');
  const sides = allocateDoubles(rows * width, 'The DLR coefficients');
  points.forEach((point, k) => {
    basisAt(point).forEach(({ re, im }, l) => {
      basis.set([re, im], 2 * l * rows + 2 * k);
      basis.set([-im, re], (2 * l + 1) * rows + 2 * k);
    });
    for (let e = 0; e < width; e++)
      sides.set(values.data.subarray(2 * (k * width + e), 2 * (k * width + e + 1)), e * rows + 2 * k);
  });
  if (!native.solveLeastSquares(rows, basis, sides))
    throw new FockspaceError(
      'SINGULAR_MATRIX',
      'The points of the stored DLR mesh do not fix its coefficients.',
    );
  const coefficients = allocateMatrices(count, values.dim);
  for (let l = 0; l < count; l++) {
    for (let e = 0; e < width; e++)
      coefficients.data.set(sides.subarray(e * rows + 2 * l, e * rows + 2 * l + 2), 2 * (l * width + e));
  }
  return coefficients;
}
