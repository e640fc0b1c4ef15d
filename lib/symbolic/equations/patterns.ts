// The left side of an equation is a pattern: a word in normal form with a symbol of its own in every slot that
// does not hold an integer. One equation then serves all values of these symbols, and the adjoint too.
import { compareIndex, compareLists, type SymbolicIndex } from '../terms/indices';
import {
  adjointWord,
  compareTypes,
  isAnnihilator,
  isCreator,
  keyOfWord,
  type Operator,
  renameOperator,
  type Word,
} from '../terms/operator';

const LETTERS = 'ijklmnopqrstuvw';

function compareSlots(a: SymbolicIndex, b: SymbolicIndex): number {
  return typeof a === 'string' && typeof b === 'string' ? 0 : compareIndex(a, b);
}

/** Whether every instance of `special` is one of `general`. */
function covers(general: Word, special: Word): boolean {
  const fits = (g: Operator, s: Operator) =>
    compareTypes(g, s) === 0 &&
    g.indices.length === s.indices.length &&
    g.indices.every((index, k) => typeof index === 'string' || index === s.indices[k]);
  // A perfect matching of the operators, by augmenting paths.
  const partners: number[] = [];
  const match = (g: number, tried: Set<number>): boolean =>
    special.some((operator, s) => {
      if (tried.has(s) || !fits(general[g], operator)) return false;
      tried.add(s);
      if (partners[s] !== undefined && !match(partners[s], tried)) return false;
      partners[s] = g;
      return true;
    });
  return general.every((_, g) => match(g, new Set()));
}

export function hasSymbols(word: Word): boolean {
  return word.some(({ indices }) => indices.some((index) => typeof index === 'string'));
}

function shapeOf(word: Word): string {
  return word.map(({ kind, species }) => kind + species.key).join();
}

export class Patterns {
  /** In the order in which they were added. */
  readonly all: Word[] = [];
  private readonly keys = new Set<string>();
  /** Those with symbols, and their adjoints. */
  private readonly general = new Map<string, { word: Word; owner: Word }[]>();

  /** `taken` holds the symbols that the model uses. */
  constructor(private readonly taken: ReadonlySet<string>) {}

  /** Adds the pattern of a word, or of its adjoint if that has more annihilators. Undefined if it is covered. */
  add(word: Word): Word | undefined {
    const [direct, adjoint] = [this.patternOf(word), this.patternOf(adjointWord(word))];
    if (this.keys.has(keyOfWord(direct)) || this.isCovered(direct)) return undefined;
    const owner = word.filter(isCreator).length > word.filter(isAnnihilator).length ? adjoint : direct;
    this.all.push(owner);
    for (const pattern of [direct, adjoint]) {
      this.keys.add(keyOfWord(pattern));
      if (!hasSymbols(pattern)) continue;
      this.general.set(shapeOf(pattern), [
        ...(this.general.get(shapeOf(pattern)) ?? []),
        { word: pattern, owner },
      ]);
    }
    return owner;
  }

  /** Whether another pattern has all the instances of this one. */
  isCovered(pattern: Word): boolean {
    const candidates = this.general.get(shapeOf(pattern)) ?? [];
    return candidates.some(({ word, owner }) => owner !== pattern && covers(word, pattern));
  }

  private patternOf(word: Word): Word {
    const sorted = word.toSorted(
      (a, b) => compareTypes(a, b) || compareLists(a.indices, b.indices, compareSlots),
    );
    const symbols = this.freshSymbols(
      word.flatMap(({ indices }) => indices).filter((i) => typeof i === 'string').length,
    );
    let next = 0;
    return sorted.map((operator) =>
      renameOperator(operator, (i) => (typeof i === 'string' ? symbols[next++] : i)),
    );
  }

  private freshSymbols(count: number): string[] {
    const symbols: string[] = [];
    for (let k = 0; symbols.length < count; k++) {
      const round = Math.floor(k / LETTERS.length);
      const symbol = LETTERS[k % LETTERS.length] + (round === 0 ? '' : `_${round + 1}`);
      if (!this.taken.has(symbol)) symbols.push(symbol);
    }
    return symbols.sort(compareIndex);
  }
}
