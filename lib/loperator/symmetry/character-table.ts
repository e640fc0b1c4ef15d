// The character table of a group of mode maps, in an order that depends on the group alone. Its irreps are named by
// their dimension and a letter, as in the ATLAS of finite groups: 1a is the trivial one.
import type { ModeMap } from '../../runtime/addon';
import { type Irrep, irrepsOf } from './characters';
import type { TwistedGroup } from './finite-group';
import { cyclesOf, motionKey } from './mode-maps';

export interface NamedTable {
  /** The elements of each class, with a typical one first. */
  readonly classes: readonly (readonly number[])[];
  readonly irreps: readonly (Irrep & { readonly name: string })[];
}

/** a, b, … z, aa, ab, … */
function letters(number: number): string {
  return (number < 26 ? '' : letters(Math.floor(number / 26) - 1)) + String.fromCharCode(97 + (number % 26));
}

export function namedTable(twisted: TwistedGroup<ModeMap>): NamedTable {
  const { group } = twisted;
  const keys = group.elements.map(motionKey);
  const byKey = (a: number, b: number) => (keys[a] < keys[b] ? -1 : 1);
  const classes = group
    .conjugacyClasses()
    .map((members) => {
      const [first] = members.sort(byKey);
      return { members, order: group.orderOf(first), cycles: cyclesOf(group.elements[first]).length };
    })
    .sort(
      (a, b) =>
        a.order - b.order ||
        a.members.length - b.members.length ||
        b.cycles - a.cycles ||
        byKey(a.members[0], b.members[0]),
    )
    .map(({ members }) => members);
  const byCharacters = (a: Irrep, b: Irrep) => {
    for (const [g] of classes) {
      const [x, y] = [a.characters[g], b.characters[g]];
      const difference = [y.re - x.re, y.im - x.im].find((part) => Math.abs(part) > 1e-6);
      if (difference) return difference;
    }
    return 0;
  };
  const sorted = irrepsOf(twisted).sort((a, b) => a.dimension - b.dimension || byCharacters(a, b));
  const irreps = sorted.map((irrep, k) => {
    const first = sorted.findIndex(({ dimension }) => dimension === irrep.dimension);
    return { ...irrep, name: `${irrep.dimension}${letters(k - first)}` };
  });
  return { classes, irreps };
}
