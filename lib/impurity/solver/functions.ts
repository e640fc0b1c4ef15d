// The functions of frequency that a solution holds.
import { inspect } from 'node:util';
import { GreensFunction } from '../../greens/greens-function';
import { type FrequencyMesh, type Mesh, type RealMesh, requireKind, requireMesh } from '../../greens/meshes';
import { evaluatePoles } from '../../greens/poles';
import { allocateMatrices, matrixAt, readValue } from '../../greens/samples';
import { type Complex, requireScalar, type Scalar } from '../../linalg/complex';
import { Matrix } from '../../linalg/matrix';
import type { SharedRunOptions } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import type { Plan } from '../../runtime/job';
import { culpritOf, native } from '../../runtime/native';
import type { Poles } from '../../solvers/poles';

/** Gives poles that have converged where they are needed. */
export interface PoleSource {
  /** Those that were computed first. */
  readonly poles: Poles[][];
  polesAt(z: Complex): Poles[][];
  polesOn(mesh: Mesh): Poles[][];
  /** Does the work of a later `polesOn` as a job. */
  prepare?(mesh: RealMesh, run: SharedRunOptions): Plan<void>;
}

export function exactPoles(poles: Poles[][]): PoleSource {
  return { poles, polesAt: () => poles, polesOn: () => poles };
}

/**
 * A matrix Σ_k w_k / (z − E_k) of an impurity solution: G, G0, Δ or a susceptibility. Where its poles have not
 * converged, `at` and `on` first compute better ones, on the calling thread.
 *
 * @example
 * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
 * const { g } = await solver.solve({ beta: 50 });
 * g.at({ re: 0.3, im: 0.1 }).get(0, 0);
 * g.on(new RealMesh(-3, 3, 601, 0.05)).spectralFunction();
 */
export class ImpurityFunction {
  readonly #source: PoleSource;
  readonly #beta: number;

  /** @internal */
  constructor(source: PoleSource, beta: number) {
    this.#source = source;
    this.#beta = beta;
  }

  /** The number of rows and of columns. */
  get dim(): number {
    return this.#source.poles.length;
  }

  /** Of each element. They hold at the Matsubara frequencies, and down to the `broadening` of the solve. */
  get poles(): Poles[][] {
    return this.#source.poles.map((row) => [...row]);
  }

  /** The matrix at any z that is not a pole. At z = 0 a susceptibility includes its static part. */
  at(z: Scalar): Matrix {
    const point = requireScalar(z, 'z');
    const poles = this.#source.polesAt(point);
    const value = evaluatePoles(poles, point);
    if (point.re !== 0 || point.im !== 0) return value;
    return value.sub(
      new Matrix(poles.map((row) => row.map(({ staticWeight }) => staticWeight))).mul(this.#beta),
    );
  }

  /** The function on Matsubara frequencies, real frequencies or imaginary times. */
  on<M extends Mesh>(mesh: M): GreensFunction<M> {
    return GreensFunction.fromPoles(mesh, this.#source.polesOn(requireMesh(mesh)));
  }

  /** @internal Does the work of a later `on(mesh)` as a job. */
  *prepare(mesh: RealMesh, run: SharedRunOptions): Plan<void> {
    if (this.#source.prepare) yield* this.#source.prepare(mesh, run);
  }

  /** @internal */
  [inspect.custom](): string {
    return `ImpurityFunction(${this.dim} × ${this.dim})`;
  }
}

/**
 * Σ(z) = G0(z)⁻¹ − G(z)⁻¹, with G0⁻¹ = z − h − Δ(z) and h the impurity's one-body matrix.
 *
 * @example
 * const solver = ImpuritySolver.fromParameters({ interaction: { U: 2 }, bath: defaultBath(3) });
 * const { sigma } = await solver.solve({ beta: 50 });
 * sigma.on(new MatsubaraMesh(50, 1024)).get(0);
 */
export class SelfEnergy {
  readonly #g: ImpurityFunction;
  readonly #delta: ImpurityFunction;
  readonly #local: Matrix;

  /** @internal */
  constructor(g: ImpurityFunction, delta: ImpurityFunction, local: Matrix) {
    this.#g = g;
    this.#delta = delta;
    this.#local = local;
  }

  /** The number of rows and of columns. */
  get dim(): number {
    return this.#g.dim;
  }

  /** The matrix at any z that is not a pole of Σ, G or Δ. */
  at(z: Scalar): Matrix {
    const inverse = inverseOf(this.#g.at(z));
    return Matrix.identity(this.dim).mul(z).sub(this.#local).sub(this.#delta.at(z)).sub(inverse);
  }

  /** The function on Matsubara or real frequencies. */
  on<M extends FrequencyMesh>(mesh: M): GreensFunction<M> {
    requireKind(mesh, ['matsubara', 'real'], 'The self-energy');
    const inverse = this.#g.on(mesh).inverse();
    return GreensFunction.frequency(mesh, this.dim).sub(this.#local).sub(this.#delta.on(mesh)).sub(inverse);
  }

  /** @internal */
  [inspect.custom](): string {
    return `SelfEnergy(${this.dim} × ${this.dim})`;
  }
}

function inverseOf(g: Matrix): Matrix {
  const inverse = allocateMatrices(1, g.rows);
  try {
    native.greensInvert(readValue(g, 'G'), inverse.data);
  } catch (error) {
    if (culpritOf(error) === undefined) throw error;
    throw new FockspaceError('SINGULAR_MATRIX', 'G is singular at this z. Give z an imaginary part.');
  }
  return matrixAt(inverse, 0);
}
