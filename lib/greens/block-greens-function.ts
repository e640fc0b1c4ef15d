import { inspect, types } from 'node:util';
import { isScalar } from '../linalg/complex';
import { Matrix } from '../linalg/matrix';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument, requireChoice, requireFunction } from '../runtime/validate';
import type { FourierOptions, MatsubaraSumOptions } from './fourier';
import { GreensFunction, type GreensOperand } from './greens-function';
import { type ImaginaryTimeMesh, type MatsubaraMesh, type Mesh, requireSameMesh } from './meshes';
import type { MatrixValue } from './samples';
import type { TailFit, TailFitOptions } from './tail';

/** Something for each block, by name. A Map keeps the order of names that are numbers. */
export type ByBlock<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;

/** A function with the same blocks, an operand for each block by name, or one constant for all blocks. */
export type BlockOperand<M extends Mesh = Mesh> =
  BlockGreensFunction<M> | ByBlock<GreensOperand<M>> | MatrixValue;

/**
 * A block-diagonal function: named Green's functions on one mesh. Operations act block by block.
 *
 * @example
 * const z = GreensFunction.frequency(new MatsubaraMesh(10, 1024));
 * const g = new BlockGreensFunction({ up: z, down: z }).sub({ up: -0.1, down: 0.1 }).inverse();
 * g.totalDensity(); // 1
 */
export class BlockGreensFunction<M extends Mesh = Mesh> {
  readonly mesh: M;
  /** The names of the blocks, in their order. */
  readonly names: readonly string[];
  private readonly blocks: ReadonlyMap<string, GreensFunction<M>>;

  constructor(blocks: ByBlock<GreensFunction<M>>) {
    this.blocks = readByBlock(blocks, 'blocks');
    const [first] = this.blocks.values();
    if (this.blocks.size === 0) throw invalidArgument('at least one block', 'blocks', blocks);
    for (const [name, block] of this.blocks) {
      if (typeof name !== 'string') throw invalidArgument('a string', 'the name of a block', name);
      if (!(block instanceof GreensFunction))
        throw invalidArgument('a GreensFunction', `block '${name}'`, block);
      inBlock(name, () => requireSameMesh(first.mesh, block.mesh));
    }
    this.mesh = first.mesh;
    this.names = Object.freeze([...this.blocks.keys()]);
    Object.freeze(this);
  }

  /** The block of that name. */
  block(name: string): GreensFunction<M> {
    return this.blocks.get(requireChoice(name, 'the name of the block', this.names)) as GreensFunction<M>;
  }

  /** The pairs of name and block. */
  [Symbol.iterator](): IterableIterator<[string, GreensFunction<M>]> {
    return this.blocks.entries();
  }

  /** The function whose blocks are `change(block, name)`. */
  map<N extends Mesh>(
    change: (block: GreensFunction<M>, name: string) => GreensFunction<N>,
  ): BlockGreensFunction<N> {
    return new BlockGreensFunction(this.each(requireFunction(change, 'change')));
  }

  /** G + other */
  add(other: BlockOperand<M>): BlockGreensFunction<M> {
    return new BlockGreensFunction(this.pair(other, (block, operand) => block.add(operand)));
  }

  /** G − other */
  sub(other: BlockOperand<M>): BlockGreensFunction<M> {
    return new BlockGreensFunction(this.pair(other, (block, operand) => block.sub(operand)));
  }

  /** The matrix product G·other. */
  mul(other: BlockOperand<M>): BlockGreensFunction<M> {
    return new BlockGreensFunction(this.pair(other, (block, operand) => block.mul(operand)));
  }

  /** −G */
  neg(): BlockGreensFunction<M> {
    return this.mul(-1);
  }

  /** G(z)⁻¹ */
  inverse(): BlockGreensFunction<M> {
    return this.map((block) => block.inverse());
  }

