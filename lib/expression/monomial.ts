import { inspect } from 'node:util';
import { invalidArgument, requireInteger, requireIterable } from '../runtime/validate';
import { type Generator, requireGenerator } from './generator';
import { MAX_POWER } from './limits';
import { abridge } from './text';

/**
 * A product of generators, as written: it is reordered only when it enters an Expression.
 *
 * @example
 * const m = new Monomial([makeFermion(false, 0), makeFermion(true, 0)]);
 * m.isOrdered; // false
 * new Expression(1, m).toString(); // '1 - cDag(0)*c(0)'
 */
export class Monomial {
  /** The factors, from left to right. */
  readonly generators: readonly Generator[];

  constructor(generators: Iterable<Generator> = []) {
    const factors = [...requireIterable(generators, 'generators')];
    for (const factor of factors) requireGenerator(factor, 'a factor of a monomial');
    this.generators = Object.freeze(factors);
  }

  get length(): number {
    return this.generators.length;
  }

  /** Whether the generators never decrease. */
  get isOrdered(): boolean {
    return this.generators.every((g, k) => k === 0 || this.generators[k - 1].compare(g) <= 0);
  }

  /** The generator at a position; a negative one counts from the end. */
  at(position: number): Generator | undefined {
    return this.generators.at(requireInteger(position, 'position'));
  }

  includes(generator: Generator): boolean {
    return this.generators.some((g) => g.compare(generator) === 0);
  }

  /** The factors from `start` up to, but without, `end`, as Array's `slice` counts them. */
  slice(start = 0, end: number = this.length): Monomial {
    return new Monomial(this.generators.slice(requireInteger(start, 'start'), requireInteger(end, 'end')));
  }

  reversed(): Monomial {
    return new Monomial(this.generators.toReversed());
  }

  /** This monomial followed by `right`. */
  mul(right: Monomial | Generator): Monomial {
    return new Monomial(this.generators.concat(right instanceof Monomial ? right.generators : [right]));
  }

  /** A monomial with the factors at two positions exchanged. */
  swapGenerators(first: number, second: number): Monomial {
    requireInteger(first, 'the first position', 0, this.length - 1);
    requireInteger(second, 'the second position', 0, this.length - 1);
    return new Monomial(
      this.generators.with(first, this.generators[second]).with(second, this.generators[first]),
    );
  }

  /** -1, 0 or 1: shorter monomials come first, then the first generator that differs decides. */
  compare(other: Monomial): number {
    if (!(other instanceof Monomial)) throw invalidArgument('a Monomial', 'other', other);
    let order = Math.sign(this.length - other.length);
    for (let k = 0; order === 0 && k < this.length; k++)
      order = this.generators[k].compare(other.generators[k]);
    return order;
  }

  equals(other: Monomial): boolean {
    return this.compare(other) === 0;
  }

  [Symbol.iterator](): Iterator<Generator> {
    return this.generators[Symbol.iterator]();
  }

  toString(): string {
    const factors = this.powers().map(([g, power]) => g.toString() + (power > 1 ? `^${power}` : ''));
    return factors.join('*') || '1';
  }

  toLatex(): string {
    const factors = this.powers().map(([g, power]) =>
      power > 1 ? `(${g.toLatex()})^{${power}}` : g.toLatex(),
    );
    return factors.join(' ') || '1';
  }

  /** @internal */
  [inspect.custom](): string {
    return `Monomial(${abridge(this.toString())})`;
  }

  private powers(): [Generator, number][] {
    const runs: [Generator, number][] = [];
    for (const generator of this.generators) {
      const last = runs.at(-1);
      if (last && last[1] < MAX_POWER && last[0].compare(generator) === 0) last[1]++;
      else runs.push([generator, 1]);
    }
    return runs;
  }
}
