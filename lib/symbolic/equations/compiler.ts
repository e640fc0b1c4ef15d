// Turns sums of brackets into polynomials in z, which holds each variable and its conjugate, and after them
// each time-dependent parameter and its conjugate.
import { FockspaceError } from '../../runtime/errors';
import { requireFunction } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { Budget } from '../limits';
import { requireParameterValue, readRecord } from '../numerics/parameters';
import { requireNumerical, type Substitution } from '../numerics/substitution';
import { type Coefficient, type Numeric, ONE } from '../sums/coefficient';
import type { SymbolicIndex } from '../terms/indices';
import { normalOrder } from '../terms/normal-order';
import { keyOfWord, type Word } from '../terms/operator';
import { type Parameter, type Sum, sumOf } from '../terms/term';
import { HermiticityCheck } from './hermiticity';
import { type Monomial, newPolynomial } from './polynomials';
import { modelOf, type SystemData, type Variables } from './variables';

/** The value of a parameter at a time, for the given indices. */
export type TimeDependence = (time: number, ...indices: number[]) => Numeric;

type Polynomial = readonly { term: Monomial; coefficient: Coefficient }[];

export class Compiler {
  private readonly functions: Map<string, TimeDependence>;
  private readonly driven: Parameter[] = [];
  private readonly drivenSlots = new Map<string, number>();
  private readonly brackets = new Map<string, Polynomial>();
  private hermiticity?: HermiticityCheck;
  private z = new Float64Array(0);

  constructor(
    private readonly system: SystemData,
    private readonly variables: Variables,
    private readonly substitution: Substitution,
    timeDependent: Readonly<Record<string, TimeDependence>> = {},
  ) {
    this.functions = readRecord(timeDependent, 'timeDependent');
    for (const [name, f] of this.functions) {
      requireFunction(f, `timeDependent.${name}`);
      if (!substitution.parameters.has(name)) continue;
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `${name} is in both parameters and timeDependent. Keep one.`,
      );
    }
    const occurring = new Set(modelOf(system).flatMap(({ term }) => term.parameters.map(({ name }) => name)));
    const idle = [...this.functions.keys()].filter((name) => !occurring.has(name));
    if (idle.length > 0) {
      warn(
        'NO_EFFECT',
        `timeDependent names ${idle.join(', ')}, but H and lindblad have no such parameter, so it drives nothing. ` +
          `They have ${[...occurring].join(', ') || 'none'}.`,
      );
    }
  }

  /** Checks the constant part of H now, and the rest in each `argumentsAt`. */
  requireHermitian(budget: Budget): void {
    const relevant = this.system.dynamics.H.filter(({ term }) => this.substitution.canExpand(term));
    const H = normalOrder(this.substitution.apply(relevant, budget), budget);
    const isDriven = ({ name, indices }: Parameter) =>
      this.functions.has(name) && indices.every((index) => typeof index === 'number');
    const known = H.filter(({ term }) => term.parameters.every(isDriven));
    this.hermiticity = new HermiticityCheck(known, (parameter) => this.slotOf(parameter), budget);
  }

  /** `symbols` holds values for the symbols of a left side. */
  polynomialOf(
    sum: Sum,
    budget: Budget,
    symbols?: ReadonlyMap<SymbolicIndex, number>,
    sign = ONE,
  ): Polynomial {
    const polynomial = newPolynomial();
    this.substitution.forEachInstance(sum, budget, symbols, ({ term, coefficient }) => {
      requireNumerical(term, (name) => this.functions.has(name));
      let products: Polynomial = [
        { term: term.parameters.map((p) => this.slotOf(p)), coefficient: coefficient.mul(sign) },
      ];
      for (const word of term[this.system.bracket]) {
        const factor = this.bracketOf(word);
        products = products.flatMap((a) =>
          factor.map((b) => ({ term: a.term.concat(b.term), coefficient: a.coefficient.mul(b.coefficient) })),
        );
      }
      for (const product of products)
        polynomial.add(
          product.term.toSorted((a, b) => a - b),
          product.coefficient,
        );
    });
    return polynomial.entries();
  }

  /** z at this time and state. The next call overwrites it. */
  argumentsAt(time: number, state: Float64Array): Float64Array {
    const values = this.driven.map((parameter) => {
      const f = this.functions.get(parameter.name) as TimeDependence;
      return requireParameterValue(f(time, ...(parameter.indices as number[])), parameter);
    });
    const count = this.variables.all.length;
    if (state.length !== 2 * count)
      throw new FockspaceError('INVALID_ARGUMENT', 'The state has been detached.');
    if (this.z.length !== 4 * (count + values.length)) this.z = new Float64Array(4 * (count + values.length));
    const { z } = this;
    for (let k = 0; k < count + values.length; k++) {
      z[4 * k] = z[4 * k + 2] = k < count ? state[2 * k] : values[k - count].re;
      z[4 * k + 1] = k < count ? state[2 * k + 1] : values[k - count].im;
      z[4 * k + 3] = -z[4 * k + 1];
    }
    this.hermiticity?.requireAt(time, z);
    return z;
  }

  private slotOf(parameter: Parameter): number {
    const key = `${parameter.name} ${parameter.state === 'real'} ${parameter.indices.join()}`;
    const slot =
      this.drivenSlots.get(key) ?? 2 * (this.variables.all.length + this.driven.push(parameter) - 1);
    this.drivenSlots.set(key, slot);
    return parameter.state === 'conjugate' ? slot + 1 : slot;
  }

  /** With values in its slots, a word may be out of order, or contract. */
  private bracketOf(word: Word): Polynomial {
    const { bracket } = this.system;
    const key = keyOfWord(word);
    let polynomial = this.brackets.get(key);
    polynomial ??= normalOrder(sumOf({ [bracket]: [word] }), new Budget()).map(({ term, coefficient }) => {
      if (term[bracket].length === 0) return { term: [], coefficient };
      const { slot, sign } = this.variables.find(term[bracket][0]);
      return { term: [slot], coefficient: coefficient.mul(sign) };
    });
    this.brackets.set(key, polynomial);
    return polynomial;
  }
}
