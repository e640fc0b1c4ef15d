import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { warn } from '../../runtime/warnings';
import { Budget, type WorkOptions } from '../limits';
import {
  fromTerms,
  originOf,
  type SymbolicExpression,
  type SymbolicOperand,
  termsOf,
} from '../symbolic-expression';
import { requireName, requireSymbolicIndex, sumIndex, sumNumber, type SymbolicIndex } from '../terms/indices';
import {
  makeTerm,
  newCollector,
  operatorsOf,
  renameTerm,
  type Sum,
  type Summand,
  symbolsOf,
  type Term,
} from '../terms/term';
import { impliedBy, slotsHolding } from '../terms/vanished-sums';
import { Parameters, type ParameterValue, readRecord } from './parameters';
import { countAssignments, forEachAssignment, type IndexRanges, type Interval, Ranges } from './ranges';

export interface SubstitutionOptions extends WorkOptions {
  /** Values by the name of the parameter. Names that do not occur are ignored. */
  readonly parameters?: Readonly<Record<string, ParameterValue>>;
  /** Values of the symbols that are not summed over. */
  readonly indices?: Readonly<Record<string, SymbolicIndex>>;
  /** What the sums run over: `4`, `{ from: 1, to: 4 }`, or by name, `{ a: 2, σ: 10, f: [4, 2] }`. */
  readonly ranges?: IndexRanges;
}

export const SUBSTITUTION_OPTIONS = ['parameters', 'indices', 'ranges', 'maxTerms'] as const;

/** Throws unless the term is free of symbols, and of parameters but those that `isAllowed` accepts. */
export function requireNumerical(term: Term, isAllowed?: (name: string) => boolean): void {
  const missing = (what: string, option: string) =>
    new FockspaceError('INVALID_ARGUMENT', `${what} has no value. Give it one in the option ${option}.`);
  for (const { indices } of [
    ...term.deltas.map((indices) => ({ indices })),
    ...term.parameters,
    ...operatorsOf(term),
  ]) {
    const symbol = indices.find((index) => typeof index === 'string');
    if (symbol !== undefined)
      throw sumNumber(symbol)
        ? missing('The range of a sum', 'ranges')
        : missing(`The index ${symbol}`, 'indices');
  }
  if (term.sums > 0) throw missing('The range of a sum', 'ranges');
  const parameter = term.parameters.find(({ name }) => !isAllowed?.(name));
  if (parameter) throw missing(`The parameter ${parameter.name}`, 'parameters');
}

export class Substitution {
  readonly parameters: Parameters;
  readonly ranges: Ranges;
  private readonly indices = new Map<SymbolicIndex, SymbolicIndex>();
  private readonly rangesOfSums = new WeakMap<Term, Interval[]>();

  /** `model` shows which slots share their ranges. */
  constructor({ parameters, indices = {}, ranges }: SubstitutionOptions, model: Sum) {
    this.parameters = new Parameters(parameters);
    this.ranges = new Ranges(ranges, model);
    for (const [symbol, value] of readRecord(indices, 'indices')) {
      this.indices.set(
        requireName(symbol, 'a key of indices'),
        requireSymbolicIndex(value, `indices.${symbol}`),
      );
    }
  }

  canExpand(term: Term): boolean {
    return this.ranges.cover(term);
  }

  countInstances(sum: Sum): number {
    return sum.reduce((count, { term }) => count + countAssignments(this.expandedSums(term)), 0);
  }

  apply(sum: Sum, budget: Budget): Sum {
    budget.require(this.countInstances(sum));
    const result = newCollector();
    this.forEachInstance(sum, budget, undefined, ({ term, coefficient }) => result.add(term, coefficient));
    return result.entries();
  }

