// The moment-cumulant formulas, as sums over the set partitions π of a word:
//   ⟨W⟩ = Σ_π ± Π_{B∈π} ⟨B⟩c        ⟨W⟩c = Σ_π ± (−1)^(|π|−1) (|π|−1)! Π_{B∈π} ⟨B⟩
// The sign is that of gathering the blocks, within each anticommuting group. A block with an odd number of
// fermionic operators vanishes. Both hold as they stand where no two operators contract.
import type { Budget } from '../limits';
import { Coefficient, MINUS_ONE, ONE } from '../sums/coefficient';
import { compareText } from '../terms/indices';
import { anticommute, isFermionic, isOdd, type Word } from '../terms/operator';
import { type Bracket, makeTerm, newCollector, type Sum } from '../terms/term';
import { countPartitions } from './partition-count';

export function fermionicGroupsOf(word: Word): Set<string> {
  return new Set(word.filter(isFermionic).map(({ species }) => species.group));
}

/** The groups of which a block holds an odd number of operators. */
function parityOf(word: Word, block: readonly number[]): string {
  const odd = new Set<string>();
  for (const operator of block.map((position) => word[position]).filter(isFermionic)) {
    if (!odd.delete(operator.species.group)) odd.add(operator.species.group);
  }
  return [...odd].sort().join();
}

// With three commuting groups the sign depends on the order of the blocks, so their parities fix that order.
function signOf(word: Word, blocks: readonly number[][], groupCount: number): Coefficient {
  if (groupCount === 0) return ONE;
  const ordered =
    groupCount < 3 ? blocks : blocks.toSorted((a, b) => compareText(parityOf(word, a), parityOf(word, b)));
  const positions = ordered.flat();
  let exchanges = 0;
  positions.forEach((later, k) => {
    for (let j = 0; j < k; j++)
      if (positions[j] > later && anticommute(word[positions[j]], word[later])) exchanges++;
  });
  return exchanges % 2 === 0 ? ONE : MINUS_ONE;
}

/** Σ_π ± weight(|π|) Π brackets, over the partitions whose blocks have up to `largest` operators. */
function sumOverPartitions(
  word: Word,
  bracket: Bracket,
  largest: number,
  weight: (blockCount: number) => Coefficient,
  budget: Budget,
): Sum {
  if (isOdd(word)) return [];
  const groupCount = fermionicGroupsOf(word).size;
  const count = countPartitions(word, largest);
  budget.require(count);
  const sum = newCollector();
  const blocks: number[][] = [];
  const wordOf = (block: number[]) => block.map((position) => word[position]);

  // The first operator that is left opens a block, and `grow` chooses its companions.
  const open = (left: number[]): void => {
    if (left.length > 0) return grow([left[0]], [], left.slice(1));
    sum.add(
      makeTerm({ [bracket]: blocks.map(wordOf) }),
      signOf(word, blocks, groupCount).mul(weight(blocks.length)),
    );
  };
  const grow = (block: number[], passed: number[], undecided: number[]): void => {
    if (!isOdd(wordOf(block))) {
      blocks.push(block);
      open([...passed, ...undecided]);
      blocks.pop();
    }
    for (let k = 0; k < undecided.length && block.length < largest; k++) {
      grow([...block, undecided[k]], [...passed, ...undecided.slice(0, k)], undecided.slice(k + 1));
    }
  };
  if (largest > 1) open(word.map((_, position) => position));
  else if (groupCount === 0)
    sum.add(makeTerm({ [bracket]: word.map((operator) => [operator]) }), weight(word.length));
  const terms = sum.entries();
  // Those that remain are counted where they are put in.
  budget.spend(count - terms.length);
  return terms;
}

/** ⟨word⟩ in cumulants, without those of more than `largest` operators. */
export function cumulantExpansion(word: Word, budget: Budget, largest = Infinity): Sum {
  return sumOverPartitions(word, 'cumulants', largest, () => ONE, budget);
}

/** ⟨word⟩c in averages, for up to two fermionic groups. */
export function momentExpansion(word: Word, budget: Budget): Sum {
  const weight = (count: number): Coefficient =>
    count === 1 ? ONE : weight(count - 1).mul(Coefficient.of(1 - count));
  return sumOverPartitions(word, 'averages', Infinity, weight, budget);
}
