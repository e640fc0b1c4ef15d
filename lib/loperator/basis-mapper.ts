import { inspect } from 'node:util';
import type { Vector } from '../linalg/vector';
import { native } from '../runtime/native';
import { requireArray, requireInteger } from '../runtime/validate';
import type { Basis } from './basis';
import { type HilbertSpace, requireHilbertSpace, requireNarrow } from './hilbert-space';
import { listedBasis } from './listed-basis';
import { type LOperator, requireLOperator } from './loperator';
import { wholeBasis } from './sector';
import { StateView } from './state-view';
import { requireStateList, type StateList, statesOfWords } from './states';

const MAX_TOTAL_POWER = 2 ** 24;

/**
 * Numbers some states of a space. An operator that leads out of them is an error.
 *
 * @example
 * const mapper = new BasisMapper([2, 1], new HilbertSpace(n(0).add(n(1))));
 * mapper.view(new Float64Array(2)).mapIndex(1); // 1
 */
export class BasisMapper {
  /** The states as a basis, for LOperator and the solvers. */
  readonly basis: Basis;

  /** The states of a list, in its order. */
  constructor(states: StateList, space: HilbertSpace) {
    this.basis = listedBasis(
      requireHilbertSpace(space, 'the space'),
      requireStateList(states, 'states', space),
    );
  }

  /** The states in O|0⟩, ascending. |0⟩ has every occupation 0. */
  static fromOperator(operator: LOperator, space: HilbertSpace): BasisMapper {
    return BasisMapper.fromPowers([operator], space, 1);
  }

  /** The states in … O₂^n₂ O₁^n₁ |0⟩ for all powers with n₁ + n₂ + … = N, ascending. */
  static fromPowers(operators: readonly LOperator[], space: HilbertSpace, N: number): BasisMapper {
    const remedy = 'Use sector() with fix and limit, or list the states.';
    const whole = wholeBasis(
      requireNarrow(requireHilbertSpace(space, 'the space'), 'BasisMapper.fromPowers', remedy),
    );
    const handles = requireArray(operators, 'operators').map(
      (operator) => requireLOperator(operator, 'an operator').boundTo(whole, whole).handle,
    );
    return new BasisMapper(native.statesReached(handles, requireInteger(N, 'N', 0, MAX_TOTAL_POWER)), space);
  }

  /** The number of states. */
  get size(): number {
    return this.basis.dim;
  }

  /** From each state to its position. */
  get map(): Map<bigint, number> {
    const states = statesOfWords(native.basisStates(this.basis.handle, 0, this.size), this.basis.space);
    return new Map(states.map((state, position) => [state, position]));
  }

  /** From each position to its state. */
  get inverseMap(): BigUint64Array {
    return this.basis.states();
  }

  /** A vector with one element for each of the states. */
  view(vector: Vector): StateView {
    return new StateView(vector, this.basis);
  }

  /** @internal */
  [inspect.custom](): string {
    return `BasisMapper(${this.size} states)`;
  }
}
