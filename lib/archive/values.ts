import { inspect } from 'node:util';
import type { Expression } from '../expression';
import type { BlockGreensFunction, GreensFunction, Mesh } from '../greens';
import type { Bath } from '../impurity/baths/bath';
import type { NdArray } from '../io/nd-array';
import type { Complex, Vector } from '../linalg';
import type { Basis } from '../loperator/basis';
import type { Poles } from '../solvers/poles';

/** Whatever `readArchive` can return. */
export type ArchiveValue =
  | number
  | bigint
  | boolean
  | string
  | Complex
  | NdArray
  | Mesh
  | GreensFunction
  | BlockGreensFunction
  | Expression
  | Poles
  | Bath
  | ArchiveState
  | UnreadableValue
  | ArchiveValue[]
  | ArchiveGroup;

/** A stored `{ vector, basis }`, with its `quantumNumbers` and whatever was stored beside it, such as `energy`. */
export interface ArchiveState {
  readonly vector: Vector;
  readonly basis: Basis;
  readonly [key: string]: unknown;
}

/** A dict or a group. If TRIQS gave it another type, such as `'BlockStructure'`, the key `$format` has that. */
export interface ArchiveGroup {
  [key: string]: ArchiveValue;
}

/**
 * Stands for a member of a group that fockspace cannot read, so that the rest of the group can be had. Reading it by
 * its own path is an error. It stays in the archive unless it is replaced.
 *
 * @example
 * await updateArchive('run.h5', { mu: 0.3 });
 * Object.values(await readArchive('run.h5')).some((value) => value instanceof UnreadableValue); // false
 */
export class UnreadableValue {
  /** `reason` says what it is, or what is wrong with it. */
  constructor(readonly reason: string) {
    Object.freeze(this);
  }

  /** @internal */
  [inspect.custom](): string {
    return `UnreadableValue(${this.reason})`;
  }
}
