import { inspect } from 'node:util';
import type { Expression } from '../expression/expression';
import { isComplexVector, requireVector, type Vector } from '../linalg/vector';
import type { NativeSymmetry } from '../runtime/addon';
import type { Communicator, Share } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { job, type Plan } from '../runtime/job';
import { type BasisHandle, native, releaseHandle, reportSize } from '../runtime/native';
import type { RunOptions } from '../runtime/run-options';
import { invalidArgument, requireInteger } from '../runtime/validate';
import {
  type Amplitudes,
  amplitudesOf,
  type AmplitudesOptions,
  type GivenAmplitudes,
  type Occupations,
  productState,
  vectorOf,
} from './amplitudes';
import type { FixedQuantity } from './fix';
import { type HilbertSpace, requireNarrow } from './hilbert-space';
import type { LimitedQuantity } from './limits';
import { gather, requireComm, scatter } from './shares';
import { type BasisState, requireOneWord, requireState, requireStateList, statesOfWords } from './states';
import { toNative, zeroVector } from './vectors';

/** What selects the vectors of a sector. */
export interface Conditions {
  readonly fix: readonly FixedQuantity[];
  readonly limit: readonly LimitedQuantity[];
  readonly forbid: readonly Expression[];
  readonly symmetries: readonly NativeSymmetry[];
  /** Whether the bosons got their dimensions from `fix` and `limit`, so that none is truncated beyond these. */
  readonly sizesBosons: boolean;
}

/** How to make a basis in the core. */
interface BasisRecipe {
  readonly space: HilbertSpace;
  /** On `space`, or on a copy of it in which open bosons have more room. The order is the same. */
  readonly build: (space: HilbertSpace) => BasisHandle;
  /** By mode: a boson whose occupation the basis bounds by itself. */
  readonly isOpen?: readonly boolean[];
  /** Absent for a list of states. */
  readonly conditions?: Conditions;
  /** Whether finding the dimension takes a search through the states. */
  readonly isCostlyToCount?: boolean;
}

/**
 * An orthonormal set of vectors in a Hilbert space, as `sector` makes it. The order and the phases are the
 * library's own, and equal for equal sectors; `amplitudes` and `fromAmplitudes` convert to and from product states.
 *
 * @example
 * const basis = sector(new HilbertSpace(n(0).add(n(1))), { fix: [{ operator: n(0).add(n(1)), value: 1 }] });
 * [basis.dim, basis.state(1), basis.indexOf(1)]; // [2, 2n, 0]
 */
export class Basis {
  readonly space: HilbertSpace;
  /** The quantities that all its vectors have fixed. */
  readonly quantumNumbers: readonly FixedQuantity[];
  /** Whether the basis vectors have complex amplitudes, as at most momenta. */
  readonly isComplex: boolean;
  readonly #recipe: BasisRecipe;
  #handle: BasisHandle | undefined;
  #dim: number | undefined;

