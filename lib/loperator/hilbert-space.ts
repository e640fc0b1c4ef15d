import { inspect } from 'node:util';
import { Expression } from '../expression/expression';
import { BOSON } from '../expression/generator';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireFunction, requireInteger } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import { type ElementarySpace, ESpaceBoson, MAX_MODE_DIM, requireElementarySpace } from './elementary-space';
import { modesOf } from './generator-modes';
import { type BasisState, requireState } from './states';

/** Up to here the core holds a state in one word. */
const NARROW_BITS = 63;

export interface HilbertSpaceOptions {
  /** The dimension of each boson of an expression. Default: 2. */
  readonly bosonDim?: number;
}

/**
 * A product of modes, sorted: fermions, bosons, spins, then user-defined ones. A basis state is the bit pattern
 * Σ n_k << start_k of the occupations, the first mode lowest, and stands for c†(k₁) c†(k₂) … |0⟩ with
 * k₁ < k₂ < …. A plain vector has `vecSize` elements, one for each pattern.
 *
 * @example
 * const space = new HilbertSpace(n(0).mul(aDag(0)), { bosonDim: 3 });
 * [space.dim, space.vecSize, space.totalNBits]; // [6, 8, 3]
 */
export class HilbertSpace {
  /** The modes, in order. */
  readonly elementarySpaces: readonly ElementarySpace[];
  /** The number of states, Π dim. Above 2^53 it is rounded, and above 1e308 it is Infinity. */
  readonly dim: number = 1;
  /** The bits of a basis state. */
  readonly totalNBits: number = 0;
  readonly #starts: number[] = [];
  readonly #positions = new Map<string, number>();

  constructor(source: Expression | readonly ElementarySpace[] = [], options?: HilbertSpaceOptions) {
    const { bosonDim } = readOptions(options, ['bosonDim'], 'HilbertSpace');
    this.elementarySpaces = Object.freeze(readModes(source, readBosonDim(bosonDim)));
    warnOfIdleBosonDim(this.elementarySpaces, bosonDim);
    for (const mode of this.elementarySpaces) {
      if (this.#positions.has(mode.key)) {
        throw new FockspaceError('INVALID_ARGUMENT', `The mode ${mode.toString()} is in the space twice.`);
      }
      this.#positions.set(mode.key, this.#starts.length);
      this.#starts.push(this.totalNBits);
      this.totalNBits += mode.nBits;
      this.dim *= mode.dim;
    }
  }

  /** The number of modes. */
  get size(): number {
    return this.elementarySpaces.length;
  }

  /** The length of a plain vector, 2^totalNBits. */
  get vecSize(): number {
    return 2 ** this.totalNBits;
  }

  /** Whether some bit patterns are no states, because a dimension is not a power of 2. */
  get isSparse(): boolean {
    return this.elementarySpaces.some((mode) => mode.dim < 2 ** mode.nBits);
  }

  /** A new space with one more mode. */
  add(mode: ElementarySpace): HilbertSpace {
    return new HilbertSpace([...this.elementarySpaces, mode]);
  }

  has(mode: ElementarySpace): boolean {
    return this.#positions.has(requireElementarySpace(mode, 'mode').key);
  }

  hasAlgebra(algebraId: number): boolean {
    requireInteger(algebraId, 'algebraId');
    return this.elementarySpaces.some((mode) => mode.algebraId === algebraId);
  }

  /** The position of a mode among `elementarySpaces`. */
  index(mode: ElementarySpace): number {
    const position = this.positionOf(requireElementarySpace(mode, 'mode').key);
    if (position !== undefined) return position;
    throw new FockspaceError('INVALID_ARGUMENT', `The space has no mode ${mode.toString()}.`);
  }

  /** The dimension that a mode has in this space. */
  esDim(mode: ElementarySpace): number {
    return this.elementarySpaces[this.index(mode)].dim;
  }

