// All that is known of the symmetry of a Hamiltonian: its total spin, and the group that commutes with that.
import type { Expression } from '../../expression/expression';
import type { HilbertSpace } from '../hilbert-space';
import type { Plan } from '../../runtime/job';
import type { RunOptions } from '../../runtime/run-options';
import { warn } from '../../runtime/warnings';
import { findGroup, type FoundGroup } from './search';
import { TotalSpin } from './spin-rotation';

/** From the labels, or else from the group. */
export function* findTotalSpin(
  hamiltonian: Expression,
  space: HilbertSpace,
  wholeGroup: () => Plan<FoundGroup>,
): Plan<TotalSpin | undefined> {
  return TotalSpin.of(hamiltonian, space) ?? TotalSpin.of(hamiltonian, space, (yield* wholeGroup()).usable);
}

export interface Analysis {
  readonly spin: TotalSpin | undefined;
  /** With a total spin, the maps that commute with it. The two then label a multiplet independently. */
  readonly found: FoundGroup;
  /** Also the maps that turn the total spin. */
  readonly whole: () => Plan<FoundGroup>;
}

interface Wishes {
  /** Those to keep if the group is too large. */
  readonly sitePermutations?: readonly (readonly number[])[];
  readonly canUse?: (spin: TotalSpin) => boolean;
}

export function* analyse(
  hamiltonian: Expression,
  space: HilbertSpace,
  run: RunOptions,
  { sitePermutations, canUse = () => true }: Wishes = {},
): Plan<Analysis> {
  let known: FoundGroup | undefined;
  function* whole(): Plan<FoundGroup> {
    return (known ??= yield* findGroup([hamiltonian], space, run, sitePermutations));
  }
  const spin = yield* findTotalSpin(hamiltonian, space, whole);
  if (!spin || !canUse(spin)) return { spin: undefined, found: yield* whole(), whole };
  return { spin, found: yield* findGroup([hamiltonian, spin.raising], space, run, sitePermutations), whole };
}

export function isWhole({ order, usable }: FoundGroup): boolean {
  return order === usable.order;
}

export function warnOfSubgroup({ order, usable }: FoundGroup, consequence: string): void {
  const cause =
    order === undefined
      ? 'The search for symmetries was cut short'
      : `The symmetry group has ${order} elements`;
  warn('UNRESOLVED', `${cause}, so a subgroup of ${usable.order} elements is used. ${consequence}`);
}
