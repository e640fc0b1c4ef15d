import { inspect } from 'node:util';
import { GreensFunction } from '../../greens/greens-function';
import { type Mesh, requireSameMesh } from '../../greens/meshes';
import { joined } from '../../linalg/doubles';
import { type Numbers, requireNumbers } from '../../linalg/numbers';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireChoice, requireInteger, requirePositive } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';

/** The options of `new Mixer`. */
export interface MixerOptions {
  /** Default: `'anderson'`. */
  readonly method?: 'linear' | 'anderson';
  /** The share α of the output, above 0 and at most 1. Default: 0.5. */
  readonly factor?: number;
  /** How many earlier steps Anderson's method uses. Default: 5. */
  readonly history?: number;
}

export interface MixerStep {
  readonly input: Float64Array;
  readonly residual: Float64Array;
  /** The norm of the standard errors of the residual. */
  readonly noise: number;
}

/** A change of the residual is left out if no more than this part of it is new. */
const INDEPENDENCE = 1e-4;
/** Nor does it count unless it is this many times its noise. */
const SIGNIFICANCE = 3;

/**
 * Proposes the next input of an iteration x → F(x). Linear mixing gives x + α(F(x) − x). Anderson's method,
 * which is Broyden's second with several secants, does so from the combination of the last inputs that has the
 * least residual, unless that leads against F(x) − x. A mixer remembers its steps, so each loop needs its own.
 *
 * @example
 * const mixer = new Mixer();
 * let x = [1];
 * for (let k = 0; k < 8; k++) x = mixer.next(x, x.map(Math.cos)); // [0.739085]
 */
export class Mixer {
  readonly #factor: number;
  readonly #history: number;
  /** The newest first. */
  #steps: MixerStep[] = [];

  constructor(options?: MixerOptions) {
    const given = readOptions(options, ['method', 'factor', 'history'], 'Mixer');
    const { method = 'anderson', factor = 0.5, history = 5 } = given;
    if (requirePositive(factor, 'factor') > 1) throw invalidArgument('at most 1', 'factor', factor);
    requireInteger(history, 'history', 1, 100);
    this.#factor = factor;
    this.#history = requireChoice(method, 'method', ['linear', 'anderson']) === 'linear' ? 0 : history;
    if (method === 'linear' && given.history !== undefined)
      warn(
        'NO_EFFECT',
        "history has no effect, since linear mixing uses only the last step. Leave it out, or use 'anderson'.",
      );
  }

  /** The next input, from numbers such as `bath.toArray()`, or from a list of functions. */
  next(input: Numbers, output: Numbers): Float64Array;
  next<M extends Mesh>(
    input: readonly GreensFunction<M>[],
    output: readonly GreensFunction<M>[],
  ): GreensFunction<M>[];
  next(
    input: Numbers | readonly GreensFunction[],
    output: Numbers | readonly GreensFunction[],
  ): Float64Array | GreensFunction[] {
    if (!areFunctions(input))
      return this.#mix(requireNumbers(input, 'input'), requireNumbers(output, 'output'), 0);
    if (
      !areFunctions(output) ||
      output.length !== input.length ||
      output.some((g, k) => g.dim !== input[k].dim)
    ) {
      throw invalidArgument('functions like those of input', 'output', output);
    }
    return this.nextFunctions(input, output, 0);
  }

  /** @internal `noise` is the norm of the standard errors of the output. */
  nextFunctions<M extends Mesh>(
    input: readonly GreensFunction<M>[],
    output: readonly GreensFunction<M>[],
    noise: number,
  ): GreensFunction<M>[] {
    input.forEach(({ mesh }, k) => requireSameMesh(mesh, output[k].mesh));
    const valuesOf = (list: readonly GreensFunction[]) =>
      joined(
        list.map(({ data }) => data),
        'Mixing',
      );
    const mixed = this.#mix(valuesOf(input), valuesOf(output), noise);
    let end = 0;
    return input.map(({ mesh, dim, data }) =>
      GreensFunction.wrap({ mesh, dim, data: mixed.subarray(end, (end += data.length)) }),
    );
  }

  /** Forgets the earlier steps. Call it when F changes, as with the chemical potential. */
  reset(): void {
    this.#steps = [];
  }

  /** @internal For a checkpoint. */
  memory(): readonly MixerStep[] {
    return this.#steps;
  }

  /** @internal */
  restore(memory: readonly MixerStep[]): void {
    this.#steps = [...memory];
  }

  /** @internal */
  [inspect.custom](): string {
    return `Mixer(${this.#history > 0 ? 'anderson' : 'linear'}, factor: ${this.#factor})`;
  }

  #mix(input: Float64Array, output: Float64Array, noise: number): Float64Array {
    const length = this.#steps[0]?.input.length ?? input.length;
    if (input.length !== length || output.length !== length) {
      throw invalidArgument(`${length} numbers each`, 'input and output', [input.length, output.length]);
    }
    const present = { input, residual: output.map((value, k) => value - input[k]), noise };
    // A growing residual shows that the old steps no longer describe F.
    const last = this.#steps.at(0);
    const leeway = SIGNIFICANCE * Math.hypot(noise, last?.noise ?? 0);
    if (last && norm(present.residual) > norm(last.residual) + leeway) this.reset();
    const best = leastResidual(present, this.#steps);
    // Steps that differ by noise alone would push out those that tell something of F.
    if (!last || norm(minus(present, 1, last).residual) >= leeway)
      this.#steps = [present, ...this.#steps].slice(0, this.#history);
    const advanced = (step: MixerStep) =>
      step.input.map((value, k) => value + this.#factor * step.residual[k]);
    const proposal = advanced(best);
    // A step against the residual leads to an unstable solution, or to where one has just vanished.
    const change = proposal.map((value, k) => value - input[k]);
    return dot(change, present.residual) > 0 ? proposal : advanced(present);
  }
}

/** Least squares by Gram–Schmidt on the changes of the residual; the inputs follow along. */
function leastResidual(present: MixerStep, earlier: readonly MixerStep[]): MixerStep {
  const directions: MixerStep[] = [];
  const orthogonalized = (step: MixerStep) =>
    directions.reduce(
      (rest, direction) =>
        minus(
          rest,
          dot(rest.residual, direction.residual) / dot(direction.residual, direction.residual),
          direction,
        ),
      step,
    );
  for (const [k, step] of earlier.entries()) {
    const change = minus(step, 1, earlier[k - 1] ?? present);
    const direction = orthogonalized(change);
    const least = Math.max(INDEPENDENCE * norm(change.residual), SIGNIFICANCE * direction.noise);
    if (norm(direction.residual) > least) directions.push(direction);
  }
  return orthogonalized(present);
}

function minus(a: MixerStep, factor: number, b: MixerStep): MixerStep {
  return {
    input: a.input.map((value, k) => value - factor * b.input[k]),
    residual: a.residual.map((value, k) => value - factor * b.residual[k]),
    noise: Math.hypot(a.noise, factor * b.noise),
  };
}

function dot(a: Float64Array, b: Float64Array): number {
  return a.reduce((sum, value, k) => sum + value * b[k], 0);
}

function norm(values: Float64Array): number {
  return Math.sqrt(dot(values, values));
}

function areFunctions(value: unknown): value is readonly GreensFunction[] {
  return Array.isArray(value) && value.length > 0 && value.every((g) => g instanceof GreensFunction);
}
