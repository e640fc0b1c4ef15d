import { inspect } from 'node:util';
import { isComplexVector, requireVector, type Vector } from '../linalg/vector';
import type { Communicator, Share } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { job, type Plan } from '../runtime/job';
import { type BasisHandle, native, releaseHandle, reportSize } from '../runtime/native';
import type { RunOptions } from '../runtime/run-options';
import { invalidArgument, requireInteger } from '../runtime/validate';
import type { FixedQuantity } from './fix';
import type { HilbertSpace } from './hilbert-space';
import { gather, requireComm, scatter } from './shares';
import { type BasisState, requireState } from './states';
import { toNative, zeroVector } from './vectors';

/** How to make a basis in the core. */
interface BasisRecipe {
  readonly space: HilbertSpace;
  /** On `space`, or on a copy of it in which open bosons have more room. The order is the same. */
  readonly build: (space: HilbertSpace) => BasisHandle;
  /** By mode: a boson whose occupation the basis bounds by itself. */
  readonly isOpen?: readonly boolean[];
  /** Whether the bosons got their dimensions from `fix` alone, so that none is truncated in any sector. */
  readonly sizesBosons?: boolean;
  readonly fix?: readonly FixedQuantity[];
  /** Whether finding the dimension takes a search through the states. */
  readonly isCostlyToCount?: boolean;
}

/**
 * An orthonormal set of vectors in a Hilbert space, as `sector` makes it. The order and the phases are the
 * library's own, and equal for equal sectors; `expand` and `project` convert to and from plain vectors.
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
    this.quantumNumbers = recipe.fix ?? [];
    this.isComplex = native.basisIsComplex(this.handle);
  }

  /**
   * The number of vectors, which may be 0. Above 2^53 it is rounded. With symmetries, the first use enumerates
   * the basis on the calling thread, unless a solver already has.
   */
  get dim(): number {
    return (this.#dim ??= native.basisDim(this.handle));
  }

  /** The product state of vector i. With symmetries, the one that represents its orbit. */
  state(i: number): bigint {
    return native.basisStates(this.handle, requireInteger(i, 'the position', 0, this.dim - 1), 1)[0];
  }

  /** `state(i)` for every i. */
  states(): BigUint64Array {
    return native.basisStates(this.handle, 0, this.dim);
  }

  /** The position of the vector in which a product state occurs, or -1. */
  indexOf(state: BasisState): number {
    return native.basisIndexOf(this.handle, requireState(state, 'state'));
  }

  /** The plain vector Σ_i vector[i] |i⟩, of length `space.vecSize`. */
  expand(vector: Vector): Vector {
    const source = requireVector(vector, 'vector', this.dim);
    const plain = zeroVector(this.space.vecSize, this.isComplex || isComplexVector(source));
    native.basisExpand(this.handle, toNative(source), toNative(plain));
    return plain;
  }

  /** The components ⟨i|plain⟩ of a plain vector. */
  project(plain: Vector): Vector {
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
    const hasConditions = this.#recipe.isCostlyToCount || this.quantumNumbers.length > 0;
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
  get sizesBosons(): boolean {
    return this.#recipe.sizesBosons ?? false;
  }

  /** @internal */
  handleOn(space: HilbertSpace): BasisHandle {
    return space.equals(this.space) ? this.handle : this.#recipe.build(space);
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
