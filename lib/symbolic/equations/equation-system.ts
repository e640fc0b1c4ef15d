import { inspect } from 'node:util';
import { abridge } from '../../expression/text';
import { invalidArgument } from '../../runtime/validate';
import { fromNormalTerms, type SymbolicExpression } from '../symbolic-expression';
import { sumOf } from '../terms/term';
import { CompiledEquations, type CompileOptions } from './compiled-equations';
import type { SystemData } from './variables';

/** d variable/dt = derivative. */
export interface Equation {
  /** One average or one cumulant. Each of its symbols stands for every value. */
  readonly variable: SymbolicExpression;
  readonly derivative: SymbolicExpression;
}

const INSPECTED_EQUATIONS = 6;

/**
 * The closed equations of motion that `heisenbergEomSystem` returns.
 *
 * @example
 * const [a] = bosonOps('a');
 * heisenbergEomSystem(0, 1, { lindblad: [a()] }).equations[0].derivative.toString(); // '-1/2 ⟨a()⟩'
 */
export class EquationSystem {
  /** Sorted by the length of the variable, then by its operators. */
  readonly equations: readonly Equation[];
  readonly #data: SystemData;

  private constructor(data: SystemData) {
    if (data?.dynamics === undefined)
      throw invalidArgument('heisenbergEomSystem', 'new EquationSystem', data);
    this.#data = data;
    const equations = data.equations.map(({ word, derivative }) =>
      Object.freeze({
        variable: fromNormalTerms(sumOf({ [data.bracket]: [word] })),
        derivative: fromNormalTerms(derivative, data),
      }),
    );
    this.equations = Object.freeze(equations);
  }

  /** @internal */
  static of(data: SystemData): EquationSystem {
    return new EquationSystem(data);
  }

  /** The number of equations. */
  get size(): number {
    return this.equations.length;
  }

  /** The numerical right-hand side, for given parameters and index ranges. No code is generated. */
  compile(options?: CompileOptions): CompiledEquations {
    return CompiledEquations.of(this.#data, options);
  }

  [Symbol.iterator](): Iterator<Equation> {
    return this.equations[Symbol.iterator]();
  }

  /** One line for each equation. */
  toString(): string {
    return this.equations.map(formatEquation).join('\n');
  }

  /** An `aligned` environment of amsmath, for math mode. */
  toLatex(): string {
    const rows = this.equations.map(
      (e) => `\\frac{d}{dt} ${e.variable.toLatex()} &= ${e.derivative.toLatex()}`,
    );
    return `\\begin{aligned}\n${rows.join(' \\\\\n')}\n\\end{aligned}`;
  }

  /** @internal */
  [inspect.custom](): string {
    const lines = this.equations
      .slice(0, INSPECTED_EQUATIONS)
      .map((equation) => abridge(formatEquation(equation)));
    if (this.size > INSPECTED_EQUATIONS) lines.push('...');
    return [`EquationSystem(${this.size})`, ...lines].join('\n  ');
  }
}

function formatEquation({ variable, derivative }: Equation): string {
  return `dₜ${variable.toString()} = ${derivative.toString()}`;
}
