import { inspect } from 'node:util';
import { Basis } from '../loperator/basis';
import type { ElementarySpace } from '../loperator/elementary-space';
import { encodeSpace } from '../loperator/encoding';
import { HilbertSpace } from '../loperator/hilbert-space';
import {
  type BasisState,
  requireOneWord,
  requireState,
  requireStateList,
  type StateList,
  statesOfWords,
  wordsPerState,
} from '../loperator/states';
import type { Charge } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { describeValue, invalidArgument, requireInteger, requireIterable } from '../runtime/validate';
import { FockSymmetry, type QuantumNumber, type QuantumNumberFunction, readTuple } from './fock-symmetry';
import { type ModeLabel, ModeList } from './mode-list';
import { chargeOf, concatenated, groupStates, listStates, type StateGroup } from './state-groups';

export interface FockSpaceOptions {
  /** Groups the states by ascending value. Several symmetries give tuples, compared from the left. */
  readonly symmetry?:
    FockSymmetry | QuantumNumberFunction | readonly (FockSymmetry | QuantumNumberFunction)[];
  /** The Fock numbers to take, in order. Default: all, ascending. */
  readonly states?: StateList;
}

/** A HilbertSpace stands for all its states, ascending, with the modes in its own order. */
export type SpaceLike = FockSpace | HilbertSpace;

/**
 * A list of Fock states on modes in a chosen order, as `fockSpace` makes it. Mode j is bit j of a Fock number
 * n, which stands for |n⟩ = (c†₀)^n₀ (c†₁)^n₁ ⋯ |0⟩. A spin or a boson takes as many bits as it needs.
 *
 * @example
 * const space = fockSpace(['b', 'a'], { symmetry: numberConservation() });
 * groundStateSync(cDag('a').mul(c('b')).add(hc), { basis: space.sector(1).basis }).energy; // -1
 */
export class FockSpace {
  /** The modes, in order. */
  readonly modes: readonly ElementarySpace[];
  /** The number of states. */
  readonly dim: number;
  /** @internal */
  readonly list: ModeList;
  /** @internal As words. */
  readonly fockNumbers: BigUint64Array;
  readonly #groups: readonly StateGroup[];
  readonly #symmetries: readonly FockSymmetry[];
  #basis: Basis | undefined;

