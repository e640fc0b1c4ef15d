import { inspect, types } from 'node:util';
import { type Complex, requireScalar, type Scalar, times } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { allocateDoubles, joined, narrowed, previewOf, widened, widthOf } from '../linalg/doubles';
import { type Numbers, requireNumbers } from '../linalg/numbers';
import { doublesOf, isComplexVector, requireVector, type Vector, vectorFrom } from '../linalg/vector';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireChoice, requireInteger, requirePositive } from '../runtime/validate';
import { type Truncation, truncationErrors, truncationOfMultiple, truncationOfSum } from './truncation';

const LINE_SHAPES = {
  lorentzian: (x: number) => 1 / (Math.PI * (1 + x * x)),
  gaussian: (x: number) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI),
};

export interface SpectralFunctionOptions {
  /** Default: `'lorentzian'`, of half width `broadening`. A Gaussian has it as its standard deviation. */
  readonly shape?: 'lorentzian' | 'gaussian';
}

/**
 * The function G(z) = Σ_k weights[k] / (z − energies[k]). Poles from a Lanczos run know where they have
 * converged, and refuse to give a value elsewhere.
 *
 * @example
 * const g = new Poles([-1, 1], [0.5, 0.5]);
 * g.at({ re: 0, im: 1 }); // { re: 0, im: -0.5 }
 */
export class Poles {
  readonly energies: Float64Array;
  /** Complex only if some imaginary part is not 0, as in an off-diagonal function. */
  readonly weights: Vector;
  #truncation: Truncation;
  #staticWeight: Complex = { re: 0, im: 0 };

  /** Copies both lists, and keeps their order. */
  constructor(energies: Numbers, weights: Vector | readonly Scalar[]) {
    this.energies = requireNumbers(energies, 'energies');
    this.weights = readWeights(weights, this.energies.length);
    const scale = doublesOf(this.weights).reduce((sum, part) => sum + Math.abs(part), 0);
    this.#truncation = { shares: [], scale, limit: 0 };
  }

  /** @internal */
  static truncated(
    energies: Float64Array,
    weights: Vector,
    truncation: Truncation,
    staticWeight: Complex,
  ): Poles {
    const poles = new Poles(energies, weights);
    poles.#truncation = truncation;
    poles.#staticWeight = staticWeight;
    return poles;
  }

