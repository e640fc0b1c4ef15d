import { inspect } from 'node:util';
import { type Index, requireIndex } from '../expression/indices';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireFunction } from '../runtime/validate';
import type { ModeLabel, ModeList } from './mode-list';

/** The value of a symmetry: a number, or a tuple of them. */
export type QuantumNumber = number | readonly number[];

type Part = number | bigint | boolean;

/** The quantum number of a Fock number. Bigints and booleans count as numbers. */
export type QuantumNumberFunction = (state: bigint) => Part | readonly Part[];

export interface SymmetryOptions {
  /** The values to keep. It is an error if no state has one of them. Default: all. */
  readonly sectors?: readonly QuantumNumber[];
}

export interface ConservationOptions extends SymmetryOptions {
  /** Counts only these modes. */
  readonly modes?: readonly ModeLabel[];
  /** Counts only the modes that have this among their indices, such as `'up'`. */
  readonly index?: Index;
}

/** The total occupation N of some modes, or (−1)^N. */
export interface Count {
  readonly isParity: boolean;
  readonly positionsIn: (list: ModeList) => Int32Array;
}

/**
 * A quantity that is diagonal in the Fock states, for the option `symmetry` of `fockSpace`. It is made by
 * `fockSymmetry`, `numberConservation` or `parityConservation`.
 *
 * @example
 * parityConservation() instanceof FockSymmetry; // true
 */
export class FockSymmetry {
  /** @internal */
  readonly rule: QuantumNumberFunction | Count;
  /** @internal */
  readonly sectors: readonly (readonly number[])[] | undefined;

  /** @internal */
  constructor(rule: QuantumNumberFunction | Count, sectors: readonly QuantumNumber[] | undefined) {
    if (
      typeof rule !== 'function' &&
      typeof (rule as Partial<Count> | undefined)?.positionsIn !== 'function'
    ) {
      throw new FockspaceError('INVALID_ARGUMENT', 'Make a FockSymmetry with fockSymmetry().');
    }
    this.rule = rule;
    if (sectors === undefined) return;
    const tuples = requireArray(sectors, 'sectors').map((value) => readTuple(value, 'each of sectors'));
    if (tuples.length === 0) throw invalidArgument('at least one value', 'sectors', sectors);
    this.sectors = [...new Map(tuples.map((tuple) => [String(tuple), tuple])).values()];
  }

  /** @internal */
  get name(): string {
    if (typeof this.rule === 'function') return 'quantum number';
    return this.rule.isParity ? 'parity' : 'particle number';
  }

  /** @internal */
  [inspect.custom](): string {
    return `FockSymmetry(${this.name}${this.sectors ? ` ${this.sectors.join(' or ')}` : ''})`;
  }
}

export function readTuple(value: unknown, name: string): number[] {
  return Array.from(Array.isArray(value) ? value : [value], (part: unknown) => {
    if (typeof part === 'boolean') return Number(part);
    if (typeof part === 'bigint' && Number.isSafeInteger(Number(part))) return Number(part);
    if (Number.isFinite(part)) return (part as number) + 0; // -0 becomes 0
    throw invalidArgument('a finite number or an array of them', name, value);
  });
}

/**
 * The symmetry whose quantum number is any function of the Fock number. Values are compared exactly.
 *
 * @example
 * const firstIsEmpty = fockSymmetry((state) => state & 1n, { sectors: [0] });
 * fockSpace([1, 2], { symmetry: firstIsEmpty }).states(); // [0n, 2n]
 */
export function fockSymmetry(quantumNumber: QuantumNumberFunction, options?: SymmetryOptions): FockSymmetry {
  const { sectors } = readOptions(options, ['sectors'], 'fockSymmetry');
  return new FockSymmetry(requireFunction(quantumNumber, 'quantumNumber'), sectors);
}

/**
 * The total occupation N = Σ nᵢ of all modes, or of some.
 *
 * @example
 * const symmetry = numberConservation({ index: 'up', sectors: [1] });
 * fockSpace([[0, 'up'], [0, 'dn']], { symmetry }).states(); // [1n, 3n]
 */
export function numberConservation(options?: ConservationOptions): FockSymmetry {
  return conservation('numberConservation', options);
}

/**
 * The parity (−1)^N of all modes, or of some. The odd sector, −1, comes first.
 *
 * @example
 * fockSpace([1, 2], { symmetry: parityConservation() }).states(); // [1n, 2n, 0n, 3n]
 */
export function parityConservation(options?: ConservationOptions): FockSymmetry {
  return conservation('parityConservation', options);
}

function conservation(
  owner: 'numberConservation' | 'parityConservation',
  options: ConservationOptions | undefined,
): FockSymmetry {
  const given = readOptions(options, ['sectors', 'modes', 'index'], owner);
  const labels = given.modes === undefined ? undefined : requireArray(given.modes, 'modes');
  const index = given.index === undefined ? undefined : requireIndex(given.index, 'index');
  const positionsIn = (list: ModeList): Int32Array => {
    const modes = labels ? list.select(labels, 'modes') : list.modes;
    if (index === undefined) return list.positionsOf(modes);
    const counted = modes.filter((mode) => mode.indices.indices.includes(index));
    if (counted.length > 0) return list.positionsOf(counted);
    throw new FockspaceError('INVALID_ARGUMENT', `No mode has the index ${inspect(index)} of ${owner}.`);
  };
  const isParity = owner === 'parityConservation';
  const symmetry = new FockSymmetry({ isParity, positionsIn }, given.sectors);
  const isValue = (x: number) =>
    isParity ? Math.abs(x) === 1 : Number.isInteger(x) && x >= 0 && x < 2 ** 31;
  if (symmetry.sectors?.some((tuple) => tuple.length !== 1 || !isValue(tuple[0]))) {
    throw invalidArgument(isParity ? '1 (even) or -1 (odd)' : 'particle numbers', 'sectors', given.sectors);
  }
  return symmetry;
}
