// Conversions between averages and cumulants, and truncations. Each takes and gives sums in normal form, and
// remembers the expansion of every word that it has met.
import type { Budget } from '../limits';
import { MINUS_ONE } from '../sums/coefficient';
import { scaled } from '../terms/arithmetic';
import type { Word } from '../terms/operator';
import { type Bracket, type Sum, sumOf } from '../terms/term';
import { atAllIndices, type Expansion, memoized, replaceBrackets } from './brackets';
import { cumulantExpansion, fermionicGroupsOf, isOdd, momentExpansion } from './partitions';

export type Conversion = (sum: Sum) => Sum;

function replacing(bracket: Bracket, generic: Expansion, budget: Budget, keptLength = 0): Conversion {
  const expansion = atAllIndices(bracket, generic, budget, keptLength);
  return (sum) =>
    sum.some(({ term }) => term[bracket].some((word) => word.length > keptLength))
      ? replaceBrackets(sum, bracket, expansion, budget)
      : sum;
}

/** ⟨word⟩c in averages, where nothing contracts. */
function cumulantsInAverages(budget: Budget): Expansion {
  const expansion: Expansion = memoized((word: Word) => {
    if (isOdd(word) || fermionicGroupsOf(word).size < 3) return momentExpansion(word, budget);
    // The signs of three commuting groups do not factorize, so the definition is solved for ⟨word⟩c.
    const lower = replaceBrackets(
      cumulantExpansion(word, budget, word.length - 1),
      'cumulants',
      expansion,
      budget,
    );
    return [...sumOf({ averages: [word] }), ...scaled(lower, MINUS_ONE)];
  });
  return expansion;
}

/** Writes every bracket as one of the given kind. */
export function conversionTo(bracket: Bracket, budget: Budget): Conversion {
  return bracket === 'cumulants'
    ? replacing('averages', (word) => cumulantExpansion(word, budget), budget)
    : replacing('cumulants', cumulantsInAverages(budget), budget);
}

function truncation(order: number, longAverage: Expansion, budget: Budget): Conversion {
  const cumulants = replacing('cumulants', () => [], budget, order);
  const averages = replacing('averages', longAverage, budget, order);
  return (sum) => averages(cumulants(sum));
}

/** Sets every bracket of more than `order` operators to 0. */
export function withoutLongBrackets(order: number, budget: Budget): Conversion {
  return truncation(order, () => [], budget);
}

/** Sets every cumulant of more than `order` operators to 0, also those within longer averages. */
export function withoutLongCumulants(order: number, budget: Budget): Conversion {
  const inAverages = cumulantsInAverages(budget);
  const factorized: Expansion = (word) =>
    replaceBrackets(cumulantExpansion(word, budget, order), 'cumulants', inAverages, budget);
  return truncation(order, factorized, budget);
}