  /**
   * Of a bosonic `greensFunction`: C = Σ P_m ⟨m|A|n⟩⟨n|B|m⟩ over states of equal energy, whose poles cancel. It
   * is no part of G(z), but adds −βC at the Matsubara frequency 0. Otherwise it is 0.
   */
  get staticWeight(): Complex {
    return { ...this.#staticWeight };
  }

  /** @internal */
  get truncation(): Truncation {
    return this.#truncation;
  }

  /** The number of poles. */
  get size(): number {
    return this.energies.length;
  }

  /** G(z). It is an error if z is a pole, or if the poles have not converged there. */
  at(z: Scalar): Complex {
    const { re: x, im: y } = requireScalar(z, 'z');
    this.requireConverged([x], y);
    const [weights, isComplex] = [doublesOf(this.weights), isComplexVector(this.weights)];
    let [re, im] = [0, 0];
    for (let k = 0; k < this.energies.length; k++) {
      const a = isComplex ? weights[2 * k] : weights[k];
      const b = isComplex ? weights[2 * k + 1] : 0;
      if (a === 0 && b === 0) continue;
      const distance = x - this.energies[k];
      const inverse = 1 / (distance * distance + y * y);
      re += (a * distance + b * y) * inverse;
      im += (b * distance - a * y) * inverse;
    }
    if (Number.isFinite(re + im)) return { re, im };
    throw new FockspaceError('NOT_FINITE', `z = ${x} is a pole. Give it an imaginary part.`);
  }

  /**
   * A bound on the error that stopping Lanczos leaves at z, or 0 if the poles are exact. For ⟨a|(z − H)⁻¹|b⟩ it
   * is relative to ‖a‖ ‖b‖ / d, with d the distance from z to the spectrum.
   */
  errorAt(z: Scalar): number {
    const { re, im } = requireScalar(z, 'z');
    return truncationErrors(this.#truncation, [re], im)[0];
  }

  /** @internal Throws NOT_CONVERGED unless the value at x + iy can be trusted for each x. */
  requireConverged(xs: ArrayLike<number>, y: number): void {
    const errors = truncationErrors(this.#truncation, xs, y);
    const failure = errors.findIndex((error) => !(error <= this.#truncation.limit));
    if (failure < 0) return;
    const [x, error] = [xs[failure], errors[failure]];
    const remedy = y === 0 ? 'with this point among the frequencies' : `with broadening: ${Math.abs(y)}`;
    throw new FockspaceError(
      'NOT_CONVERGED',
      `The poles have not converged at z = ${previewOf(1, () => ({ re: x, im: y })).slice(1, -1)}, where the ` +
        `relative error may be ${error.toPrecision(2)}. Compute them ${remedy}.`,
    );
  }

  /** Σ_k weights[k] · energies[k]^order, the coefficient of 1/z^(order + 1) at large z. */
  moment(order: number): Complex {
    requireInteger(order, 'order', 0);
    const [re, im = 0] = this.weightedSum((energy) => energy ** order);
    return { re, im };
  }

  /** G + other, with the poles of both. */
  add(other: Poles): Poles {
    if (!(other instanceof Poles)) throw invalidArgument('Poles', 'the summand', other);
    const [energies, weights] = [
      joined([this.energies, other.energies], 'The list of poles'),
      ComplexArray.wrap(joined([this.weights, other.weights].map(interleaved), 'The list of poles')),
    ];
    const truncation = truncationOfSum([this.#truncation, other.#truncation]);
    const [a, b] = [this.#staticWeight, other.#staticWeight];
    return Poles.truncated(energies, weights, truncation, { re: a.re + b.re, im: a.im + b.im });
  }

  /** factor · G */
  mul(factor: Scalar): Poles {
    const { re, im } = requireScalar(factor, 'the factor');
    const parts = interleaved(this.weights);
    const scaled = parts.map((part, k) => re * part + im * (k % 2 ? parts[k - 1] : -parts[k + 1]));
    const truncation = truncationOfMultiple(this.#truncation, Math.hypot(re, im));
    const staticWeight = times({ re, im }, this.#staticWeight);
    return Poles.truncated(this.energies, ComplexArray.wrap(scaled), truncation, staticWeight);
  }

  /**
   * A(ω) = Σ_k weights[k] δ(ω − energies[k]) at each frequency, with δ broadened. It is complex if the weights
   * are. With real weights and the Lorentzian, it is −Im G(ω + i·broadening) / π.
   *
   * @example
   * new Poles([0], [Math.PI]).spectralFunction([0, 1], 1); // [1, 0.5]
   */
  spectralFunction(frequencies: Numbers, broadening: number, options?: SpectralFunctionOptions): Vector {
    const { shape = 'lorentzian' } = readOptions(options, ['shape'], 'spectralFunction');
    const line = LINE_SHAPES[requireChoice(shape, 'shape', ['lorentzian', 'gaussian'])];
    requirePositive(broadening, 'broadening');
    const omegas = requireNumbers(frequencies, 'frequencies');
    const isComplex = isComplexVector(this.weights);
    const values = allocateDoubles(omegas.length * widthOf(isComplex), 'The spectral function');
    this.requireConverged(omegas, broadening);
    omegas.forEach((omega, i) => {
      const parts = this.weightedSum((energy) => line((omega - energy) / broadening) / broadening);
      values.set(parts, i * parts.length);
    });
    return vectorFrom(values, isComplex);
  }

  /** @internal */
  [inspect.custom](): string {
    return `Poles(${this.size} poles, total weight ${previewOf(1, () => this.moment(0)).slice(1, -1)})`;
  }

  /** Σ_k weights[k] f(energies[k]): the real part, and for complex weights the imaginary one. */
  private weightedSum(f: (energy: number) => number): number[] {
    const [weights, isComplex] = [doublesOf(this.weights), isComplexVector(this.weights)];
    let [re, im] = [0, 0];
    for (let k = 0; k < this.energies.length; k++) {
      const value = f(this.energies[k]);
      re += value * weights[isComplex ? 2 * k : k];
      if (isComplex) im += value * weights[2 * k + 1];
    }
    return isComplex ? [re, im] : [re];
  }
}

function interleaved(vector: Vector): Float64Array {
  return widened(doublesOf(vector), isComplexVector(vector));
}

function readWeights(weights: Vector | readonly Scalar[], count: number): Vector {
  const listed = Array.isArray(weights) ? ComplexArray.from(weights as Scalar[]) : weights;
  const vector = requireVector(listed, 'weights', count);
  const copy = requireNumbers(doublesOf(vector), 'weights');
  if (types.isFloat64Array(vector)) return copy;
  const { doubles, isComplex } = narrowed(copy);
  return vectorFrom(doubles, isComplex);
}
