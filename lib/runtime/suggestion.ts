import { distance } from 'fastest-levenshtein';

/** "Did you mean 'count'? " if a name is a likely misspelling or abbreviation of a known one, and otherwise ''. */
export function suggestionFor(name: string, known: readonly string[]): string {
  const given = name.slice(0, 64).toLowerCase();
  const [nearest] = known
    .map((candidate) => ({ candidate, edits: editsBetween(given, candidate.toLowerCase()) }))
    .filter(({ candidate, edits }) => 3 * edits <= Math.max(given.length, candidate.length))
    .sort((a, b) => a.edits - b.edits);
  return nearest ? `Did you mean '${nearest.candidate}'? ` : '';
}

/** An abbreviation, or the same letters in another order, counts as one edit. */
function editsBetween(given: string, known: string): number {
  const letters = (word: string) => [...word].sort().join('');
  const isOneSlip = (given.length >= 3 && known.startsWith(given)) || letters(given) === letters(known);
  return Math.min(distance(given, known), isOneSlip ? 1 : Infinity);
}
