// Deltas join indices into classes, by union-find. Each class keeps one index: its integer if it has one, else
// its first symbol. The other symbols keep a delta to it, and the other sum indices give up their sums.
import { compareIndex, sumIndex, sumNumber, type SymbolicIndex } from './indices';
import { type Delta, makeTerm, renameTerm, type Term } from './term';

/** Undefined if the deltas equate two different integers. */
export function resolveDeltas(term: Term): Term | undefined {
  if (term.deltas.length === 0) return term;
  const isBound = (index: SymbolicIndex) => sumNumber(index) > 0 && sumNumber(index) <= term.sums;
  const parents = new Map<SymbolicIndex, SymbolicIndex>();
  const rootOf = (index: SymbolicIndex) => {
    for (let parent; (parent = parents.get(index)) !== undefined;) index = parent;
    return index;
  };
  for (const delta of term.deltas) {
    const [i, j] = delta.map(rootOf);
    if (i === j) continue;
    if (typeof i === 'number' && typeof j === 'number') return undefined;
    if ((Number(isBound(i)) - Number(isBound(j)) || compareIndex(i, j)) < 0) parents.set(j, i);
    else parents.set(i, j);
  }

  const remaining = new Map<SymbolicIndex, SymbolicIndex>();
  for (let k = 1; k <= term.sums; k++) {
    if (!parents.has(sumIndex(k))) remaining.set(sumIndex(k), sumIndex(remaining.size + 1));
  }
  const deltas = [...parents.keys()].filter((i) => !isBound(i)).map((i): Delta => [rootOf(i), i]);
  const rename = (index: SymbolicIndex) => remaining.get(rootOf(index)) ?? rootOf(index);
  return makeTerm({ deltas }, renameTerm(makeTerm({ deltas: [] }, term), rename, remaining.size));
}
