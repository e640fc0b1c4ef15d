import { inspect } from 'node:util';
import { type Complex, isScalar, requireScalar, type Scalar } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { realParts, widened } from '../linalg/doubles';
import { type Matrix, type MatrixRows, requireMatrix } from '../linalg/matrix';
import type { Vector } from '../linalg/vector';
import type { Matrices } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { culpritOf, native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import {
  invalidArgument,
  requireArray,
  requireBoolean,
  requireFunction,
  requireInteger,
} from '../runtime/validate';
import { farWeightOf, withFarWeight } from './far-weight';
import {
  density,
  type FourierOptions,
  type MatsubaraSumOptions,
  toImaginaryTime,
  toMatsubara,
} from './fourier';
import {
  describePoint,
  frequenciesOf,
  type FrequencyMesh,
  type ImaginaryTimeMesh,
  type MatsubaraMesh,
  type Mesh,
  requireKind,
  requireMesh,
  requireSameMesh,
} from './meshes';
import { type PoleMatrix, samplePoles } from './poles';
import {
  allocateSamples,
  collectValues,
  matrixAt,
  type MatrixValue,
  mirrored,
  readOrbitals,
  readValue,
  readValues,
  requireFiniteSamples,
  requireSameDim,
  type Samples,
} from './samples';
import { fitTail, type GivenTail, replaceByTail, type TailFit, type TailFitOptions } from './tail';

/** A function on the same mesh, or a constant. */
export type GreensOperand<M extends Mesh = Mesh> = GreensFunction<M> | MatrixValue;

/** The options of `new GreensFunction`. */
export interface GreensValuesOptions {
  /** On a Matsubara mesh: the values are those for n ≥ 0, and G(−iω) = G(iω)† gives the rest. Default: false. */
  readonly mirror?: boolean;
}

const ONE = { re: 1, im: 0 };

/**
 * A complex dim × dim matrix at each point of a mesh. Operations act point by point, and return new functions.
 *
 * @example
 * const mesh = new MatsubaraMesh(10, 1024);
 * const g = GreensFunction.frequency(mesh).sub(0.3).inverse(); // a single level
 * g.density().get(0, 0).re; // 1 / (e³ + 1) = 0.047426
 */
export class GreensFunction<M extends Mesh = Mesh> {
  readonly mesh: M;
  /** The number of rows and of columns. */
  readonly dim: number;
  /** @internal Never changed. */
  readonly data: Float64Array;

  /**
   * From a number or a matrix for each point, in ascending order, or from one vector as `values()` returns it.
   *
   * @example
   * new GreensFunction(new ImaginaryTimeMesh(10, 3), [-0.5, -0.1, -0.5]);
   */
  constructor(mesh: M, values: Vector | readonly MatrixValue[], options?: GreensValuesOptions) {
    const { mirror = false } = readOptions(options, ['mirror'], 'GreensFunction');
    this.mesh = requireMesh(mesh);
    const half = requireBoolean(mirror, 'mirror') && requireKind(mesh, ['matsubara'], 'mirror');
    ({ dim: this.dim, data: this.data } = half
      ? mirrored(half, readValues(values, half.count))
      : readValues(values, mesh.size));
    requireFiniteSamples(this, 'Correct the values.');
    Object.freeze(this);
  }

  /**
   * G(z) = Σ_k w_k / (z − E_k), or on imaginary time G(τ) = −Σ_k w_k e^(−τE_k) / (1 ± e^(−βE_k)), with the
   * minus for bosons.
   *
   * @example
   * GreensFunction.fromPoles(new RealMesh(-3, 3, 601, 0.05), new Poles([-1, 1], [0.5, 0.5]));
   */
  static fromPoles<M extends Mesh>(mesh: M, poles: PoleMatrix): GreensFunction<M> {
    return GreensFunction.wrap(samplePoles(requireMesh(mesh), poles));
  }

  /**
   * From a function of the complex frequency z, or of the number τ, and of the index of the point.
   *
   * @example
   * GreensFunction.fromFunction(new ImaginaryTimeMesh(10, 101), (tau) => -Math.exp(-tau) / (1 + Math.exp(-10)));
   */
  static fromFunction<M extends Mesh>(
    mesh: M,
    value: (point: M extends ImaginaryTimeMesh ? number : Complex, index: number) => MatrixValue,
  ): GreensFunction<M> {
    const { first, size } = requireMesh(mesh);
    const call = requireFunction(value, 'value') as (point: Scalar, index: number) => unknown;
    const valueAt = (index: number) =>
      call(mesh.kind === 'imaginaryTime' ? mesh.point(index) : mesh.frequency(index), index);
    const values = collectValues(
      size,
      (k) => valueAt(first + k),
      (k) => `the value at index ${first + k}`,
    );
    return GreensFunction.wrap({ mesh, ...values });
  }

  /**
   * The same matrix at each point. A number gives a 1 × 1 function.
   *
   * @example
   * GreensFunction.constant(new MatsubaraMesh(10, 100), [[0, 1], [1, 0]]);
   */
  static constant<M extends Mesh>(mesh: M, value: MatrixValue): GreensFunction<M> {
    const matrix = readValue(value, 'value');
    const samples = allocateSamples(requireMesh(mesh), matrix.dim);
    native.greensAdd(samples, ONE, matrix, samples.data);
    return GreensFunction.wrap(samples);
  }

  /**
   * z times the dim × dim unit matrix.
   *
   * @example
   * GreensFunction.frequency(new MatsubaraMesh(10, 100), 2).sub([[0, 1], [1, 0]]).inverse(); // the inverse of z − H
   */
  static frequency<M extends FrequencyMesh>(mesh: M, dim = 1): GreensFunction<M> {
    requireKind(mesh, ['matsubara', 'real'], 'frequency');
    const samples = allocateSamples(mesh, requireInteger(dim, 'dim', 1));
    const z = { dim: 1, data: frequenciesOf(mesh) };
    for (let i = 0; i < dim; i++) native.greensPlace(z, indices(1), indices(1), i, i, samples);
    return GreensFunction.wrap(samples);
  }

  /**
   * One function from a square array of functions of equal size, such as the four blocks of a Nambu matrix.
   *
   * @example
   * const z = GreensFunction.frequency(new MatsubaraMesh(10, 100));
   * GreensFunction.fromBlocks([[z, 0.2], [0.2, z]]).dim; // 2
   */
  static fromBlocks<M extends Mesh>(blocks: readonly (readonly GreensOperand<M>[])[]): GreensFunction<M> {
    const rows = requireArray(blocks, 'blocks').map((row, i) => requireArray(row, `row ${i} of blocks`));
    const model = rows.flat().find((block) => block instanceof GreensFunction);
    if (!model || rows.some((row) => row.length !== rows.length)) {
      throw invalidArgument('a square array with at least one GreensFunction', 'blocks', blocks);
    }
    const { mesh, dim } = model;
    const [whole, zero] = [allocateSamples(mesh, rows.length * dim), model.mul(0)];
    rows.forEach((row, i) =>
      row.forEach((block, j) => {
        const values = zero.plusMultiple(ONE, block, `blocks[${i}][${j}]`);
        native.greensPlace(values, indices(dim), indices(dim), i * dim, j * dim, whole);
        withFarWeight(whole, Math.max(farWeightOf(whole), farWeightOf(values)));
      }),
    );
    return GreensFunction.wrap(whole);
  }

  /** @internal No copy. */
  static wrap<M extends Mesh>({ mesh, dim, data }: Samples<M>): GreensFunction<M> {
    requireFiniteSamples({ mesh, dim, data }, 'The result overflows: rescale it.');
    const g = Object.assign(Object.create(GreensFunction.prototype) as GreensFunction<M>, {
      mesh,
      dim,
      data,
    });
    Object.freeze(g);
    return g;
  }

  /** The matrix at an index of the mesh. On a Matsubara mesh, `get(0)` is G(iω₀) and n may be negative. */
  get(index: number): Matrix {
    return matrixAt(this, this.mesh.positionOf(index));
  }

  /** A copy of all values: point after point as in `mesh.points()`, and each matrix row after row. */
  values(): ComplexArray {
    return ComplexArray.wrap(this.data.slice());
  }

  /** G_ij at each of `mesh.points()`. */
  element(i: number, j: number): ComplexArray {
    requireInteger(i, 'the row', 0, this.dim - 1);
    requireInteger(j, 'the column', 0, this.dim - 1);
    return ComplexArray.wrap(this.submatrix([i], [j]).data);
  }

  /** The function G[rows[i]][cols[j]], with as many columns as rows. */
  submatrix(rows: readonly number[], cols: readonly number[] = rows): GreensFunction<M> {
    const [down, across] = [readOrbitals(rows, 'rows', this.dim), readOrbitals(cols, 'cols', this.dim)];
    if (down.length !== across.length)
      throw invalidArgument(`${down.length} indices, as in rows,`, 'cols', cols);
    const dim = down.length;
    return this.linear(1, (data) => native.greensPlace(this, down, across, 0, 0, { dim, data }), dim);
  }

  /** G + other. A number is added to the diagonal. */
  add(other: GreensOperand<M>): GreensFunction<M> {
    return this.plusMultiple(ONE, other, 'the summand');
  }

  /** G − other. A number is subtracted from the diagonal. */
  sub(other: GreensOperand<M>): GreensFunction<M> {
    return this.plusMultiple({ re: -1, im: 0 }, other, 'the subtrahend');
  }

  /** The matrix product G·other. */
  mul(other: GreensOperand<M>): GreensFunction<M> {
    if (isScalar(other)) {
      const factor = requireScalar(other, 'the factor');
      return this.linear(Math.hypot(factor.re, factor.im), (data) =>
        native.greensAdd({ dim: this.dim, data }, factor, this, data),
      );
    }
    const factor = this.operand(other, 'the factor');
    const gain = other instanceof GreensFunction ? 0 : largestPart(factor.data);
    return this.linear(gain, (out) => native.greensMultiply(this, factor, out));
  }

  /** −G */
  neg(): GreensFunction<M> {
    return this.mul(-1);
  }

  /** G(z)⁻¹. It is an error, which names the point, if a matrix is singular to within rounding. */
  inverse(): GreensFunction<M> {
    requireKind(this.mesh, ['matsubara', 'real'], 'inverse');
    try {
      return this.derive((out) => native.greensInvert(this, out));
    } catch (error) {
      const position = culpritOf(error);
      if (position === undefined) throw error;
      const remedy = this.mesh.kind === 'real' ? 'Give the mesh a larger broadening, or leave' : 'Leave';
      throw new FockspaceError(
        'SINGULAR_MATRIX',
        `Cannot invert the Green's function: it is singular at ${describePoint(this.mesh, position)}. ` +
          `${remedy} out, with submatrix, any orbital in which it vanishes.`,
      );
    }
  }

  /** Gᵀ at each point. */
  transpose(): GreensFunction<M> {
    return this.linear(1, (out) => native.greensTranspose(this, false, out));
  }

  /** G† at each point. */
  adjoint(): GreensFunction<M> {
    return this.linear(1, (out) => native.greensTranspose(this, true, out));
  }

  /** P·G·P†: a change of basis, or with a rectangular P a projection or an embedding. */
  transform(matrix: Matrix | MatrixRows): GreensFunction<M> {
    const { rows, cols, data, isComplex } = requireMatrix(matrix, 'the transformation');
    if (cols !== this.dim || rows === 0) {
      throw invalidArgument(`a matrix of ${this.dim} columns`, 'the transformation', `${rows} × ${cols}`);
    }
    return this.linear(
      largestPart(data) ** 2,
      (out) => native.greensTransform(this, widened(data, isComplex), rows, out),
      rows,
    );
  }

  /** Σᵢ G_ii, as a 1 × 1 function. */
  trace(): GreensFunction<M> {
    let total = this.submatrix([0]);
    for (let i = 1; i < this.dim; i++) total = total.add(this.submatrix([i]));
    return total;
  }

  /** The largest |G_ij − other_ij| on the mesh. */
  distance(other: GreensOperand<M>): number {
    return native.greensDistance(this, this.operand(other, 'the other function'));
  }

  /** A(ω) = −Im tr G(ω + iη) / π at each point of a real mesh. */
  spectralFunction(): Float64Array {
    requireKind(this.mesh, ['real'], 'spectralFunction');
    return realParts(this.trace().mul({ re: 0, im: 1 / Math.PI }).data);
  }

  /**
   * n_ij = ⟨c†_j c_i⟩ = −G_ij(τ = β⁻). On a Matsubara mesh the sum includes the tail beyond the mesh, and it is
   * an error if the mesh is too short for that.
   *
   * @example
   * GreensFunction.frequency(new MatsubaraMesh(10, 100)).inverse().density(); // [[0.5]]
   */
  density(options?: MatsubaraSumOptions): Matrix {
    return density(this, options);
  }

  /**
   * G(τ) = (1/β) Σ_n e^(−iω_n τ) G(iω_n), tail included, on a mesh or at that many times.
   *
   * @example
   * GreensFunction.frequency(new MatsubaraMesh(10, 100)).inverse().toImaginaryTime(11).get(3); // [[-0.5]]
   */
  toImaginaryTime(
    mesh: ImaginaryTimeMesh | number,
    options?: MatsubaraSumOptions,
  ): GreensFunction<ImaginaryTimeMesh> {
    return GreensFunction.wrap(toImaginaryTime(this, mesh, options));
  }

  /**
   * G(iω_n) = ∫₀^β e^(iω_n τ) G(τ) dτ, on a mesh or for that many n ≥ 0. It is an error if the times are too
   * far apart for the function.
   *
   * @example
   * GreensFunction.constant(new ImaginaryTimeMesh(Math.PI, 101), -0.5).toMatsubara(10).get(0); // [[{ re: 0, im: -1 }]]
   */
  toMatsubara(mesh: MatsubaraMesh | number, options?: FourierOptions): GreensFunction<MatsubaraMesh> {
    return GreensFunction.wrap(toMatsubara(this, mesh, options));
  }

  /**
   * The least-squares fit of Σ_p m_p / (iω)^p. The moments are Hermitian if G(−iω) = G(iω)†.
   *
   * @example
   * GreensFunction.frequency(new MatsubaraMesh(10, 100)).sub(0.3).inverse().fitTail().moments.slice(0, 3); // [[[0]], [[1]], [[0.3]]]
   */
  fitTail(options?: TailFitOptions): TailFit {
    return fitTail(this, options);
  }

  /**
   * The function with Σ_p moments[p] / (iω)^p in place of its values at ±ω_n, n ≥ from.
   *
   * @example
   * const g = GreensFunction.frequency(new MatsubaraMesh(10, 100)).sub(0.3).inverse();
   * g.withTail(g.fitTail({ from: 30, to: 60, order: 4 }));
   */
  withTail(tail: GivenTail): GreensFunction<M> {
    return this.derive((out) => replaceByTail(this, tail, out));
  }

  /** @internal */
  [inspect.custom](): string {
    return `GreensFunction(${this.dim} × ${this.dim} on ${this.mesh.toString()})`;
  }

  private plusMultiple(factor: Complex, other: GreensOperand<M>, name: string): GreensFunction<M> {
    const summand = this.operand(other, name);
    const sum = this.derive((out) => native.greensAdd(this, factor, summand, out));
    return withFarWeight(sum, farWeightOf(this) + farWeightOf(summand));
  }

  private operand(other: GreensOperand<M>, name: string): Matrices {
    if (!(other instanceof GreensFunction)) return readValue(other, name, this.dim);
    requireSameMesh(this.mesh, other.mesh);
    requireSameDim(this.dim, other.dim, name);
    return other;
  }

  /** A function on the same mesh, whose values start as zeros. */
  private derive(fill: (out: Float64Array) => void, dim = this.dim): GreensFunction<M> {
    const samples = allocateSamples(this.mesh, dim);
    fill(samples.data);
    return GreensFunction.wrap(samples);
  }

  /** `derive` for an operation that multiplies the weights of poles by about `gain`. */
  private linear(gain: number, fill: (out: Float64Array) => void, dim = this.dim): GreensFunction<M> {
    return withFarWeight(this.derive(fill, dim), gain * farWeightOf(this));
  }
}

function largestPart(parts: Float64Array): number {
  return parts.reduce((largest, part) => Math.max(largest, Math.abs(part)), 0);
}

function indices(length: number): Uint32Array {
  return Uint32Array.from({ length }, (_, k) => k);
}
