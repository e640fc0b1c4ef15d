// Sorts the levels of a bath into replicas of the impurity.
import { range } from '../../runtime/range';

/** The groups of levels that some links join, by their lowest level. */
export function connectedLevels(levels: number, links: readonly (readonly [number, number])[]): number[][] {
  let labels = range(levels);
  for (const [i, j] of links) {
    const [low, high] = [Math.min(labels[i], labels[j]), Math.max(labels[i], labels[j])];
    labels = labels.map((label) => (label === high ? low : label));
  }
  return [...new Set(labels)].map((label) => range(levels).filter((k) => labels[k] === label));
}

/**
 * The level of each replica and orbital, such that no group is split; undefined if there is no such order.
 * `orbitals` has the orbital to which each level couples. Levels without one fill the gaps.
 */
export function packReplicas(
  groups: readonly number[][],
  orbitals: readonly (number | undefined)[],
  norb: number,
): number[][] | undefined {
  if (orbitals.length % norb !== 0) return undefined;
  const coupled = (levels: number[]) => levels.flatMap((k) => orbitals[k] ?? []);
  const signature = (levels: number[]) => `${levels.length}: ${coupled(levels).sort().join()}`;
  const queue = groups.toSorted((x, y) => y.length - x.length);
  const deadEnds = new Set<string>();

  const place = (next: number, replicas: number[][]): number[][] | undefined => {
    if (next === queue.length) return replicas;
    const state = replicas.map(signature).sort().join(' ');
    if (deadEnds.has(state)) return undefined;
    for (const [p, replica] of replicas.entries()) {
      const joined = [...replica, ...queue[next]];
      if (joined.length > norb || new Set(coupled(joined)).size < coupled(joined).length) continue;
      const packed = place(next + 1, replicas.with(p, joined));
      if (packed) return packed;
    }
    deadEnds.add(state);
    return undefined;
  };
  const share = orbitals.length / norb;
  if (range(norb).some((a) => orbitals.filter((orbital) => orbital === a).length > share)) return undefined;
  return place(
    0,
    range(share).map(() => []),
  )?.map((replica) => {
    const free = replica.filter((k) => orbitals[k] === undefined);
    return range(norb).map((a) => replica.find((k) => orbitals[k] === a) ?? (free.shift() as number));
  });
}
