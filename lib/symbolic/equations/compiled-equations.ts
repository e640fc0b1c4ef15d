import { inspect } from 'node:util';
import type { Complex } from '../../linalg/complex';
import { ComplexArray } from '../../linalg/complex-array';
import { isComplexVector, requireVector } from '../../linalg/vector';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireFinite, requireFunction } from '../../runtime/validate';
import { enclosed, memoized, replaceBrackets } from '../averages/brackets';
import { conversionTo } from '../averages/conversion';
import { Budget } from '../limits';
import {
  requireNumerical,
  SUBSTITUTION_OPTIONS,
  Substitution,
  type SubstitutionOptions,
} from '../numerics/substitution';
import { ZERO } from '../sums/coefficient';
import {
  fromNormalTerms,
  originOf,
  type SymbolicExpression,
  type SymbolicOperand,
  termsOf,
} from '../symbolic-expression';
import { normalOrder } from '../terms/normal-order';
import { operatorsOf, type Sum, sumOf } from '../terms/term';
import { formatBracket } from '../text/notation';
import { vacExpVal } from '../vacuum';
import { Compiler, type TimeDependence } from './compiler';
import { Polynomials } from './polynomials';
import { leastWork, modelOf, type SystemData, Variables } from './variables';

export interface CompileOptions extends SubstitutionOptions {
  /** Parameters that change, as functions `(time, ...indices) => value`. */
  readonly timeDependent?: Readonly<Record<string, TimeDependence>>;
}

/**
 * The equations dy/dt = rhs(t, y) for a complex vector y, which `EquationSystem.compile` returns. y holds each
 * distinct average or cumulant once, and none that is the conjugate of another.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * const ode = heisenbergEomSystem(param('F').mul(aDag()).add(param('F').conj().mul(a())), 1)
 *   .compile({ parameters: { F: 2 } });
 * ode.rhs(0, ode.initialState()).get(0); // { re: 0, im: -2 }
 */
export class CompiledEquations {
  /** The length of y. */
  readonly size: number;
  /** What each element of y is, such as `'⟨a†(0) a(1)⟩'`. */
  readonly variables: readonly string[];
  /** dy/dt. It is written into `derivative` if that is given, which may be y itself. */
  readonly rhs: (time: number, y: ComplexArray, derivative?: ComplexArray) => ComplexArray;
  readonly #system: SystemData;
  readonly #substitution: Substitution;
  readonly #variables: Variables;
  readonly #compiler: Compiler;
  readonly #maxTerms?: number;

  private constructor(system: SystemData, options?: CompileOptions) {
    if (system?.dynamics === undefined) throw invalidArgument('compile', 'new CompiledEquations', system);
    const { timeDependent, ...values } = readOptions(
      options,
      [...SUBSTITUTION_OPTIONS, 'timeDependent'],
      'compile',
    );
    const budget = new Budget(values.maxTerms);
    this.#system = system;
    this.#maxTerms = values.maxTerms;
    this.#substitution = new Substitution(values, modelOf(system));
    this.#substitution.ranges.requireOneSize(system.vanishedSums);
    budget.require(leastWork(system, this.#substitution));
    this.#variables = new Variables(system, this.#substitution.ranges, budget);
    this.#compiler = new Compiler(system, this.#variables, this.#substitution, timeDependent);
    const { all } = this.#variables;
    budget.require(
      all.reduce((total, { derivative }) => total + this.#substitution.countInstances(derivative), 0),
    );
    this.#compiler.requireHermitian(new Budget(values.maxTerms));

    const polynomials = new Polynomials();
    for (const { derivative, symbols, sign } of all) {
      polynomials.push(this.#compiler.polynomialOf(derivative, budget, symbols, sign));
    }
    this.size = all.length;
    this.variables = Object.freeze(all.map(({ word }) => formatBracket(word, system.bracket)));
    this.rhs = (time, y, derivative = new ComplexArray(this.size)) => {
      const z = this.#argumentsAt(time, y);
      polynomials.evaluate(z, this.#requireState(derivative, 'derivative'));
      return derivative;
    };
  }

  /** @internal */
  static of(system: SystemData, options?: CompileOptions): CompiledEquations {
    return new CompiledEquations(system, options);
  }

  /**
   * y in the state whose averages `average` gives, by default the vacuum. It receives products of operators in
   * normal form, and may answer with an expression of parameters. Cumulants are worked out from these.
   */
  initialState(
    average: (product: SymbolicExpression) => SymbolicOperand = (A) => vacExpVal(A),
  ): ComplexArray {
    requireFunction(average, 'the argument of initialState');
    const budget = new Budget(this.#maxTerms);
    const valueOf = memoized((word) => {
      const answer = average(fromNormalTerms(sumOf({ operators: word })));
      const value = this.#substitution.apply(this.#termsOf(answer, 'initialState, as an average,'), budget);
      if (value.some(({ term }) => operatorsOf(term).length > 0)) {
        throw invalidArgument('a number', `the initial ${formatBracket(word, 'averages')}`, answer);
      }
      for (const { term } of value) requireNumerical(term);
      return value;
    });
    const toAverages = conversionTo('averages', budget);
    const y = new ComplexArray(this.size);
    this.#variables.all.forEach(({ word }, k) => {
      const averages = toAverages(sumOf({ [this.#system.bracket]: [word] }));
      y.set(k, replaceBrackets(averages, 'averages', valueOf, budget).at(0)?.coefficient ?? ZERO);
    });
    return y;
  }

  /** The function that reads ⟨A⟩ from y. A may hold sums, parameters, averages and cumulants. */
  observable(A: SymbolicOperand): (time: number, y: ComplexArray) => Complex {
    const budget = new Budget(this.#maxTerms);
    const instances = this.#substitution.apply(enclosed(this.#termsOf(A, 'observable'), 'averages'), budget);
    const brackets = conversionTo(this.#system.bracket, budget)(normalOrder(instances, budget));
    const polynomial = new Polynomials().push(this.#compiler.polynomialOf(brackets, budget));
    const value = new Float64Array(2);
    return (time, y) => {
      polynomial.evaluate(this.#argumentsAt(time, y), value);
      return { re: value[0], im: value[1] };
    };
  }

  /** @internal */
  [inspect.custom](): string {
    const shown = this.variables.slice(0, 6).join(', ');
    return `CompiledEquations(${this.size}) [${shown}${this.size > 6 ? ', ...' : ''}]`;
  }

  #termsOf(expression: SymbolicOperand, owner: string): Sum {
    const sum = termsOf(expression, owner);
    this.#substitution.ranges.requireOneSize(originOf(expression).vanishedSums);
    return sum;
  }

  #requireState(value: ComplexArray, name: string): Float64Array {
    const vector = requireVector(value, name);
    if (isComplexVector(vector) && vector.length === this.size) return vector.data;
    throw invalidArgument(`a ComplexArray of ${this.size} elements`, name, value);
  }

  #argumentsAt(time: number, y: ComplexArray): Float64Array {
    requireFinite(time, 'time');
    const state = this.#requireState(y, 'y');
    for (let k = 0; k < state.length; k++) {
      if (Number.isFinite(state[k])) continue;
      throw new FockspaceError(
        'NOT_FINITE',
        `${this.variables[k >> 1]} is not finite at time ${time}. Take smaller steps; a truncation can also be unstable.`,
      );
    }
    return this.#compiler.argumentsAt(time, state);
  }
}
