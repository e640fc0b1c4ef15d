// pycommute's views. Each has a `basis`, which solvers take as well.
import type { Vector } from '../linalg/vector';
import { type FermionSector, nFermionMultiSectorBasis, nFermionSectorBasis } from './fermion-sectors';
import { type HilbertSpace, requireHilbertSpace } from './hilbert-space';
import { wholeBasis } from './sector';
import { StateView } from './state-view';

/**
 * A vector with `space.dim` elements, one for each state in ascending order.
 *
 * @example
 * const space = new HilbertSpace(aDag(0).mul(aDag(1)), { bosonDim: 3 });
 * new CompressedStateView(new Float64Array(9), space).mapIndex(0b0100); // 3
 */
export class CompressedStateView extends StateView {
  constructor(vector: Vector, space: HilbertSpace) {
    super(vector, wholeBasis(requireHilbertSpace(space, 'the space')));
  }
}

/**
 * A vector over the states of `nFermionSectorBasisStates(space, N)`.
 *
 * @example
 * new NFermionSectorView(new Float64Array(3), new HilbertSpace(sum([n(0), n(1), n(2)])), 2).mapIndex(6); // 0
 */
export class NFermionSectorView extends StateView {
  constructor(vector: Vector, space: HilbertSpace, N: number) {
    super(vector, nFermionSectorBasis(space, N));
  }
}

/**
 * A vector over the states of `nFermionMultiSectorBasisStates(space, sectors)`.
 *
 * @example
 * const space = new HilbertSpace(sum([n(0), n(1), n(2)]));
 * new NFermionMultiSectorView(new Float64Array(4), space, [{ indices: [[0], [2]], N: 1 }]).mapIndex(4); // 2
 */
export class NFermionMultiSectorView extends StateView {
  constructor(vector: Vector, space: HilbertSpace, sectors: readonly FermionSector[]) {
    super(vector, nFermionMultiSectorBasis(space, sectors));
  }
}
