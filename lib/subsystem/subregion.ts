import { native } from '../runtime/native';
import { type FockSpace, listedSpace } from './fock-space';
import { type ModeLabel, ModeList } from './mode-list';
import { ascending } from './state-groups';
import { type BasisLike, modesOf, WholeSystem } from './whole-system';

/**
 * The space of some modes, in the given order, with only the Fock states that they have within the whole
 * space: { n|X : n in the space }, ascending, without a symmetry.
 *
 * @example
 * const space = fockSpace([1, 2, 3, 4], { symmetry: numberConservation({ sectors: [1] }) });
 * subregion([1, 2], space).states(); // [0n, 1n, 2n]
 */
export function subregion(modes: readonly ModeLabel[], space: BasisLike): FockSpace {
  const whole = new WholeSystem(space, 'the space');
  const list = new ModeList(modesOf(modes, whole.list, 'modes'));
  const { basis, positions } = whole.reductionTo(list.modes);
  return listedSpace(list, ascending(native.subregionFockNumbers(basis, positions), list));
}