  /** The lowest and the highest bit of a mode. */
  bitRange(mode: ElementarySpace): [number, number] {
    const position = this.index(mode);
    return [this.#starts[position], this.#starts[position] + this.elementarySpaces[position].nBits - 1];
  }

  /** The lowest and the highest bit of all modes of an algebra. */
  algebraBitRange(algebraId: number): [number, number] {
    if (!this.hasAlgebra(algebraId)) {
      throw new FockspaceError('INVALID_ARGUMENT', `The space has no mode of the algebra ${algebraId}.`);
    }
    const modes = this.elementarySpaces.filter((mode) => mode.algebraId === algebraId);
    return [this.bitRange(modes[0])[0], this.bitRange(modes[modes.length - 1])[1]];
  }

  /** The state in which this mode has the given occupation, and all others 0. */
  basisStateIndex(mode: ElementarySpace, occupation: number): bigint {
    requireInteger(occupation, 'occupation', 0, this.esDim(mode) - 1);
    return BigInt(occupation) << BigInt(this.bitRange(mode)[0]);
  }

  /**
   * The occupation of each mode in a basis state, in the order of `elementarySpaces`. That of a spin is Sz + S.
   *
   * @example
   * new HilbertSpace(n(0).mul(aDag(0)), { bosonDim: 3 }).occupations(0b101); // [1, 2]
   */
  occupations(state: BasisState): number[] {
    const digits = requireState(state, 'state')
      .toString(2)
      .padStart(this.totalNBits + 1, '0');
    const occupations = this.elementarySpaces.map(({ nBits }, k) => {
      const end = digits.length - this.#starts[k];
      return parseInt(`0${digits.slice(end - nBits, end)}`, 2);
    });
    const fits = digits[0] === '0' && occupations.every((n, k) => n < this.elementarySpaces[k].dim);
    if (fits) return occupations;
    throw invalidArgument('a state of the space', 'state', state);
  }

  /** Whether the two have the same modes with the same dimensions. */
  equals(other: HilbertSpace): boolean {
    const theirs = requireHilbertSpace(other, 'other').elementarySpaces;
    const isSame = (mode: ElementarySpace, k: number) => mode.equals(theirs[k]) && mode.dim === theirs[k].dim;
    return this.size === theirs.length && this.elementarySpaces.every(isSame);
  }

  /** The basis states, ascending. */
  *[Symbol.iterator](): Generator<bigint, void> {
    const occupations = this.elementarySpaces.map(() => 0);
    for (let state = 0n; ;) {
      yield state;
      let k = 0;
      for (; k < this.size && occupations[k] === this.elementarySpaces[k].dim - 1; k++) {
        state -= BigInt(occupations[k]) << BigInt(this.#starts[k]);
        occupations[k] = 0;
      }
      if (k === this.size) return;
      occupations[k]++;
      state += 1n << BigInt(this.#starts[k]);
    }
  }

  /** Calls `visit` with each basis state, ascending. */
  forEach(visit: (state: bigint) => void): void {
    requireFunction(visit, 'visit');
    for (const state of this) visit(state);
  }

  /** @internal */
  get isWide(): boolean {
    return this.totalNBits > NARROW_BITS;
  }

  /** @internal */
  positionOf(key: string): number | undefined {
    return this.#positions.get(key);
  }

  /** @internal */
  [inspect.custom](): string {
    return `HilbertSpace(${this.size} modes, dim ${this.dim})`;
  }
}

/** For what exists only on spaces of up to 63 bits. */
export function requireNarrow(space: HilbertSpace, what: string, remedy: string): HilbertSpace {
  if (!space.isWide) return space;
  throw new FockspaceError(
    'LIMIT_EXCEEDED',
    `${what} needs states of at most ${NARROW_BITS} bits, but the ${space.size} modes have ${space.totalNBits}. ${remedy}`,
  );
}

export function readBosonDim(bosonDim: unknown): number | undefined {
  return bosonDim === undefined ? undefined : requireInteger(bosonDim, 'bosonDim', 1, MAX_MODE_DIM);
}

/** The modes, each boson with the dimension that `dimOf` gives for its position. */
export function withBosonDims(
  modes: readonly ElementarySpace[],
  dimOf: (position: number) => number,
): ElementarySpace[] {
  return modes.map((mode, k) => (mode.algebraId === BOSON ? new ESpaceBoson(dimOf(k), mode.indices) : mode));
}

export function warnOfIdleBosonDim(modes: readonly ElementarySpace[], bosonDim: number | undefined): void {
  if (bosonDim === undefined || modes.some(({ algebraId }) => algebraId === BOSON)) return;
  warn('NO_EFFECT', 'bosonDim has no effect, since there are no bosons (aDag and a). Leave it out.');
}

/** Modes that were given with their dimensions leave nothing for `bosonDim` to decide. */
export function requireMatchingBosonDim(
  modes: readonly ElementarySpace[],
  bosonDim: number | undefined,
): void {
  const other = modes.find((mode) => mode.algebraId === BOSON && mode.dim !== (bosonDim ?? mode.dim));
  if (!other) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `bosonDim is ${bosonDim}, but ${other.toString()} already has dimension ${other.dim}. Leave bosonDim out.`,
  );
}

function readModes(
  source: Expression | readonly ElementarySpace[],
  bosonDim: number | undefined,
): ElementarySpace[] {
  if (source instanceof Expression) return withBosonDims(modesOf([source]), () => bosonDim ?? 2);
  if (!Array.isArray(source))
    throw invalidArgument('an Expression or an array of elementary spaces', 'source', source);
  const modes = Array.from(source, (mode) => requireElementarySpace(mode, 'a mode'));
  requireMatchingBosonDim(modes, bosonDim);
  return modes.sort((a, b) => a.compare(b));
}

export function requireHilbertSpace(value: unknown, name: string): HilbertSpace {
  if (value instanceof HilbertSpace) return value;
  throw invalidArgument('a HilbertSpace', name, value);
}
