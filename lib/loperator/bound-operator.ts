import type { Expression } from '../expression/expression';
import { doublesOf, isComplexVector, requireVector, type Vector } from '../linalg/vector';
import type { KernelPreference } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native, type OperatorHandle, releaseHandle } from '../runtime/native';
import type { Basis } from './basis';
import { bind } from './binding';
import { namingTerm } from './encoding';
import { mayOverlap, toNative, widened, zeroVector } from './vectors';

/** An expression that has been checked to take one basis into another. */
export class BoundOperator {
  readonly isComplex: boolean;
  #handle: OperatorHandle | undefined;

  constructor(
    readonly expression: Expression,
    readonly from: Basis,
    readonly to: Basis,
    readonly threads: number,
    readonly preference?: KernelPreference,
  ) {
    try {
      native.checkOperator(this.handle);
    } catch (error) {
      throw namingTerm(error, expression);
    }
    this.isComplex = native.operatorIsComplex(this.handle);
  }

  get handle(): OperatorHandle {
    return (this.#handle ??= bind(this.expression, this.from, this.to, this.preference));
  }

  apply(src: Vector, dst?: Vector): Vector {
    const source = requireVector(src, 'the source vector', this.from.dim);
    const target =
      dst === undefined ? this.to.dim : requireVector(dst, 'the destination vector', this.to.dim);
    return this.applyBy(this.handle, source, target);
  }

  /** By its own handle or a distributed one, into a vector or a new one of that length. */
  applyBy(handle: OperatorHandle, source: Vector, into: Vector | number): Vector {
    const [target, length] = typeof into === 'number' ? [undefined, into] : [into, into.length];
    const isComplex = this.isComplex || isComplexVector(source);
    const canWriteInPlace = target && isComplexVector(target) === isComplex && !mayOverlap(source, target);
    if (target) requireRoomFor(isComplex, target);
    const result = canWriteInPlace ? target : zeroVector(length, isComplex);
    native.applyOperator(handle, toNative(widened(source, isComplex)), toNative(result), this.threads);
    return target && !canWriteInPlace ? copyInto(target, result) : result;
  }

  /** Frees the tables; a later use builds them again. */
  release(): void {
    if (this.#handle) releaseHandle(this.#handle);
    this.#handle = undefined;
  }
}

function requireRoomFor(isComplex: boolean, target: Vector): void {
  if (!isComplex || isComplexVector(target)) return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    'The result is complex, so the destination must be a ComplexArray.',
  );
}

export function copyInto(target: Vector, result: Vector): Vector {
  requireRoomFor(isComplexVector(result), target);
  doublesOf(target).set(doublesOf(widened(result, isComplexVector(target))));
  return target;
}
