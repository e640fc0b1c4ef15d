import type { Handle } from '../runtime/addon';

/** An operator that native solvers apply without entering JavaScript. */
export interface NativeOperator {
  /** A `LinearMapSource`. */
  readonly handle: Handle<'operator'>;
  readonly rows: number;
  readonly cols: number;
  readonly isComplex: boolean;
  /** Whether it equals its adjoint, to within rounding. */
  isHermitian(): boolean;
}

/** The key of the method by which a class of a higher layer offers itself to the solvers. It takes the solver's `comm`. */
export const asNativeOperator = Symbol('asNativeOperator');
