import { inspect } from 'node:util';
import { BOSON, FERMION, SPIN } from '../expression/generator';
import { type Index, type Indices, requireIndices } from '../expression/indices';
import { invalidArgument, requireInteger } from '../runtime/validate';

/** The most states that one mode can have. */
export const MAX_MODE_DIM = 2 ** 24;

/**
 * The states of one mode, numbered by an occupation from 0 to `dim` − 1.
 *
 * @example
 * makeSpaceSpin(1, 0).nBits; // 2
 */
export abstract class ElementarySpace {
  readonly indices: Indices;
  #key: string | undefined;

  protected constructor(
    /** FERMION, BOSON, SPIN, or that of a user-defined algebra. */
    readonly algebraId: number,
    readonly dim: number,
    indices: Indices | readonly Index[],
  ) {
    this.indices = requireIndices(indices, 'indices');
  }

  /** ⌈log₂ dim⌉ */
  get nBits(): number {
    return 32 - Math.clz32(this.dim - 1);
  }

  /** -1, 0 or 1: by algebra, spins then by size, and last by indices. A boson's `dim` plays no part. */
  compare(other: ElementarySpace): number {
    requireElementarySpace(other, 'other');
    const bySize = this.algebraId === SPIN ? this.dim - other.dim : 0;
    return Math.sign(this.algebraId - other.algebraId || bySize) || this.indices.compare(other.indices);
  }

  /** Whether the two are the same degree of freedom. */
  equals(other: ElementarySpace): boolean {
    return this.compare(other) === 0;
  }

  /** @internal Equal for equal modes. */
  get key(): string {
    return (this.#key ??= modeKey(this, this.indices));
  }

  /** @internal */
  protected abstract get label(): string;

  toString(): string {
    return `${this.label}(${this.indices.toString()})`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }
}

/** The key of the mode that is like `mode`, but has other indices. */
export function modeKey({ algebraId, dim }: { algebraId: number; dim: number }, indices: Indices): string {
  return `${algebraId} ${algebraId === SPIN ? dim : ''} ${indices.toString()}`;
}

export function requireElementarySpace(value: unknown, name: string): ElementarySpace {
  if (value instanceof ElementarySpace) return value;
  throw invalidArgument('an ElementarySpace', name, value);
}

/**
 * A fermionic mode: empty or occupied.
 *
 * @example
 * new ESpaceFermion([0, 'up']).dim; // 2
 */
export class ESpaceFermion extends ElementarySpace {
  constructor(indices: Indices | readonly Index[]) {
    super(FERMION, 2, indices);
  }

  /** @internal */
  protected get label(): string {
    return 'fermion';
  }
}

/**
 * A bosonic mode, truncated to the occupations below `dim`.
 *
 * @example
 * new ESpaceBoson(5, [0]).nBits; // 3
 */
export class ESpaceBoson extends ElementarySpace {
  constructor(dim: number, indices: Indices | readonly Index[]) {
    super(BOSON, requireInteger(dim, 'the dimension of a boson', 1, MAX_MODE_DIM), indices);
  }

  /** @internal */
  protected get label(): string {
    return 'boson';
  }
}

/**
 * A spin S. Its occupation is m + S, so 0 is the lowest Sz.
 *
 * @example
 * new ESpaceSpin(1.5, [0]).dim; // 4
 */
export class ESpaceSpin extends ElementarySpace {
  constructor(
    readonly spin: number,
    indices: Indices | readonly Index[],
  ) {
    if (typeof spin !== 'number' || !Number.isInteger(2 * spin) || spin <= 0 || 2 * spin >= MAX_MODE_DIM) {
      throw invalidArgument('a positive integer or half-integer below 2^23', 'spin', spin);
    }
    super(SPIN, 2 * spin + 1, indices);
  }

  /** @internal */
  protected get label(): string {
    return `spin-${this.dim % 2 ? this.spin : `${this.dim - 1}/2`}`;
  }
}

/**
 * A site of a user-defined algebra whose generators have a `localMatrix` of size `dim`.
 *
 * @example
 * new ESpaceCustom(0, 3, [7]).toString(); // 'site-of-algebra-0(7)'
 */
export class ESpaceCustom extends ElementarySpace {
  constructor(algebraId: number, dim: number, site: Indices | readonly Index[]) {
    super(requireInteger(algebraId, 'algebraId', 0), requireInteger(dim, 'dim', 1, MAX_MODE_DIM), site);
  }

  /** @internal */
  protected get label(): string {
    return `site-of-algebra-${this.algebraId}`;
  }
}

/**
 * The mode that `c(...indices)` acts on.
 *
 * @example
 * makeSpaceFermion(0, 'up').toString(); // "fermion(0, 'up')"
 */
export function makeSpaceFermion(...indices: Index[]): ESpaceFermion {
  return new ESpaceFermion(indices);
}

/**
 * The mode that `a(...indices)` acts on, with occupations below `dim`.
 *
 * @example
 * makeSpaceBoson(8, 0).nBits; // 3
 */
export function makeSpaceBoson(dim: number, ...indices: Index[]): ESpaceBoson {
  return new ESpaceBoson(dim, indices);
}

/**
 * The mode that `spin(s).Sz(...indices)` acts on.
 *
 * @example
 * makeSpaceSpin(1, 0).dim; // 3
 */
export function makeSpaceSpin(s: number, ...indices: Index[]): ESpaceSpin {
  return new ESpaceSpin(s, indices);
}