  /** The sum of the traces of the blocks, as a 1 × 1 function. */
  trace(): GreensFunction<M> {
    return [...this.blocks.values()].map((block) => block.trace()).reduce((total, part) => total.add(part));
  }

  /** The largest |G_ij − other_ij| in any block. */
  distance(other: BlockOperand<M>): number {
    const distances = this.pair(other, (block, operand) => block.distance(operand));
    return [...distances.values()].reduce((a, b) => Math.max(a, b));
  }

  /** A(ω) = −Im tr G(ω + iη) / π, summed over the blocks. */
  spectralFunction(): Float64Array {
    return this.trace().spectralFunction();
  }

  /** The density matrix of each block. */
  density(options?: MatsubaraSumOptions): Record<string, Matrix> {
    // A time mesh has no use for options, and one warning says so for all blocks.
    const optionsOf = (name: string) =>
      this.mesh.kind === 'imaginaryTime' && name !== this.names[0] ? undefined : options;
    return Object.fromEntries(this.each((block, name) => block.density(optionsOf(name))));
  }

  /** The sum of the traces of the density matrices. Spin counts only as far as it has blocks or rows. */
  totalDensity(options?: MatsubaraSumOptions): number {
    return Object.values(this.density(options)).reduce((total, matrix) => total + matrix.trace().re, 0);
  }

  /** Each block in imaginary time. */
  toImaginaryTime(
    mesh: ImaginaryTimeMesh | number,
    options?: MatsubaraSumOptions,
  ): BlockGreensFunction<ImaginaryTimeMesh> {
    return this.map((block) => block.toImaginaryTime(mesh, options));
  }

  /** Each block at Matsubara frequencies. */
  toMatsubara(mesh: MatsubaraMesh | number, options?: FourierOptions): BlockGreensFunction<MatsubaraMesh> {
    return this.map((block) => block.toMatsubara(mesh, options));
  }

  /** The tail of each block. */
  fitTail(options?: TailFitOptions): Record<string, TailFit> {
    return Object.fromEntries(this.each((block) => block.fitTail(options)));
  }

  /** @internal */
  [inspect.custom](): string {
    const shown = this.names
      .slice(0, 6)
      .map((name) => `${name}: ${this.block(name).dim} × ${this.block(name).dim}`);
    if (this.names.length > shown.length) shown.push('...');
    return `BlockGreensFunction(${shown.join(', ')} on ${this.mesh.toString()})`;
  }

  private each<T>(work: (block: GreensFunction<M>, name: string) => T): Map<string, T> {
    return new Map([...this.blocks].map(([name, block]) => [name, inBlock(name, () => work(block, name))]));
  }

  private pair<T>(other: BlockOperand<M>, work: (block: GreensFunction<M>, operand: GreensOperand<M>) => T) {
    if (isScalar(other) || other instanceof Matrix || Array.isArray(other)) {
      return this.each((block) => work(block, other as MatrixValue));
    }
    const operands =
      other instanceof BlockGreensFunction
        ? other.blocks
        : readByBlock(other as ByBlock<GreensOperand<M>>, 'the operand');
    if (operands.size !== this.blocks.size || !this.names.every((name) => operands.has(name))) {
      throw invalidArgument(`the blocks ${this.names.join(', ')}`, 'the operand', [...operands.keys()]);
    }
    return this.each((block, name) => work(block, operands.get(name) as GreensOperand<M>));
  }
}

function readByBlock<T>(value: ByBlock<T>, name: string): Map<string, T> {
  if (types.isMap(value)) return new Map(value);
  if (
    typeof value !== 'object' ||
    value === null ||
    Array.isArray(value) ||
    value instanceof GreensFunction
  ) {
    throw invalidArgument('an object or a Map of blocks by name', name, value);
  }
  return new Map(Object.entries(value));
}

/** Adds the name of the block to our errors. */
function inBlock<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof FockspaceError)) throw error;
    throw new FockspaceError(error.code, `Block '${name}': ${error.message}`, { cause: error });
  }
}