  /** @internal */
  constructor(list: ModeList, groups: readonly StateGroup[], symmetries: readonly FockSymmetry[] = []) {
    if (!(list instanceof ModeList)) {
      throw new FockspaceError('INVALID_ARGUMENT', 'Make a FockSpace with fockSpace().');
    }
    this.list = list;
    this.modes = list.modes;
    this.fockNumbers =
      groups.length === 1 ? groups[0].states : concatenated(groups.map(({ states }) => states));
    this.dim = this.fockNumbers.length / wordsPerState(list.space);
    this.#symmetries = symmetries;
    let end = 0;
    this.#groups = groups.map(({ values, states }) => ({
      values,
      states: this.fockNumbers.subarray(end, (end += states.length)),
    }));
  }

  /**
   * The same vectors, with the same order and signs, as a Basis for `LOperator` and the solvers. Its own
   * `state` and `indexOf` use the bit patterns of its HilbertSpace, in which the modes are sorted.
   */
  get basis(): Basis {
    return (this.#basis ??= new Basis({
      space: this.list.space,
      build: (space) => {
        const sector = native.makeSector(encodeSpace(space), this.#fixedCharges(), [], []);
        return native.makeOrderedBasis(sector, this.list.order, this.fockNumbers);
      },
    }));
  }

  /** The values that the symmetry takes, ascending. Empty without a symmetry. */
  get quantumNumbers(): QuantumNumber[] {
    return this.#symmetries.length === 0 ? [] : this.#groups.map(quantumNumberOf);
  }

  /** The Fock number at a position. */
  state(i: number): bigint {
    const width = wordsPerState(this.list.space);
    const start = width * requireInteger(i, 'the position', 0, this.dim - 1);
    return statesOfWords(this.fockNumbers.subarray(start, start + width), this.list.space)[0];
  }

  /** `state(i)` for every i, on modes of up to 64 bits. */
  states(): BigUint64Array {
    requireOneWord(this.list.space, 'states()', 'Call state(i), which gives a bigint.');
    return this.fockNumbers.slice();
  }

  /** The position of a Fock number, or -1. */
  indexOf(state: BasisState): number {
    let [rest, pattern] = [requireState(state, 'state'), 0n];
    for (const mode of this.modes) {
      pattern |= BigInt.asUintN(mode.nBits, rest) << BigInt(this.list.space.bitRange(mode)[0]);
      rest >>= BigInt(mode.nBits);
    }
    return rest === 0n ? this.basis.indexOf(pattern) : -1;
  }

  /** The value of the symmetry in one of the states. */
  quantumNumberOf(state: BasisState): QuantumNumber {
    let position = this.indexOf(state) * wordsPerState(this.list.space);
    if (position < 0) throw invalidArgument('a Fock number of the space', 'state', state);
    const groups = this.#sectors();
    return quantumNumberOf(groups[groups.findIndex(({ states }) => (position -= states.length) < 0)]);
  }

  /** The space of the states with one quantum number. */
  sector(quantumNumber: QuantumNumber): FockSpace {
    const wanted = String(readTuple(quantumNumber, 'quantumNumber'));
    const group = this.#sectors().find(({ values }) => String(values) === wanted);
    if (group) return new FockSpace(this.list, [group], this.#symmetries);
    throw new FockspaceError(
      'EMPTY_SECTOR',
      `No state has the quantum number ${wanted}. The space has ${describeValue(this.quantumNumbers)}.`,
    );
  }

  #sectors(): readonly StateGroup[] {
    if (this.#symmetries.length > 0) return this.#groups;
    throw new FockspaceError('INVALID_ARGUMENT', 'The space has no sectors. Give fockSpace a symmetry.');
  }

  /** The counts on which all states agree. They let the basis use the fast kernel. */
  #fixedCharges(): Charge[] {
    const sorted = ModeList.from(this.list.space);
    return this.#symmetries.flatMap(({ rule }, k) => {
      const values = new Set(this.#groups.map((group) => group.values[k][0]));
      return typeof rule === 'function' || values.size !== 1 ? [] : [chargeOf(rule, [...values][0], sorted)];
    });
  }

  /** @internal */
  [inspect.custom](): string {
    const sectors = this.#groups.length > 1 ? `, ${this.#groups.length} sectors` : '';
    return `FockSpace(${this.modes.length} modes, dim ${this.dim}${sectors})`;
  }
}

function quantumNumberOf({ values }: StateGroup): QuantumNumber {
  const tuple = values.flat();
  return tuple.length === 1 ? tuple[0] : tuple;
}

/**
 * The Fock states of some modes, whose order is kept. Indices make fermions; spins and bosons are given as
 * elementary spaces.
 *
 * @example
 * const space = fockSpace([[0, 'up'], [0, 'dn']], { symmetry: parityConservation() });
 * [space.states(), space.quantumNumbers]; // [[1n, 2n, 0n, 3n], [-1, 1]]
 */
export function fockSpace(modes: readonly ModeLabel[] | HilbertSpace, options?: FockSpaceOptions): FockSpace {
  const given = readOptions(options, ['symmetry', 'states'], 'fockSpace');
  const list = ModeList.from(modes);
  if (Array.isArray(given.symmetry)) requireIterable(given.symmetry, 'symmetry');
  const symmetries = [given.symmetry ?? []].flat().map((symmetry) => {
    if (symmetry instanceof FockSymmetry) return symmetry;
    if (typeof symmetry === 'function') return new FockSymmetry(symmetry, undefined);
    throw invalidArgument('a function of the Fock number or a FockSymmetry', 'symmetry', symmetry);
  });
  const states =
    given.states === undefined
      ? listStates(list, symmetries)
      : requireStateList(given.states, 'states', list.space);
  if (given.states !== undefined) native.checkFockNumbers(list.encoded, states);
  if (symmetries.length === 0) return listedSpace(list, states);
  return new FockSpace(list, groupStates(list, states, symmetries), symmetries);
}

/** Without a symmetry, and without checks. */
export function listedSpace(list: ModeList, states: BigUint64Array): FockSpace {
  return new FockSpace(list, [{ values: [], states }]);
}

export function requireFockSpace(value: unknown, name: string): FockSpace {
  if (value instanceof FockSpace) return value;
  if (value instanceof HilbertSpace) return fockSpace(value);
  throw invalidArgument('a FockSpace or a HilbertSpace', name, value);
}
