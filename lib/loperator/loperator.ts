import { inspect } from 'node:util';
import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Complex } from '../linalg/complex';
import { overlapOf } from '../linalg/inner-products';
import { asNativeOperator, type NativeOperator } from '../linalg/operator';
import { isComplexVector, requireVector, type Vector } from '../linalg/vector';
import { type Communicator, readComm } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
import { readThreads } from '../runtime/run-options';
import { invalidArgument } from '../runtime/validate';
import { Basis, requireBasis } from './basis';
import { BoundOperator, copyInto } from './bound-operator';
import { DistributedOperator } from './distributed-operator';
import { HilbertSpace } from './hilbert-space';
import { wholeBasis } from './sector';
import { StateView } from './state-view';
import { zeroVector } from './vectors';

export interface LOperatorOptions {
  /** The basis of the result, for an operator that changes a fixed quantity or a symmetry's eigenvalue. */
  readonly to?: Basis;
  /** The most threads to use. Default: the cores that the process may use. */
  readonly threads?: number;
  /** The ranks over which its vectors are distributed. It then takes and gives shares, and all ranks apply it together. */
  readonly comm?: Communicator;
}

/**
 * An expression acting on vectors: plain ones of a HilbertSpace, or those of a Basis. It is an error if the
 * operator, as a whole, leaves the basis.
 *
 * @example
 * const hop = new LOperator(cDag(1).mul(c(0)), new HilbertSpace(n(0).add(n(1))));
 * hop.apply(Float64Array.of(0, 1, 0, 0)); // [0, 0, 1, 0]
 */
export class LOperator {
  readonly expression: Expression;
  readonly space: HilbertSpace;
  /** Whether it has complex matrix elements. */
  readonly isComplex: boolean;
  /** @internal */
  readonly bound: BoundOperator;
  /** Plain vectors of a sparse space have elements that belong to no state. */
  readonly #sourceHasGaps: boolean;
  readonly #targetHasGaps: boolean;
  readonly #distributed: DistributedOperator | undefined;
  #onViews = new WeakMap<Basis, WeakMap<Basis, BoundOperator>>();

