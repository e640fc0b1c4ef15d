// A term is ∑ δ… parameters… ⟨…⟩… ⟨…⟩c… operators. All but the operators commute, and are kept sorted.
import { limitExceeded, MAX_FACTORS, MAX_SUMS } from '../limits';
import { type Coefficient, ONE } from '../sums/coefficient';
import { Collector } from '../sums/term-map';
import {
  compareIndices,
  compareLists,
  compareText,
  isSymbol,
  type Renaming,
  sumIndex,
  sumNumber,
  type SymbolicIndex,
} from './indices';
import { adjointWord, compareWords, keyOfWord, type Operator, renameOperator, type Word } from './operator';

export type Delta = readonly [SymbolicIndex, SymbolicIndex];

export interface Parameter {
  readonly name: string;
  readonly state: 'conjugate' | 'complex' | 'real';
  readonly indices: readonly SymbolicIndex[];
}

export interface Term {
  /** '#1' up to '#sums' are summed over. In a piece cut from a term it is 0, and they act as symbols. */
  readonly sums: number;
  readonly deltas: readonly Delta[];
  readonly parameters: readonly Parameter[];
  readonly averages: readonly Word[];
  readonly cumulants: readonly Word[];
  readonly operators: Word;
}

/** ⟨…⟩ or ⟨…⟩c. */
export type Bracket = 'averages' | 'cumulants';

export interface Summand {
  readonly term: Term;
  readonly coefficient: Coefficient;
}

export type Sum = readonly Summand[];

const NONE: readonly never[] = [];

export const IDENTITY: Term = {
  sums: 0,
  deltas: NONE,
  parameters: NONE,
  averages: NONE,
  cumulants: NONE,
  operators: NONE,
};

const STATE_RANKS = { conjugate: 0, complex: 1, real: 2 };

function compareParameters(a: Parameter, b: Parameter): number {
  return (
    compareText(a.name, b.name) ||
    STATE_RANKS[a.state] - STATE_RANKS[b.state] ||
    compareIndices(a.indices, b.indices)
  );
}

function sorted<T>(list: readonly T[], compare: (a: T, b: T) => number): readonly T[] {
  return list.length === 0 ? NONE : list.length === 1 ? list : list.toSorted(compare);
}

// An empty bracket is 1.
function sortedBrackets(words: readonly Word[]): readonly Word[] {
  return words.length === 0 ? NONE : words.filter((word) => word.length > 0).sort(compareWords);
}

/** `base` with some parts replaced. */
export function makeTerm(parts: Partial<Term>, base: Term = IDENTITY): Term {
  return {
    sums: parts.sums ?? base.sums,
    deltas: parts.deltas ? sorted(parts.deltas, compareIndices) : base.deltas,
    parameters: parts.parameters ? sorted(parts.parameters, compareParameters) : base.parameters,
    averages: parts.averages ? sortedBrackets(parts.averages) : base.averages,
    cumulants: parts.cumulants ? sortedBrackets(parts.cumulants) : base.cumulants,
    operators: parts.operators ?? base.operators,
  };
}

export function sumOf(parts: Partial<Term>, coefficient = ONE): Sum {
  return [{ term: makeTerm(parts), coefficient }];
}

export function keyOfTerm({ sums, deltas, parameters, averages, cumulants, operators }: Term): string {
  const parts: (string | number)[] = [sums];
  for (const [i, j] of deltas) parts.push(`[${i},${j}]`);
  for (const { name, state, indices } of parameters)
    parts.push(`{${STATE_RANKS[state]}${name},${indices.join()}}`);
  for (const word of averages) parts.push(`<${keyOfWord(word)}>`);
  for (const word of cumulants) parts.push(`<<${keyOfWord(word)}>>`);
  parts.push('|', keyOfWord(operators));
  return parts.join('');
}

export function newCollector(): Collector<Term> {
  return new Collector(keyOfTerm);
}

/** The bare operators, and those in brackets. */
export function operatorsOf({ averages, cumulants, operators }: Term): Word {
  if (averages.length + cumulants.length === 0) return operators;
  // Several times faster than flat().
  return (NONE as Word).concat(...averages, ...cumulants, operators);
}

