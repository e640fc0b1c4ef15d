import type { Complex } from '../linalg/complex';
import { overlapOf } from '../linalg/inner-products';
import { asShare, requireShare, type Vector } from '../linalg/vector';
import type { Communicator } from '../runtime/communicator';
import { native, type OperatorHandle, releaseHandle } from '../runtime/native';
import type { BoundOperator } from './bound-operator';
import { lengthIn, onAllRanks } from './shares';

/** A bound operator that acts on shares. Applying it is collective. */
export class DistributedOperator {
  readonly rows: number;
  readonly cols: number;
  #handle: OperatorHandle | undefined;

  constructor(
    private readonly bound: BoundOperator,
    readonly comm: Communicator,
  ) {
    this.rows = lengthIn(bound.to, comm);
    this.cols = lengthIn(bound.from, comm);
  }

  get handle(): OperatorHandle {
    return (this.#handle ??= native.distributeOperator(this.bound.handle, this.comm.handle));
  }

  apply(src: unknown, dst: unknown): Vector {
    return onAllRanks('LOperator.apply', this.comm, () => {
      const source = requireShare(src, 'the source vector', this.cols);
      if (dst === undefined) return asShare(this.bound.applyBy(this.handle, source, this.rows));
      return this.bound.applyBy(this.handle, source, requireShare(dst, 'the destination vector', this.rows));
    });
  }

  expectation(vector: unknown): Complex {
    return onAllRanks('LOperator.expectation', this.comm, () => {
      const bra = requireShare(vector, 'vector', this.cols);
      const part = overlapOf(bra, this.bound.applyBy(this.handle, bra, this.rows), this.bound.threads);
      return native.sumOverRanks(part, this.comm.handle);
    });
  }

  /** Frees the tables; a later use builds them again. */
  release(): void {
    if (this.#handle) releaseHandle(this.#handle);
    this.#handle = undefined;
  }
}
