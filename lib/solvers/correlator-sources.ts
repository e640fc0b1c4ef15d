// The states of a correlator, grouped by basis, each on a space with room for what the operators add.
import type { Expression } from '../expression/expression';
import { BOSON } from '../expression/generator';
import type { Basis } from '../loperator/basis';
import { encodeExpression } from '../loperator/encoding';
import { highestOccupations, toCharges } from '../loperator/fix';
import { HilbertSpace, withBosonDims } from '../loperator/hilbert-space';
import { toLimits } from '../loperator/limits';
import { occupationShifts } from '../loperator/occupation-shifts';
import { toNative } from '../loperator/vectors';
import type { EigenstateCheck, NativeSource } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import type { Plan } from '../runtime/job';
import type { RunOptions } from '../runtime/run-options';
import { invalidArgument, requireFinite, requireArray } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import type { State } from './arguments';
import { checkLengths, readState } from './given-vectors';

/** An eigenstate in an ensemble. */
export interface WeightedState extends State {
  readonly energy: number;
  /** Its probability. Default: 1 over the number of states. */
  readonly weight?: number;
}

type SourceState = NativeSource['states'][number] & {
  readonly name: string;
  /** The residual that its solver reported, or 0. */
  readonly knownResidual: number;
};

type StatesByBasis = Map<Basis, SourceState[]>;

export function* readStates(
  states: WeightedState | readonly WeightedState[],
  run: RunOptions,
): Plan<StatesByBasis> {
  const isList = Array.isArray(states);
  const list = isList ? requireArray(states as WeightedState[], 'states') : [states as WeightedState];
  if (list.length === 0) throw invalidArgument('at least one state', 'states', states);
  const given = list.map((state, k) => {
    const name = isList ? `states[${k}]` : 'the state';
    const vector = readState(state, name);
    if ((state.weight === undefined) !== (list[0].weight === undefined)) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'Only some states have a weight. Give one to all or to none.',
      );
    }
    const weight = requireFinite(state.weight ?? 1 / list.length, `the weight of ${name}`);
    if (weight < 0) throw invalidArgument('0 or more', `the weight of ${name}`, weight);
    const energy = requireFinite(state.energy, `the energy of ${name}`);
    const knownResidual = 'residual' in state && typeof state.residual === 'number' ? state.residual : 0;
    return { vector, fields: { name, energy, weight, knownResidual } };
  });
  const checked = yield* checkLengths(
    given.map(({ vector }) => vector),
    run,
  );
  const byBasis: StatesByBasis = new Map();
  checked.forEach(({ vector, basis }, k) => {
    const group = byBasis.get(basis) ?? [];
    group.push({ ...given[k].fields, vector: toNative(vector) });
    byBasis.set(basis, group);
  });
  return byBasis;
}

/** A residual passes within this share of the energy, plus this share of the norm of H. */
const RESIDUAL_OVER_ENERGY = 1e-6;
const RESIDUAL_OVER_NORM = 1e-9;
/** A state that was solved for with a loose tolerance may exceed its reported residual by this factor. */
const RESIDUAL_OVER_KNOWN = 10;

/** `checks` are in the order of the sources. */
export function warnOfNonEigenstates(states: StatesByBasis, checks: readonly EigenstateCheck[]): void {
  const all = [...states.values()].flat();
  const failures = checks
    .map((check, k) => ({ ...all[k], ...check }))
    .filter(({ residual, energy, normBound, knownResidual, weight }) => {
      const noise = RESIDUAL_OVER_ENERGY * Math.abs(energy) + RESIDUAL_OVER_NORM * normBound;
      return weight > 0 && residual > noise && !(residual <= RESIDUAL_OVER_KNOWN * knownResidual);
    });
  if (failures.length === 0) return;
  const { name, energy, residual, meanEnergy } = failures[0];
  const others = failures.length > 1 ? ` The same holds for ${failures.length - 1} more.` : '';
  warn(
    'INCONSISTENT_INPUT',
    `The vector of ${name} is no eigenstate of the Hamiltonian with the energy ${energy}: ‖Hv − Ev‖ / ‖v‖ is ` +
      `${residual.toPrecision(2)}, and its mean energy is ${meanEnergy}.${others} The poles are counted from the ` +
      'given energy, so they are not the excitations of that state. Pass the Hamiltonian that the state was solved ' +
      'for, or use resolvent for the spectrum of any vector.',
  );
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
  const limits = toLimits(basis.limits, modes);
  let growth = 0;
  for (const shifted of reached.values())
    growth = Math.max(
      growth,
      ...highestOccupations(shifted, modes, limits).map((n, k) => n + 1 - modes[k].dim),
    );
  return growth === 0 ? space : new HilbertSpace(withBosonDims(modes, (k) => modes[k].dim + growth));
}
