import { inspect, types } from 'node:util';
import { type Complex, requireScalar, type Scalar } from '../linalg/complex';
import { ComplexArray } from '../linalg/complex-array';
import { allocateDoubles, narrowed, previewOf, widened, widthOf } from '../linalg/doubles';
import { doublesOf, isComplexVector, requireVector, type Vector, vectorFrom } from '../linalg/vector';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireChoice, requireInteger, requirePositive } from '../runtime/validate';
import { type Numbers, requireNumbers } from './numbers';

const LINE_SHAPES = {
  lorentzian: (x: number) => 1 / (Math.PI * (1 + x * x)),
  gaussian: (x: number) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI),
};

export interface SpectralFunctionOptions {
  /** Default: `'lorentzian'`, of half width `broadening`. A Gaussian has it as its standard deviation. */
  readonly shape?: keyof typeof LINE_SHAPES;
}

/**
 * The function G(z) = Σ_k weights[k] / (z − energies[k]).
 *
 * @example
 * const g = new Poles([-1, 1], [0.5, 0.5]);
 * g.at({ re: 0, im: 1 }); // { re: 0, im: -0.5 }
 */
export class Poles {
  readonly energies: Float64Array;
  /** Complex only if some imaginary part is not 0, as in an off-diagonal function. */
  readonly weights: Vector;

  /** Copies both lists, and keeps their order. */
  constructor(energies: Numbers, weights: Vector | readonly Scalar[]) {
    this.energies = requireNumbers(energies, 'energies');
    this.weights = readWeights(weights, this.energies.length);
  }

  /** The number of poles. */
  get size(): number {
    return this.energies.length;
  }

  /** G(z). It is an error if z is a pole. */
  at(z: Scalar): Complex {
    const { re: x, im: y } = requireScalar(z, 'z');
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

  /** Σ_k weights[k] · energies[k]^order, the coefficient of 1/z^(order + 1) at large z. */
  moment(order: number): Complex {
    requireInteger(order, 'order', 0);
    const [re, im = 0] = this.weightedSum((energy) => energy ** order);
    return { re, im };
  }

  /** G + other, with the poles of both. */
  add(other: Poles): Poles {
    if (!(other instanceof Poles)) throw invalidArgument('Poles', 'the summand', other);
    return sumOfPoles([this, other]);
  }

  /** factor · G */
  mul(factor: Scalar): Poles {
    const { re, im } = requireScalar(factor, 'the factor');
    const parts = interleaved(this.weights);
    const scaled = parts.map((part, k) => re * part + im * (k % 2 ? parts[k - 1] : -parts[k + 1]));
    return new Poles(this.energies, ComplexArray.wrap(scaled));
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

/** The poles of all, one list after another. */
export function sumOfPoles(parts: readonly Poles[]): Poles {
  const size = parts.reduce((total, part) => total + part.size, 0);
  const [energies, weights] = [allocateDoubles(size, 'The list of poles'), new ComplexArray(size)];
  let offset = 0;
  for (const part of parts) {
    energies.set(part.energies, offset);
    weights.data.set(interleaved(part.weights), 2 * offset);
    offset += part.size;
  }
  return new Poles(energies, weights);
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
