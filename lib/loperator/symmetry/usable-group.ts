// The part of a group that is listed, and given a character table: all of it, unless it is huge.
import type { ModeMap } from '../../runtime/addon';
import { range } from '../../runtime/range';
import { randomNumbers } from './characters';
import { FiniteGroup, type GroupLaw } from './finite-group';
import { cyclesOf, productOf } from './mode-maps';

/** The table of products has the square of this many entries. It admits a cluster of 100 cells with 24 point operations. */
export const MAX_ORDER = 2400;

/** The characters come from a dense eigenproblem of this size. */
const MAX_CLASSES = 600;

/** So many random elements are looked at, and so many of them tried. */
const DRAWN = 300;
const TRIED = 4;

/**
 * Elements with long cycles divide a space evenly, whereas the exchange of two modes leaves half of the states as
 * they are. They are drawn by product replacement.
 */
function elementsWithLongCycles(generators: readonly ModeMap[]): ModeMap[] {
  const random = randomNumbers();
  const pool = range(generators.length + 10).map((k) => generators[k % generators.length]);
  const drawn = range(20 * pool.length + DRAWN).map(() => {
    const first = Math.floor(random() * pool.length);
    const second = (first + 1 + Math.floor(random() * (pool.length - 1))) % pool.length;
    return (pool[first] = productOf(pool[first], pool[second]));
  });
  return drawn
    .slice(-DRAWN)
    .map((element) => ({ element, cycles: cyclesOf(element).length }))
    .sort((a, b) => a.cycles - b.cycles)
    .slice(0, TRIED)
    .map(({ element }) => element);
}

/** `order` is that of the whole group, if known. The `preferred` elements are taken first. */
export function usableGroup(
  law: GroupLaw<ModeMap>,
  generators: readonly ModeMap[],
  order: number | undefined,
  preferred: readonly ModeMap[] = [],
): FiniteGroup<ModeMap> {
  const within = (limit: number) => {
    const fits = generators.length === 0 || (order !== undefined && order <= limit);
    const others = fits
      ? generators
      : [...elementsWithLongCycles(generators), ...generators.slice(0, 2 * TRIED)];
    return FiniteGroup.generatedBy(law, [...preferred, ...others], limit);
  };
  const group = within(MAX_ORDER);
  return group.order <= MAX_CLASSES || group.conjugacyClasses().length <= MAX_CLASSES
    ? group
    : within(MAX_CLASSES);
}
