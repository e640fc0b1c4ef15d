import { inspect } from 'node:util';
import { requireVector, type Vector } from '../linalg/vector';
import { FockspaceError } from '../runtime/errors';
import { type Basis, requireBasis } from './basis';
import type { BasisState } from './states';

/**
 * A vector together with its basis, for `LOperator.apply`. The vector is not copied.
 *
 * @example
 * const space = new HilbertSpace(aDag(0), { bosonDim: 3 });
 * new StateView(new Float64Array(3), sector(space)).mapIndex(2); // 2
 */
export class StateView {
  readonly vector: Vector;
  readonly basis: Basis;

  constructor(vector: Vector, basis: Basis) {
    this.basis = requireBasis(basis, 'basis');
    this.vector = requireVector(vector, 'vector', basis.dim);
  }

  /** The position of a basis state in the vector. A state outside the view is an error. */
  mapIndex(state: BasisState): number {
    const position = this.basis.indexOf(state);
    if (position >= 0) return position;
    throw new FockspaceError('INVALID_ARGUMENT', `The state ${state} is not in the view.`);
  }

  /** @internal */
  [inspect.custom](): string {
    return `${this.constructor.name}(${this.vector.length} elements)`;
  }
}