  constructor(expression: Expression, on: HilbertSpace | Basis, options?: LOperatorOptions) {
    const { to, threads, comm } = readOptions(options, ['to', 'threads', 'comm'], 'LOperator');
    if (!(on instanceof HilbertSpace || on instanceof Basis))
      throw invalidArgument('a HilbertSpace or a Basis', 'on', on);
    const from = on instanceof Basis ? on : wholeBasis(on);
    this.expression = requireExpression(expression, 'the operator');
    this.space = from.space;
    this.bound = new BoundOperator(
      expression,
      from,
      to === undefined ? from : requireBasis(to, 'to'),
      readThreads(threads),
    );
    this.isComplex = this.bound.isComplex;
    this.#sourceHasGaps = on instanceof HilbertSpace && on.isSparse;
    this.#targetHasGaps = this.#sourceHasGaps && to === undefined;
    const ranks = readComm(comm);
    if (ranks && this.#sourceHasGaps) throw cannotDistribute('Plain vectors of a space with gaps');
    this.#distributed = ranks && new DistributedOperator(this.bound, ranks);
  }

  /** The length of a result; with `comm`, of this rank's share. */
  get rows(): number {
    if (this.#distributed) return this.#distributed.rows;
    return this.#targetHasGaps ? this.space.vecSize : this.bound.to.dim;
  }

  /** The length of a source vector; with `comm`, of this rank's share. */
  get cols(): number {
    if (this.#distributed) return this.#distributed.cols;
    return this.#sourceHasGaps ? this.space.vecSize : this.bound.from.dim;
  }

  /**
   * O·src, written into `dst` or into a new vector. It is complex if the operator or `src` is. `dst` may be
   * `src`. With views, the operator acts between their bases instead of its own.
   */
  apply(src: Vector, dst?: Vector): Vector;
  apply(src: StateView, dst?: StateView): StateView;
  apply(src: Vector | StateView, dst?: Vector | StateView): Vector | StateView {
    if (this.#distributed && src instanceof StateView) throw cannotDistribute('Views');
    if (this.#distributed) return this.#distributed.apply(src, dst);
    if (src instanceof StateView) return this.#applyToView(src, dst);
    if (dst instanceof StateView) throw invalidArgument('a view, as dst is one,', 'src', src);
    const source = this.#sourceHasGaps ? this.bound.from.project(src) : src;
    if (!this.#targetHasGaps) return this.bound.apply(source, dst);
    const target = dst === undefined ? undefined : requireVector(dst, 'the destination vector', this.rows);
    const result = this.bound.to.expand(this.bound.apply(source));
    return target ? copyInto(target, result) : result;
  }

  /** ⟨v|O|v⟩. The vector is taken as it is, not normalized. */
  expectation(vector: Vector): Complex {
    const { from, to, threads } = this.bound;
    if (from !== to) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        "An operator with 'to' has no expectation value. Leave 'to' out.",
      );
    }
    if (this.#distributed) return this.#distributed.expectation(vector);
    const bra = this.#sourceHasGaps ? from.project(vector) : requireVector(vector, 'vector', from.dim);
    return overlapOf(bra, this.bound.apply(bra), threads);
  }

  /** Frees its tables now rather than at a garbage collection. A later use builds them again. */
  [Symbol.dispose](): void {
    this.#distributed?.release();
    this.bound.release();
    this.#onViews = new WeakMap();
  }

  #applyToView(src: StateView, dst: unknown): StateView {
    if (dst !== undefined && !(dst instanceof StateView))
      throw invalidArgument('a view, as src is one,', 'dst', dst);
    const [from, to] = [src.basis, (dst ?? src).basis];
    const byTarget = this.#onViews.get(from) ?? new WeakMap<Basis, BoundOperator>();
    const operator = byTarget.get(to) ?? this.boundTo(from, to);
    this.#onViews.set(from, byTarget.set(to, operator));
    const result =
      dst ?? new StateView(zeroVector(to.dim, operator.isComplex || isComplexVector(src.vector)), to);
    operator.apply(src.vector, result.vector);
    return result;
  }

  /** @internal The same expression between other bases of its space. */
  boundTo(from: Basis, to: Basis): BoundOperator {
    if (from === this.bound.from && to === this.bound.to) return this.bound;
    if (!from.space.equals(this.space)) {
      throw new FockspaceError('INVALID_ARGUMENT', 'The operator was built on another Hilbert space.');
    }
    return new BoundOperator(this.expression, from, to, this.bound.threads);
  }

  /** @internal */
  [asNativeOperator](comm?: Communicator): NativeOperator {
    if (comm !== this.#distributed?.comm) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'Give comm to both the LOperator and the solver, or to neither.',
      );
    }
    if (this.#sourceHasGaps) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        'Plain vectors of this space have elements that belong to no state, which would add false eigenvalues ' +
          'of 0. Build the operator on sector(space).',
      );
    }
    const { handle, from, to } = this.bound;
    if (from !== to) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        "An operator with 'to' has no eigenvalues. Leave 'to' out.",
      );
    }
    const isHermitian = () => native.operatorIsHermitian(handle);
    return {
      handle: this.#distributed?.handle ?? handle,
      rows: this.rows,
      cols: this.cols,
      isComplex: this.isComplex,
      isHermitian,
    };
  }

  /** @internal */
  [inspect.custom](): string {
    return `LOperator(${this.expression.size} ${this.isComplex ? 'complex' : 'real'} terms on ${inspect(this.bound.from)})`;
  }
}

function cannotDistribute(what: string): FockspaceError {
  return new FockspaceError(
    'INVALID_ARGUMENT',
    `${what} cannot be distributed yet. Use the vectors of a sector(), or leave out comm.`,
  );
}

export function requireLOperator(value: unknown, name: string): LOperator {
  if (value instanceof LOperator) return value;
  throw invalidArgument('an LOperator', name, value, 'Of an expression H, make new LOperator(H, basis).');
}
