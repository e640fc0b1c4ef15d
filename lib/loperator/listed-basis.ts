import { native } from '../runtime/native';
import { Basis } from './basis';
import type { HilbertSpace } from './hilbert-space';
import { wholeBasis } from './sector';

/** The words of distinct states of the space, in the given order. The list must not change afterwards. */
export function listedBasis(space: HilbertSpace, states: BigUint64Array): Basis {
  return new Basis({ space, build: () => native.makeListedBasis(wholeBasis(space).handle, states) });
}
