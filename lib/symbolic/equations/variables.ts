// The numerical variables of a system: its patterns at all values of their symbols, without those that equal
// another one, are its conjugate, or contract to something shorter.
import { FockspaceError } from '../../runtime/errors';
import { HeapWatch } from '../heap';
import type { Budget } from '../limits';
import { countAssignments, forEachAssignment, type Ranges } from '../numerics/ranges';
import type { Substitution } from '../numerics/substitution';
import { type Coefficient, ONE } from '../sums/coefficient';
import { sortWord } from '../terms/exchange';
import type { SymbolicIndex } from '../terms/indices';
import { adjointWord, keyOfWord, renameOperator, type Word } from '../terms/operator';
import type { Bracket, Sum } from '../terms/term';
import { formatBracket } from '../text/notation';
import { type Dynamics, partsOf } from './motion';

export interface SystemData {
  readonly bracket: Bracket;
  readonly dynamics: Dynamics;
  readonly vanishedSums: ReadonlySet<string>;
  readonly equations: readonly { readonly word: Word; readonly derivative: Sum }[];
}

export interface Variable {
  readonly word: Word;
  /** Its derivative is sign · derivative, at these values of the symbols. */
  readonly derivative: Sum;
  readonly symbols: ReadonlyMap<SymbolicIndex, number>;
  readonly sign: Coefficient;
}

/** A bracket is sign · z[slot], where z[2k] is variable k and z[2k + 1] its conjugate. */
export interface Reference {
  readonly slot: number;
  readonly sign: Coefficient;
}

/** Sorts a word whose creators precede its annihilators, so that nothing is left over. */
function sorted(word: Word) {
  return sortWord(word, false, () => undefined);
}

function slotsOf(pattern: Word, ranges: Ranges) {
  return pattern.flatMap((operator) =>
    operator.indices.flatMap((symbol, position) =>
      typeof symbol === 'string' ? [{ symbol, range: ranges.requireOf(operator, position) }] : [],
    ),
  );
}

/** A lower bound on the terms that compiling forms: n operators give one variable in at most 2·n! ways. */
export function leastWork({ equations }: SystemData, substitution: Substitution): number {
  return equations.reduce((total, { word, derivative }) => {
    const ranges = slotsOf(word, substitution.ranges).map(({ range }) => range);
    // Shortening each range by n leaves out the values at which operators contract.
    const distinct = countAssignments(ranges.map(({ from, to }) => ({ from: from + word.length, to })));
    const ways = word.reduce((product, _, k) => product * (k + 1), 2);
    return total + countAssignments(ranges) + (distinct / ways) * substitution.countInstances(derivative);
  }, 0);
}

export class Variables {
  readonly all: Variable[] = [];
  private readonly references = new Map<string, Reference>();

  constructor(
    private readonly system: SystemData,
    ranges: Ranges,
    budget: Budget,
  ) {
    const heap = new HeapWatch();
    for (const { word: pattern, derivative } of system.equations) {
      const slots = slotsOf(pattern, ranges);
      forEachAssignment(
        slots.map(({ range }) => range),
        budget,
        (values) => {
          const symbols = new Map<SymbolicIndex, number>(slots.map(({ symbol }, k) => [symbol, values[k]]));
          const { word, weight } = sorted(
            pattern.map((o) => renameOperator(o, (index) => symbols.get(index) ?? index)),
          );
          if (weight.isZero || word.length < pattern.length || this.references.has(keyOfWord(word))) return;
          heap.grow(1000 + 400 * word.length);
          this.add({ word, derivative, symbols, sign: weight });
        },
      );
    }
  }

  /** For a word in normal form. */
  find(word: Word): Reference {
    const reference = this.references.get(keyOfWord(word));
    if (reference) return reference;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The system has no variable ${formatBracket(word, this.system.bracket)}. Add it to the seeds, ` +
        'approximate it with the filter, or check that its indices lie in the ranges.',
    );
  }

  private add(variable: Variable): void {
    const slot = 2 * this.all.length;
    const adjoint = sorted(adjointWord(variable.word));
    this.references.set(keyOfWord(adjoint.word), { slot: slot + 1, sign: adjoint.weight });
    this.references.set(keyOfWord(variable.word), { slot, sign: ONE });
    this.all.push(variable);
  }
}

/** Every term of the dynamics and of the right sides. */
export function modelOf({ dynamics, equations }: SystemData): Sum {
  return [...partsOf(dynamics), ...equations.flatMap(({ derivative }) => derivative)];
}
