// How many corrections ordering will form, without forming them. By Wick's theorem each set of contractions is
// a term of its own. Only contractions whose results cannot merge are counted, so the count errs on the low side.
import type { SymbolicIndex } from './indices';
import {
  compareOperators,
  isAnnihilator,
  isCreator,
  isPauli,
  keyOfMode,
  Kind,
  type Operator,
  type Word,
} from './operator';
import type { Summand } from './term';

/** Shorter words have too few contractions to matter. */
const SHORTEST_COUNTED = 6;

/** What a correction counts as, in terms. Long ones take longer to sort, and many sums to number. */
export function costOfCorrection(operators: number, sums: number): number {
  return 1 + (operators >> 4) + ((sums * sums) >> 3);
}

/** A fermion or a Pauli site that comes twice may shorten the word, or make it 0, before anything is exchanged. */
function mayCollapse(word: Word): boolean {
  const keys = word
    .filter(({ species }) => species.family !== 'boson')
    .map((operator) => (isPauli(operator) ? keyOfMode(operator) : operator.key));
  return new Set(keys).size < keys.length;
}

/** The operators of one species, with the same integers in the same slots, so that any two may coincide. */
function classesOf(word: Word): Operator[][] {
  const classes = new Map<string, Operator[]>();
  for (const operator of word) {
    const slots = operator.indices.map((index) => (typeof index === 'string' ? '*' : index));
    const key = `${operator.species.key}(${slots.join()})`;
    if (!classes.get(key)?.push(operator)) classes.set(key, [operator]);
  }
  return [...classes.values()];
}

/** Splits a class in two, such that one of the later half leaves a correction when it passes one of the earlier. */
function laterHalfOf(operators: Word): (operator: Operator) => boolean {
  if (operators[0].kind !== Kind.Majorana && !isPauli(operators[0])) return isAnnihilator;
  const middle = operators.toSorted(compareOperators)[operators.length >> 1];
  if (middle.kind === Kind.Majorana) return (operator) => compareOperators(operator, middle) >= 0;
  return ({ kind }) => kind >= middle.kind && kind !== Kind.X;
}

/** The most contractions at once among the operators of one mode. */
function pairsOnOneMode(operators: Word): number {
  if (operators[0].species.family !== 'boson' && operators.length > 2) return 0;
  let [waiting, pairs] = [0, 0];
  for (const operator of operators) {
    if (isAnnihilator(operator)) waiting++;
    else if (isCreator(operator) && pairs < waiting) pairs++;
  }
  return pairs;
}

/** The rook numbers: ways[k] is the number of ways to contract k pairs. `taken` holds the symbols of each half. */
function waysToContract(operators: Word, taken: Set<SymbolicIndex>[]): number[] {
  const isLater = laterHalfOf(operators);
  const ways = [1];
  for (const operator of operators) {
    const symbols = taken[Number(isLater(operator))];
    if (operator.indices.every((index) => typeof index === 'number' || symbols.has(index))) continue;
    for (const index of operator.indices) symbols.add(index);
    if (isLater(operator)) ways.push(0);
    else for (let k = ways.length - 1; k > 0; k--) ways[k] += ways[k - 1] * (ways.length - k);
  }
  return ways;
}

/** `onVacuum` counts only the results in which no annihilator remains. */
export function leastCorrections(summands: Iterable<Summand>, onVacuum: boolean, enough: number): number {
  let total = 0;
  for (const { term } of summands) {
    const words = [term.operators, ...term.averages].filter((word) => word.length >= SHORTEST_COUNTED);
    if (words.length === 0 || words.some(mayCollapse)) continue;
    let [withSymbols, withIntegers, pairs] = [1, 1, 0];
    for (const word of words) {
      const taken = [new Set<SymbolicIndex>(), new Set<SymbolicIndex>()];
      const isEmptied = onVacuum && word === term.operators;
      for (const operators of classesOf(word)) {
        if (operators[0].indices.some((index) => typeof index === 'string')) {
          const ways = waysToContract(operators, taken);
          const isComplete = isEmptied && operators.some(isAnnihilator);
          withSymbols *= isComplete ? ways[ways.length - 1] : ways.reduce((sum, count) => sum + count);
        } else if (!isEmptied) {
          const count = pairsOnOneMode(operators);
          pairs += count;
          withIntegers *= count + 1;
        }
      }
    }
    // Without symbols, the corrections of different terms can merge after the first round.
    const cost = costOfCorrection(words[0].length >> 1, term.sums >> 1);
    if (cost * (withSymbols * withIntegers - 1) > enough) return cost * (withSymbols * withIntegers - 1);
    if (withSymbols > 0) total += cost * (withSymbols - 1 + pairs);
    if (total > enough) break;
  }
  return total;
}
