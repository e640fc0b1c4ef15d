import { inspect } from 'node:util';
import type { Complex } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { native, type OperatorHandle, requireMemory } from '../runtime/native';
import { requireFunction, requireInteger } from '../runtime/validate';
import type { Basis } from './basis';
import { type HilbertSpace, requireHilbertSpace } from './hilbert-space';
import { type LOperator, requireLOperator } from './loperator';
import { makeSparseMatrix } from './make-matrix';
import { wholeBasis } from './sector';
import type { BasisState } from './states';

/** ⟨row|O|column⟩, by basis states. */
export interface MatrixElement {
  readonly row: bigint;
  readonly column: bigint;
  readonly value: Complex;
}

/** What a JavaScript object of a few fields takes. */
const BYTES_PER_OBJECT = 200;

/**
 * The invariant subspaces of an operator: the sets of states that its non-zero matrix elements connect. They
 * are numbered in the order of their smallest states.
 *
 * @example
 * const hop = cDag(0).mul(c(1)).add(hc);
 * const space = new HilbertSpace(hop);
 * new SpacePartition(new LOperator(hop, space), space).subspaceBases(); // [[0n], [1n, 2n], [3n]]
 */
export class SpacePartition {
  readonly space: HilbertSpace;
  readonly nSubspaces: number;
  readonly #whole: Basis;
  /** The subspace of each state, in ascending order of the states. */
  readonly #labels: Uint32Array;
  #members: { states: BigUint64Array; starts: Uint32Array } | undefined;

  constructor(operator: LOperator, space: HilbertSpace);
  /** @internal */
  constructor(operator: Labels, space: HilbertSpace);
  constructor(operator: LOperator | Labels, space: HilbertSpace) {
    this.space = requireHilbertSpace(space, 'the space');
    this.#whole = wholeBasis(space);
    this.#labels =
      operator instanceof Labels ? operator.values : native.partitionLabels(this.#handleOf(operator));
    this.nSubspaces = this.#labels.reduce((count, label) => Math.max(count, label + 1), 0);
  }

  /** The dimension of the space. */
  get dim(): number {
    return this.#labels.length;
  }

  /** The number of the subspace that holds a state. */
  subspaceOf(state: BasisState): number {
    const position = this.#whole.indexOf(state);
    if (position >= 0) return this.#labels[position];
    throw new FockspaceError('INVALID_ARGUMENT', `${state} is not a state of the space.`);
  }

  /** The states of one subspace, ascending. */
  subspaceBasis(subspace: number): BigUint64Array {
    requireInteger(subspace, 'subspace', 0, this.nSubspaces - 1);
    const { states, starts } = (this.#members ??= this.#sortBySubspace());
    return states.slice(starts[subspace], starts[subspace + 1]);
  }

  /** The states of each subspace. */
  subspaceBases(): BigUint64Array[] {
    requireMemory(BYTES_PER_OBJECT * this.nSubspaces + 16 * this.dim, 'The list of subspaces');
    return Array.from({ length: this.nSubspaces }, (_, subspace) => this.subspaceBasis(subspace));
  }

  /** Calls `visit` with each state, ascending, and its subspace. */
  forEach(visit: (state: bigint, subspace: number) => void): void {
    requireFunction(visit, 'visit');
    let position = 0;
    for (const state of this.space) visit(state, this.#labels[position++]);
  }

  /** The pairs [source, target] of subspaces that an operator connects, ascending. */
  findConnections(operator: LOperator): [source: number, target: number][] {
    const flat = native.partitionConnections(this.#labels, this.#handleOf(operator));
    return Array.from({ length: flat.length / 2 }, (_, k) => [flat[2 * k], flat[2 * k + 1]]);
  }

  /** The finest coarser partition in which O† and O each connect subspaces one to one. */
  mergeSubspaces(adjoint: LOperator, operator: LOperator): SpacePartition {
    const merged = native.mergePartition(this.#labels, [this.#handleOf(adjoint), this.#handleOf(operator)]);
    return new SpacePartition(new Labels(merged), this.space);
  }

  /** The non-zero elements of an operator on the space, by row and then by column. */
  *matrixElements(operator: LOperator): Generator<MatrixElement, void> {
    const { rowOffsets, columns, values, isComplex } = makeSparseMatrix(operator, this.space);
    const states = this.#whole.states();
    for (let i = 0; i < states.length; i++) {
      for (let k = rowOffsets[i]; k < rowOffsets[i + 1]; k++) {
        const value = isComplex ? { re: values[2 * k], im: values[2 * k + 1] } : { re: values[k], im: 0 };
        yield { row: states[i], column: states[columns[k]], value };
      }
    }
  }

  #handleOf(operator: LOperator): OperatorHandle {
    return requireLOperator(operator, 'the operator').boundTo(this.#whole, this.#whole).handle;
  }

  #sortBySubspace(): { states: BigUint64Array; starts: Uint32Array } {
    requireMemory(20 * this.dim, 'The list of subspaces');
    const starts = new Uint32Array(this.nSubspaces + 1);
    for (const label of this.#labels) starts[label + 1]++;
    for (let k = 1; k < starts.length; k++) starts[k] += starts[k - 1];
    const next = starts.slice();
    const states = new BigUint64Array(this.dim);
    this.#whole.states().forEach((state, i) => (states[next[this.#labels[i]]++] = state));
    return { states, starts };
  }

  /** @internal */
  [inspect.custom](): string {
    return `SpacePartition(${this.nSubspaces} subspaces, dim ${this.dim})`;
  }
}

/** Labels that the core has found; nothing outside this file can pose as them. */
class Labels {
  constructor(readonly values: Uint32Array) {}
}
