// Replaces the brackets of a sum, in such a way that it makes no difference whether symbols get their values
// before or after. σˣ_i σʸ_j is one operator at i = j, so a formula for two needs a correction there.
import type { Budget } from '../limits';
import { MINUS_ONE } from '../sums/coefficient';
import { productOf, scaled } from '../terms/arithmetic';
import { normalOrder } from '../terms/normal-order';
import { isPauli, isTwoLevel, keyOfWord, Kind, mayCoincide, type Word } from '../terms/operator';
import { type Bracket, type Delta, deltasBetween, makeTerm, type Sum, sumOf } from '../terms/term';
import { replacementsOf } from '../terms/vanished-sums';

/** What becomes of a bracket around a word in normal form. */
export type Expansion = (word: Word) => Sum;

export function memoized(expansion: Expansion): Expansion {
  const known = new Map<string, Sum>();
  return (word) => {
    const key = keyOfWord(word);
    const sum = known.get(key) ?? expansion(word);
    known.set(key, sum);
    return sum;
  };
}

/** Puts the bare operators of each term into a bracket. */
export function enclosed(sum: Sum, bracket: Bracket): Sum {
  return sum.map(({ term, coefficient }) => ({
    term: makeTerm({ [bracket]: [...term[bracket], term.operators], operators: [] }, term),
    coefficient,
  }));
}

/** The result is in normal form. */
export function replaceBrackets(sum: Sum, bracket: Bracket, expansion: Expansion, budget: Budget): Sum {
  const replaced = sum.flatMap(({ term, coefficient }) => {
    const rest = [{ term: makeTerm({ [bracket]: [] }, term), coefficient }];
    return replacementsOf(term, productOf([rest, ...term[bracket].map((word) => expansion(word))], budget));
  });
  return normalOrder(replaced, budget);
}

/** The conditions, one for each pair of operators, under which a word in normal form becomes shorter. */
export function contractionsOf(word: Word): Delta[][] {
  return word.flatMap((left, k) => {
    if (!isTwoLevel(left) && left.kind !== Kind.Majorana) return [];
    const partners = word.slice(k + 1).filter((right) => isPauli(left) || right.kind === left.kind);
    return partners.filter((right) => mayCoincide(left, right)).map((right) => deltasBetween(left, right));
  });
}

/**
 * Extends a formula for words that do not contract to all values of their indices. Words of up to `keptLength`
 * operators stay as they are.
 */
export function atAllIndices(
  bracket: Bracket,
  generic: Expansion,
  budget: Budget,
  keptLength = 0,
): Expansion {
  const expansion: Expansion = memoized((word) => {
    if (word.length <= keptLength) return sumOf({ [bracket]: [word] });
    return contractionsOf(word).reduce((sum, deltas, done, all) => {
      budget.require((all.length - done) * sum.length);
      const contracted = normalOrder(sumOf({ deltas, [bracket]: [word] }), budget);
      const exact = replaceBrackets(contracted, bracket, expansion, budget);
      const naive = productOf([sum, sumOf({ deltas })], budget);
      return normalOrder([...sum, ...exact, ...scaled(naive, MINUS_ONE)], budget);
    }, generic(word));
  });
  return expansion;
}