  /** @internal */
  constructor(recipe: BasisRecipe) {
    if (typeof (recipe as Partial<BasisRecipe> | undefined)?.build !== 'function') {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'A Basis has no public constructor. Make one with sector().',
      );
    }
    this.#recipe = recipe;
    this.space = recipe.space;
    this.quantumNumbers = recipe.conditions?.fix ?? [];
    this.isComplex = native.basisIsComplex(this.handle);
  }

  /**
   * The number of vectors, which may be 0. Above 2^53 it is rounded. With symmetries, the first use enumerates
   * the basis on the calling thread, unless a solver already has.
   */
  get dim(): number {
    return (this.#dim ??= native.basisDim(this.handle));
  }

  /**
   * The product state of vector i. With symmetries, the one that represents its orbit. The vector may be its negative:
   * `amplitudes` has the signs.
   */
  state(i: number): bigint {
    const words = native.basisStates(this.handle, requireInteger(i, 'the position', 0, this.dim - 1), 1);
    return statesOfWords(words, this.space)[0];
  }

  /** `state(i)` for every i, on a space of up to 64 bits. */
  states(): BigUint64Array {
    requireOneWord(
      this.space,
      'states()',
      'Call basis.amplitudes(vector) or basis.state(i), which give bigints.',
    );
    return native.basisStates(this.handle, 0, this.dim);
  }

  /** The position of the vector in which a product state occurs, or -1. */
  indexOf(state: BasisState): number {
    const pattern = requireState(state, 'state');
    if (pattern >> BigInt(this.space.totalNBits) > 0n) return -1;
    return native.basisIndexOf(this.handle, requireStateList([pattern], 'state', this.space));
  }

  /**
   * The components ⟨s|ψ⟩ of a vector on every product state s of the basis, in the signs of the HilbertSpace. Without
   * symmetries, `states[i]` is `state(i)`. With them, each vector gives all the states of its orbit.
   *
   * @example
   * const { vector, basis } = groundStateSync(op`Sx(0) * Sx(1) + Sy(0) * Sy(1)`);
   * const { states, values } = basis.amplitudes(vector);
   * [states, values[0] * values[1]]; // [[1n, 2n], -0.5]
   */
  amplitudes(vector: Vector): Amplitudes {
    return amplitudesOf(this, vector);
  }

  /**
   * The vector of Σ values[k] |states[k]⟩, the inverse of `amplitudes`. It is an error if that has a part outside
   * the basis, unless `project` drops it. The result is not normalized.
   *
   * @example
   * const basis = sector(totalSz(2, 'spins'), { fix: [{ operator: totalSz(2, 'spins'), value: 0 }] });
   * basis.fromAmplitudes({ states: [0b10, 0b01], values: [0.6, -0.8] }); // [-0.8, 0.6]
   */
  fromAmplitudes(amplitudes: GivenAmplitudes, options?: AmplitudesOptions): Vector {
    return vectorOf(this, amplitudes, options);
  }

  /**
   * The vector of one product state. With symmetries, its normalized projection onto the basis.
   *
   * @example
   * const basis = sector(totalSz(2, 'spins'), { fix: [{ operator: totalSz(2, 'spins'), value: 0 }] });
   * basis.productState(([site]) => site % 2); // [0, 1]
   */
  productState(occupations: Occupations): Vector {
    return productState(this, occupations);
  }

  /** The plain vector Σ_i vector[i] |i⟩, of length `space.vecSize`. On many modes, use `amplitudes`. */
  expand(vector: Vector): Vector {
    requireNarrow(
      this.space,
      'A plain vector',
      'Use the vectors of a sector(), and basis.amplitudes(vector).',
    );
    const source = requireVector(vector, 'vector', this.dim);
    const { vecSize } = this.space;
    const purpose = `A plain vector of ${vecSize} elements, which basis.amplitudes(vector) would spare,`;
    const plain = zeroVector(vecSize, this.isComplex || isComplexVector(source), purpose);
    native.basisExpand(this.handle, toNative(source), toNative(plain));
    return plain;
  }

  /** The components ⟨i|plain⟩ of a plain vector. */
  project(plain: Vector): Vector {
    requireNarrow(this.space, 'A plain vector', 'Use the vectors of a sector(), and basis.fromAmplitudes.');
    const source = requireVector(plain, 'the plain vector', this.space.vecSize);
    const vector = zeroVector(this.dim, this.isComplex || isComplexVector(source));
    native.basisProject(this.handle, toNative(vector), toNative(source));
    return vector;
  }

  /**
   * The positions, from `start` up to but not including `end`, that this rank holds of a vector distributed over
   * `comm`. The shares follow each other in the order of the ranks; they are nearly equal in a large basis, and
   * may be empty in a small one.
   *
   * @example
   * const { start, end } = sector(Sx(0).mul(Sx(1))).shareOf(require('fockspace/mpi').world());
   * new Float64Array(end - start).fill(0.5); // this rank's share of the uniform vector
   */
  shareOf(comm: Communicator): Share {
    return native.basisShare(this.handle, requireComm(comm).handle);
  }

  /**
   * This rank's share of the whole vector that rank 0 passes. All ranks call it; what the others pass is ignored.
   *
   * @example
   * sector(Sx(0)).scatter(Float64Array.of(0.6, 0.8), require('fockspace/mpi').world());
   */
  scatter(vector: Vector | undefined, comm: Communicator): Vector {
    return scatter(this, vector, requireComm(comm));
  }

  /**
   * The whole vector, on every rank, from the share that each passes.
   *
   * @example
   * const comm = require('fockspace/mpi').world();
   * const { vector, basis } = await groundState(Sx(0), { comm });
   * basis.gather(vector, comm).length; // 2
   */
  gather(share: Vector, comm: Communicator): Vector {
    return gather(this, share, requireComm(comm));
  }

  /** Frees its tables now rather than at a garbage collection. A later use builds them again. */
  [Symbol.dispose](): void {
    if (this.#handle) releaseHandle(this.#handle);
    this.#handle = undefined;
  }

  /** @internal */
  get handle(): BasisHandle {
    return (this.#handle ??= this.#recipe.build(this.space));
  }

  /** @internal Whether `dim` is sure to answer at once. Several narrow charges can have many combinations. */
  get isQuickToCount(): boolean {
    const hasConditions = this.#recipe.isCostlyToCount || this.quantumNumbers.length + this.limits.length > 0;
    return this.#dim !== undefined || !hasConditions || native.basisHasTable(this.handle);
  }

  /** @internal `dim`, by a job if it may take long. */
  *count(run: RunOptions): Plan<number> {
    if (!this.isQuickToCount) {
      this.#dim = yield* job((control) => native.countBasis(this.handle, control), run);
      this.reportSize();
    }
    return this.dim;
  }

  /** @internal */
  isOpenAt(position: number): boolean {
    return this.#recipe.isOpen?.[position] ?? false;
  }

  /** @internal */
  get conditions(): Conditions | undefined {
    return this.#recipe.conditions;
  }

  /** @internal */
  get limits(): readonly LimitedQuantity[] {
    return this.conditions?.limit ?? [];
  }

  /** @internal */
  get sizesBosons(): boolean {
    return this.conditions?.sizesBosons ?? false;
  }

  /** @internal */
  handleOn(space: HilbertSpace): BasisHandle {
    if (space.equals(this.space)) return this.handle;
    const roomier = this.#recipe.build(space);
    return space.isWide === this.space.isWide ? roomier : native.makeWidenedBasis(this.handle, roomier);
  }

  /** @internal After work that may have built its tables. */
  reportSize(): void {
    if (this.#handle) reportSize(this.#handle);
  }

  /** @internal */
  [inspect.custom](): string {
    const dim = this.#recipe.isCostlyToCount ? this.#dim : this.dim;
    return `Basis(${this.space.size} modes${dim === undefined ? '' : `, dim ${dim}`})`;
  }
}

export function requireBasis(value: unknown, name: string): Basis {
  if (value instanceof Basis) return value;
  throw invalidArgument('a Basis', name, value);
}