  /** Visits each term at each value of its sums. `symbols` comes before the caller's `indices`. */
  forEachInstance(
    sum: Sum,
    budget: Budget,
    symbols: ReadonlyMap<SymbolicIndex, number> | undefined,
    visit: (instance: Summand) => void,
  ): void {
    for (const { term, coefficient } of sum) {
      const ranges = this.expandedSums(term);
      forEachAssignment(ranges, budget, (values) => {
        const rename = (index: SymbolicIndex) =>
          typeof index === 'number'
            ? index
            : (values[sumNumber(index) - 1] ?? symbols?.get(index) ?? this.indices.get(index) ?? index);
        const instance = this.evaluate({
          term: renameTerm(term, rename, term.sums - ranges.length),
          coefficient,
        });
        if (instance) visit(instance);
      });
    }
  }

  private expandedSums(term: Term): Interval[] {
    if (term.sums === 0 || !this.ranges.areGiven) return [];
    const ranges = this.rangesOfSums.get(term) ?? this.ranges.ofSums(term);
    this.rangesOfSums.set(term, ranges);
    return ranges;
  }

  /** Moves the deltas and the parameters that have values into the coefficient. */
  private evaluate({ term, coefficient }: Summand): Summand | undefined {
    const deltas = term.deltas.filter(([i, j]) => i !== j);
    if (deltas.some(([i, j]) => typeof i === 'number' && typeof j === 'number')) return undefined;
    const parameters = term.parameters.filter((parameter) => {
      const value = this.parameters.valueOf(parameter);
      if (value) coefficient = coefficient.mul(value);
      return !value;
    });
    if (coefficient.isZero) return undefined;
    if (this.ranges.areGiven) for (const operator of operatorsOf(term)) this.ranges.requireInside(operator);
    return { term: makeTerm({ deltas, parameters }, term), coefficient };
  }
}

/**
 * A sum loses its index if that stands only in parameters which get one value for all indices. Its size is then
 * implied by their slots, and by those which share an index with them in some term.
 */
function slotsLostWith(parameters: Parameters, sum: Sum): string[] {
  const bySum = sum.flatMap(({ term }) =>
    Array.from({ length: term.sums }, (_, k) => slotsHolding(term, sumIndex(k + 1))),
  );
  const emptied = bySum.filter((slots) => slots.every(({ name }) => parameters.isUniform(name)));
  const lost = new Set(emptied.flat().map(impliedBy));
  return bySum
    .map((slots) => slots.map(impliedBy))
    .flatMap((slots) => (slots.some((slot) => lost.has(slot)) ? slots : []));
}

/** Values may be shared among many expressions, so names that do not occur pass as long as some do. */
function warnIfNoneOccurs(option: string, given: object | undefined, occurring: readonly string[]): void {
  const names = Object.keys(given ?? {});
  if (names.length === 0 || occurring.length === 0 || occurring.some((name) => names.includes(name))) return;
  warn(
    'NO_EFFECT',
    `The option ${option} of substitute has no effect: it names ${names.join(', ')}, but the expression has ` +
      `${[...new Set(occurring)].join(', ')}.`,
  );
}

/**
 * Gives values to parameters and symbols, and writes out the sums if `ranges` is given. What gets no value
 * stays, and exact values stay exact.
 *
 * @example
 * const [a] = bosonOps('a');
 * const wave = sumOver('i', param('g', 'i').mul(a('i')));
 * substitute(wave, { ranges: 2, parameters: { g: [rational(1, 3), 2] } }).toString(); // '1/3 a(0) + 2 a(1)'
 */
export function substitute(expression: SymbolicOperand, options?: SubstitutionOptions): SymbolicExpression {
  const values = readOptions(options, SUBSTITUTION_OPTIONS, 'substitute');
  const sum = termsOf(expression, 'substitute');
  const substitution = new Substitution(values, sum);
  const { autoNormalForm, vanishedSums } = originOf(expression);
  substitution.ranges.requireOneSize(vanishedSums);
  warnIfNoneOccurs(
    'parameters',
    values.parameters,
    sum.flatMap(({ term }) => term.parameters.map(({ name }) => name)),
  );
  warnIfNoneOccurs('indices', values.indices, [...symbolsOf(sum)]);
  const origin = substitution.ranges.areGiven
    ? { autoNormalForm }
    : originOf(expression, { vanishedSums: new Set(slotsLostWith(substitution.parameters, sum)) });
  return fromTerms(substitution.apply(sum, new Budget(values.maxTerms)), origin);
}