/** In the order in which they print, with repeats. */
export function indicesOf(term: Term): SymbolicIndex[] {
  const factors: readonly (Parameter | Operator)[] = [...term.parameters, ...operatorsOf(term)];
  return [...term.deltas.flat(), ...factors.flatMap((factor) => factor.indices)];
}

export function symbolsOf(sum: Sum): string[] {
  return sum.flatMap(({ term }) => indicesOf(term).filter(isSymbol));
}

export function makeDelta(i: SymbolicIndex, j: SymbolicIndex): Delta {
  return compareIndices([i], [j]) <= 0 ? [i, j] : [j, i];
}

/** What puts two operators of one species on one mode. */
export function deltasBetween(a: Operator, b: Operator): Delta[] {
  return a.indices.flatMap((i, k) => (i === b.indices[k] ? [] : [makeDelta(i, b.indices[k])]));
}

export function renameTerm(term: Term, rename: Renaming, sums = term.sums): Term {
  const renameWord = (word: Word) => word.map((operator) => renameOperator(operator, rename));
  return makeTerm({
    sums,
    deltas: term.deltas.map(([i, j]) => makeDelta(rename(i), rename(j))),
    parameters: term.parameters.map((p) => (p.indices.length ? { ...p, indices: p.indices.map(rename) } : p)),
    averages: term.averages.map(renameWord),
    cumulants: term.cumulants.map(renameWord),
    operators: renameWord(term.operators),
  });
}

export function countOperators({ averages, cumulants, operators }: Term): number {
  let count = operators.length;
  for (const word of averages) count += word.length;
  for (const word of cumulants) count += word.length;
  return count;
}

export function requireSize(term: Term): Term {
  if (term.sums > MAX_SUMS)
    throw limitExceeded(`A term would have ${term.sums} sums, but the limit is ${MAX_SUMS}.`);
  const factors = term.deltas.length + term.parameters.length + countOperators(term);
  if (factors <= MAX_FACTORS) return term;
  throw limitExceeded(`A term would have ${factors} factors, but the limit is ${MAX_FACTORS}.`);
}

/** left · right, where the sums of right are renumbered so that none is captured. */
export function multiplyTerms(left: Term, right: Term): Term {
  const shift: Renaming = (index) => (sumNumber(index) ? sumIndex(sumNumber(index) + left.sums) : index);
  const shifted = left.sums > 0 && right.sums > 0 ? renameTerm(right, shift) : right;
  const joined = <T>(a: readonly T[], b: readonly T[]) => (b.length === 0 ? undefined : a.concat(b));
  const parts = {
    sums: left.sums + right.sums,
    deltas: joined(left.deltas, shifted.deltas),
    parameters: joined(left.parameters, shifted.parameters),
    averages: joined(left.averages, shifted.averages),
    cumulants: joined(left.cumulants, shifted.cumulants),
    operators: joined(left.operators, shifted.operators),
  };
  return requireSize(makeTerm(parts, left));
}

/** ∑_symbol term. */
export function bindSymbol(term: Term, symbol: string): Term {
  const rename: Renaming = (index) =>
    index === symbol ? sumIndex(1) : sumNumber(index) ? sumIndex(sumNumber(index) + 1) : index;
  return requireSize(renameTerm(term, rename, term.sums + 1));
}

const CONJUGATE_STATES = { conjugate: 'complex', complex: 'conjugate', real: 'real' } as const;

export function adjointTerm(term: Term): Term {
  const parts = {
    parameters: term.parameters.map((parameter) => ({
      ...parameter,
      state: CONJUGATE_STATES[parameter.state],
    })),
    averages: term.averages.map(adjointWord),
    cumulants: term.cumulants.map(adjointWord),
    operators: adjointWord(term.operators),
  };
  return makeTerm(parts, term);
}

/** The order in which terms print. */
export function compareTerms(a: Term, b: Term): number {
  return (
    countOperators(a) - countOperators(b) ||
    compareWords(a.operators, b.operators) ||
    compareLists(a.averages, b.averages, compareWords) ||
    compareLists(a.cumulants, b.cumulants, compareWords) ||
    compareLists(a.parameters, b.parameters, compareParameters) ||
    compareLists(a.deltas, b.deltas, compareIndices) ||
    a.sums - b.sums
  );
}
