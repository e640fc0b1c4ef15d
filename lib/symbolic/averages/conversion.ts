// Conversions between averages and cumulants, and truncations. Each takes and gives sums in normal form, and
// remembers the expansion of every word that it has met.
import type { Budget } from '../limits';
import { MINUS_ONE } from '../sums/coefficient';
import { scaled } from '../terms/arithmetic';
import { isOdd, keyOfWord, type Word } from '../terms/operator';
import { type Bracket, type Sum, sumOf } from '../terms/term';
import { atAllIndices, type Expansion, memoized, replaceBrackets } from './brackets';
import { countPartitions, withoutRepeats } from './partition-count';
import { cumulantExpansion, fermionicGroupsOf, momentExpansion } from './partitions';

export type Conversion = (sum: Sum) => Sum;

/** A formula for a bracket in which nothing contracts. */
interface Formula {
  readonly expand: Expansion;
  /** The most operators in a block of its partitions; 0 if it has no terms. */
  readonly largestBlock: number;
}

function replacing(
  bracket: Bracket,
  { expand, largestBlock }: Formula,
  budget: Budget,
  keptLength = 0,
): Conversion {
  const expansion = atAllIndices(bracket, expand, budget, keptLength);
  const expanded = new Set<string>();
  // The terms formed in expanding each new word, or else in multiplying the expansions out.
  const leastWork = (sum: Sum) => {
    let [expanding, multiplying] = [0, 0];
    for (const { term } of sum) {
      let size = 1;
      for (const [key, word] of new Map(term[bracket].map((word) => [keyOfWord(word), word]))) {
        if (word.length <= keptLength) continue;
        const different = withoutRepeats(word);
        size *= countPartitions(different, largestBlock);
        if (expanded.has(key)) continue;
        expanded.add(key);
        expanding += Math.max(
          countPartitions(word, largestBlock),
          countPartitions(different, largestBlock, keptLength > 0),
        );
      }
      multiplying += size;
    }
    return Math.max(expanding, multiplying);
  };
  return (sum) => {
    if (!sum.some(({ term }) => term[bracket].some((word) => word.length > keptLength))) return sum;
    if (largestBlock > 0) budget.require(leastWork(sum));
    return replaceBrackets(sum, bracket, expansion, budget);
  };
}

const VANISHING: Formula = { expand: () => [], largestBlock: 0 };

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
    ? replacing(
        'averages',
        { expand: (word) => cumulantExpansion(word, budget), largestBlock: Infinity },
        budget,
      )
    : replacing('cumulants', { expand: cumulantsInAverages(budget), largestBlock: Infinity }, budget);
}

function truncation(order: number, longAverage: Formula, budget: Budget): Conversion {
  const cumulants = replacing('cumulants', VANISHING, budget, order);
  const averages = replacing('averages', longAverage, budget, order);
  return (sum) => averages(cumulants(sum));
}

/** Sets every bracket of more than `order` operators to 0. */
export function withoutLongBrackets(order: number, budget: Budget): Conversion {
  return truncation(order, VANISHING, budget);
}

/** Sets every cumulant of more than `order` operators to 0, also those within longer averages. */
export function withoutLongCumulants(order: number, budget: Budget): Conversion {
  const inAverages = cumulantsInAverages(budget);
  const factorized: Expansion = (word) =>
    replaceBrackets(cumulantExpansion(word, budget, order), 'cumulants', inAverages, budget);
  return truncation(order, { expand: factorized, largestBlock: order }, budget);
}
