// How many terms a moment-cumulant formula has, without forming them.
import { isFermionic, type Word } from '../terms/operator';

/** Even in pairs, this many operators have more partitions than any memory holds. */
const LONGEST_COUNTED = 32;

const BINOMIALS = [[1]];
for (let n = 1; n <= LONGEST_COUNTED; n++) {
  BINOMIALS.push([...BINOMIALS[n - 1], 0].map((count, k) => count + (BINOMIALS[n - 1][k - 1] ?? 0)));
}

const counts = new Map<string, number>();

/** The first operator opens a block, which takes i of the others that commute and j of the fermionic ones. */
function count(bosons: number, fermions: number, largest: number, isNested: boolean): number {
  if (bosons + fermions === 0) return 1;
  const key = `${bosons} ${fermions} ${largest} ${isNested}`;
  let total = counts.get(key);
  if (total !== undefined) return total;
  total = 0;
  const odd = fermions > 0 ? 1 : 0;
  const [otherBosons, otherFermions] = [bosons - 1 + odd, fermions - odd];
  for (let j = odd; j <= otherFermions; j += 2) {
    for (let i = 0; i <= otherBosons && i + j < largest; i++) {
      const inside = isNested ? count(i + 1 - odd, j + odd, i + j + 1, false) : 1;
      const rest = count(otherBosons - i, otherFermions - j, largest, isNested);
      total += BINOMIALS[otherBosons][i] * BINOMIALS[otherFermions][j] * inside * rest;
    }
  }
  counts.set(key, total);
  return total;
}

/**
 * The partitions of a word into blocks of up to `largest` operators, an even number of them fermionic. With
 * `isNested`, each block is partitioned again.
 */
export function countPartitions(word: Word, largest = Infinity, isNested = false): number {
  const fermions = word.filter(isFermionic).length;
  if (fermions % 2 === 1) return 0;
  const [b, f] = [word.length - fermions, fermions].map((n) => Math.min(n, LONGEST_COUNTED));
  return count(b, f, Math.min(largest, b + f), isNested);
}

/** Equal operators make equal partitions, so only the different ones surely add to the size of a result. */
export function withoutRepeats(word: Word): Word {
  return word.filter((operator, k) => operator.key !== word[k - 1]?.key);
}
