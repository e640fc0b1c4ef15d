// Between callers' numbers and matrices, and the flat storage of a Green's function.
import { isScalar, requireScalar, type Scalar } from '../linalg/complex';
import { allocateDoubles, narrowed, widened } from '../linalg/doubles';
import { Matrix, type MatrixRows, requireMatrix, requireSquare } from '../linalg/matrix';
import { doublesOf, isComplexVector, requireVector, type Vector } from '../linalg/vector';
import type { Matrices } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { invalidArgument, requireArray, requireInteger } from '../runtime/validate';
import { describePoint, type MatsubaraMesh, type Mesh } from './meshes';

/** One complex dim × dim matrix for each point of a mesh, each row after row. */
export interface Samples<M extends Mesh = Mesh> extends Matrices {
  readonly mesh: M;
}

/** A square matrix, or a number, which stands for that multiple of the unit matrix. */
export type MatrixValue = Scalar | Matrix | MatrixRows;

export function allocateMatrices(count: number, dim: number): Matrices {
  return { dim, data: allocateDoubles(2 * count * dim * dim, "The Green's function") };
}

export function allocateSamples<M extends Mesh>(mesh: M, dim: number): Samples<M> {
  return { mesh, ...allocateMatrices(mesh.size, dim) };
}

/** A copy of one of the matrices. */
export function matrixAt({ dim, data }: Matrices, position: number): Matrix {
  const length = 2 * dim * dim;
  const { doubles, isComplex } = narrowed(data.slice(position * length, (position + 1) * length));
  return Matrix.wrap(dim, dim, doubles, isComplex);
}

export function requireFiniteSamples(samples: Samples, remedy: string): void {
  const position = native.greensFirstNonFinite(samples.data);
  if (position < 0) return;
  const point = describePoint(samples.mesh, Math.floor(position / (2 * samples.dim ** 2)));
  throw new FockspaceError('NOT_FINITE', `The Green's function is not finite at ${point}. ${remedy}`);
}

export function requireSameDim(dim: number, other: number, name: string): void {
  if (dim === other) return;
  const message = `Expected ${dim} × ${dim} elements in ${name} but received ${other} × ${other}.`;
  throw new FockspaceError('INVALID_ARGUMENT', message);
}

/** One matrix. A number alone is 1 × 1, unless `dim` says otherwise. */
export function readValue(value: unknown, name: string, dim?: number): Matrices {
  if (isScalar(value)) {
    const { re, im } = requireScalar(value, name);
    const multiple = allocateMatrices(1, dim ?? 1);
    for (let i = 0; i < multiple.dim; i++) multiple.data.set([re, im], 2 * i * (multiple.dim + 1));
    return multiple;
  }
  if (!(value instanceof Matrix) && !Array.isArray(value))
    throw invalidArgument('a number or a matrix', name, value);
  const matrix = requireMatrix(value, name);
  requireSquare(matrix, name);
  requireSameDim(dim ?? Math.max(matrix.rows, 1), matrix.rows, name);
  const data = widened(matrix.data, matrix.isComplex);
  if (native.greensFirstNonFinite(data) < 0) return { dim: matrix.rows, data };
  throw new FockspaceError('NOT_FINITE', `Expected finite numbers in ${name}.`);
}

/** The matrices valueAt(0), ..., valueAt(count − 1). Without `dim`, the first sets the size. */
export function collectValues(
  count: number,
  valueAt: (k: number) => unknown,
  nameOf: (k: number) => string,
  dim?: number,
): Matrices {
  let all = dim === undefined ? undefined : allocateMatrices(count, dim);
  for (let k = 0; k < count; k++) {
    const value = readValue(valueAt(k), nameOf(k), all?.dim);
    all ??= allocateMatrices(count, value.dim);
    all.data.set(value.data, k * value.data.length);
  }
  return all ?? allocateMatrices(0, 1);
}

/** A copy of `count` matrices, given as a list or as one flat vector. */
export function readValues(values: Vector | readonly MatrixValue[], count: number): Matrices {
  if (Array.isArray(values)) {
    if (values.length !== count)
      throw invalidArgument(`${count} entries, one for each point,`, 'values', values);
    return collectValues(
      count,
      (k) => values[k],
      (k) => `values[${k}]`,
    );
  }
  const vector = requireVector(values, 'values');
  const dim = Math.sqrt(vector.length / count);
  if (!Number.isInteger(dim) || dim < 1) {
    throw invalidArgument(`${count} × dim² numbers, a matrix for each point,`, 'values', vector.length);
  }
  const copy = allocateMatrices(count, dim);
  copy.data.set(widened(doublesOf(vector), isComplexVector(vector)));
  return copy;
}

/** The whole mesh from its upper half, by G(−iω) = G(iω)†. */
export function mirrored(mesh: MatsubaraMesh, upper: Matrices): Matrices {
  const whole = allocateMatrices(mesh.size, upper.dim);
  const adjoints = allocateMatrices(mesh.count, upper.dim).data;
  native.greensTranspose(upper, true, adjoints);
  const length = 2 * upper.dim ** 2;
  for (let n = 0; n < mesh.count; n++) {
    const target = (mesh.count - 1 - n) * length;
    for (let k = 0; k < length; k++) whole.data[target + k] = adjoints[n * length + k];
  }
  whole.data.set(upper.data, -mesh.first * length);
  return whole;
}

export function readOrbitals(orbitals: readonly number[], name: string, dim: number): Uint32Array {
  const list = requireArray(orbitals, name);
  if (list.length === 0) throw invalidArgument('at least one index', name, orbitals);
  return Uint32Array.from(list, (index, k) => requireInteger(index, `${name}[${k}]`, 0, dim - 1));
}
