// A term that only moves one particle makes every conserved form weigh its two modes alike, and one that only adds
// a particle makes it weigh that mode with 0. So a large lattice has few classes of modes that can differ.

/** The change of each mode that a term changes, by position. */
export type Shifts = readonly (readonly [position: number, shift: number])[];

export interface ModeClasses {
  readonly count: number;
  /** By position; -1 for the weight 0. */
  readonly classes: readonly number[];
}

export function modeClasses(terms: readonly Shifts[], size: number): ModeClasses {
  // Union-find, with one more member that stands for the weight 0.
  const parents = Array.from({ length: size + 1 }, (_, k) => k);
  const rootOf = (member: number) => {
    let k = member;
    while (parents[k] !== k) k = parents[k] = parents[parents[k]];
    return k;
  };
  for (const shifts of terms) {
    if (shifts.length === 0 || shifts.length > 2 || Math.abs(shifts[0][1]) !== 1) continue;
    if (shifts.length === 1) parents[rootOf(shifts[0][0])] = rootOf(size);
    else if (shifts[0][1] === -shifts[1][1]) parents[rootOf(shifts[0][0])] = rootOf(shifts[1][0]);
  }
  const numbers = new Map([[rootOf(size), -1]]);
  const classes = Array.from({ length: size }, (_, k) => {
    if (!numbers.has(rootOf(k))) numbers.set(rootOf(k), numbers.size - 1);
    return numbers.get(rootOf(k)) as number;
  });
  return { count: numbers.size - 1, classes };
}
