// The states of a correlator, grouped by basis, each on a space with room for what the operators add.
import type { Expression } from '../expression/expression';
import { BOSON } from '../expression/generator';
import type { Basis } from '../loperator/basis';
import { encodeExpression } from '../loperator/encoding';
import { highestOccupations, toCharges } from '../loperator/fix';
import { HilbertSpace, withBosonDims } from '../loperator/hilbert-space';
import { occupationShifts } from '../loperator/occupation-shifts';
import { toNative } from '../loperator/vectors';
import type { NativeSource } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireFinite, requireArray } from '../runtime/validate';
import { requireStateInBasis, type State } from './arguments';

/** An eigenstate in an ensemble. */
export interface WeightedState extends State {
  readonly energy: number;
  /** Its probability. Default: 1 over the number of states. */
  readonly weight?: number;
}

type StatesByBasis = Map<Basis, NativeSource['states'][number][]>;

export function readStates(states: WeightedState | readonly WeightedState[]): StatesByBasis {
  const isList = Array.isArray(states);
  const list = isList ? requireArray(states as WeightedState[], 'states') : [states as WeightedState];
  if (list.length === 0) throw invalidArgument('at least one state', 'states', states);
  const byBasis: StatesByBasis = new Map();
  list.forEach((state, k) => {
    const name = isList ? `states[${k}]` : 'the state';
    const { vector, basis } = requireStateInBasis(state, name);
    if ((state.weight === undefined) !== (list[0].weight === undefined)) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'Only some states have a weight. Give one to all or to none.',
      );
    }
    const weight = requireFinite(state.weight ?? 1 / list.length, `the weight of ${name}`);
    if (weight < 0) throw invalidArgument('0 or more', `the weight of ${name}`, weight);
    const group = byBasis.get(basis) ?? [];
    group.push({
      vector: toNative(vector),
      energy: requireFinite(state.energy, `the energy of ${name}`),
      weight,
    });
    byBasis.set(basis, group);
  });
  return byBasis;
}

/** `acting` are the operators that are applied to the states. */
export function toSources(
  states: StatesByBasis,
  hamiltonian: Expression,
  [left, right]: readonly (readonly Expression[])[],
  acting: readonly Expression[],
): NativeSource[] {
  return Array.from(states, ([basis, group]) => {
    const space = spaceWithRoom(basis, acting);
    const encode = (operator: Expression) => encodeExpression(operator, space);
    return {
      basis: basis.handleOn(space),
      states: group,
      hamiltonian: encode(hamiltonian),
      left: left.map(encode),
      right: right.map(encode),
    };
  });
}

/** Bosons that only the charges bound get the occupations that the charges allow after the operators. */
export function spaceWithRoom(basis: Basis, operators: readonly Expression[]): HilbertSpace {
  const { space } = basis;
  if (!basis.sizesBosons || !space.hasAlgebra(BOSON)) return space;
  const modes = space.elementarySpaces;
  const charges = toCharges(basis.quantumNumbers, modes);
  const reached = new Map<string, typeof charges>();
  for (const shifts of operators.flatMap((operator) => [...occupationShifts(operator)])) {
    const shifted = charges.map((charge) => ({
      ...charge,
      value: modes.reduce(
        (value, { key }, k) => value + charge.weights[k] * (shifts.get(key) ?? 0),
        charge.value,
      ),
    }));
    reached.set(shifted.map(({ value }) => value).join(), shifted);
  }
  // All grow alike, since a symmetry can only exchange modes of one dimension.
  let growth = 0;
  for (const shifted of reached.values())
    growth = Math.max(growth, ...highestOccupations(shifted, modes).map((n, k) => n + 1 - modes[k].dim));
  return growth === 0 ? space : new HilbertSpace(withBosonDims(modes, (k) => modes[k].dim + growth));
}
