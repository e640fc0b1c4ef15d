import { inspect } from 'node:util';
import type { Scalar } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument } from '../runtime/validate';
import { type Index, type Indices, requireIndices } from './indices';
import { latexSubscript } from './latex';

/** The `algebraId` of fermions. */
export const FERMION = -3;
/** The `algebraId` of bosons. */
export const BOSON = -2;
/** The `algebraId` of spins. */
export const SPIN = -1;

/**
 * f = constTerm + Σ coefficient · generator. A rule of a user-defined algebra receives one that is 0 and
 * fills it in.
 *
 * @example
 * new LinearFunctionGen(0.5, [[makeSpin(0.5, SpinComponent.Z, 0), 1]]).vanishing; // false
 */
export class LinearFunctionGen {
  constructor(
    public constTerm: Scalar = 0,
    public terms: [Generator, Scalar][] = [],
  ) {}

  /** Whether every coefficient is 0. */
  get vanishing(): boolean {
    const isZero = (x: Scalar) => (typeof x === 'number' ? x === 0 : x.re === 0 && x.im === 0);
    return isZero(this.constTerm) && this.terms.every(([, coefficient]) => isZero(coefficient));
  }
}

/**
 * A generator of an algebra. Subclass it to define an algebra of your own: give it an `algebraId` of 0 or
 * more, and the rule `swapWith`. Generators of different algebras commute. Rules must depend on their
 * arguments alone, since their answers are cached, and may name generators of the same algebra only.
 *
 * @example
 * class Majorana extends Generator {
 *   algebraId = 0;
 *   swapWith() { return -1; }                                    // γj γi = -γi γj
 *   simplifyProd(g2, f) { f.constTerm = 1; return this.equal(g2); } // γi γi = 1
 * }
 * const gamma = (i) => new Expression(1, new Majorana([i]));
 * anticommutator(gamma(1), gamma(1)).toString(); // '2'
 */
export abstract class Generator {
  /** FERMION, BOSON, SPIN, or an integer from 0 up for a user-defined algebra. Generators sort by it first. */
  abstract readonly algebraId: number;
  readonly indices: Indices;

  constructor(indices: Indices | readonly Index[] = []) {
    this.indices = requireIndices(indices, 'indices');
  }

  /** For this > g2, the rule this·g2 = k·g2·this + f. Returns k, which may be 0, and fills in f. */
  abstract swapWith(g2: Generator, f: LinearFunctionGen): Scalar;

  /** For this ≤ g2, an optional rule this·g2 = f. Fills in f and returns true if there is one. */
  simplifyProd(g2: Generator, f: LinearFunctionGen): boolean;
  simplifyProd(): boolean {
    return false;
  }

  /** For power > 2, an optional rule this^power = f. Fills in f and returns true if there is one. */
  reducePower(power: number, f: LinearFunctionGen): boolean;
  reducePower(): boolean {
    return false;
  }

  /** Fills in f = this†. By default a generator is Hermitian. */
  conj(f: LinearFunctionGen): void {
    requireResult(f).terms = [[this, 1]];
  }

  /**
   * Override it to let a user-defined generator act on states: `matrix[row][column]` is its action on one
   * degree of freedom, which all generators with this `algebraId` and this `site` share.
   */
  localMatrix(): { site: Index[]; matrix: Scalar[][] } | undefined {
    return undefined;
  }

  /** Whether g, of the same algebra, is this generator. By default their indices decide; an override may
   * tell more generators apart, but not fewer. */
  equal(g: Generator): boolean {
    return this.indices.equals(requireGenerator(g, 'g').indices);
  }

  /** Whether this comes before g, of the same algebra. By default their indices decide. */
  less(g: Generator): boolean {
    return this.indices.compare(requireGenerator(g, 'g').indices) < 0;
  }

  /** Whether this comes after g, of the same algebra. It follows from `less`. */
  greater(g: Generator): boolean {
    return requireGenerator(g, 'g').less(this);
  }

  /** -1, 0 or 1: the canonical order, across algebras. */
  compare(other: Generator): number {
    requireGenerator(other, 'other');
    if (this.algebraId !== other.algebraId) return Math.sign(this.algebraId - other.algebraId);
    if (this.equal(other)) return 0;
    return this.less(other) ? -1 : 1;
  }

  toString(): string {
    return `g^${this.algebraId}(${this.indices.toString()})`;
  }

  toLatex(): string {
    return `g^{(${this.algebraId})}${latexSubscript(this.indices)}`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }
}

export function requireResult(f: LinearFunctionGen): LinearFunctionGen {
  if (f instanceof LinearFunctionGen) return f;
  throw invalidArgument('a LinearFunctionGen', 'f', f);
}

export function requireGenerator(value: unknown, name: string): Generator {
  if (!(value instanceof Generator)) throw invalidArgument('a Generator', name, value);
  const id = value.algebraId;
  if (Number.isSafeInteger(id) && (id >= 0 || value instanceof BuiltInGenerator)) return value;
  throw new FockspaceError(
    'INVALID_RULE',
    `The algebraId of ${value.constructor.name} must be a property that holds an integer of at least 0.`,
  );
}

/** A fermion, boson or spin. The native core knows their rules; the methods state them for users. */
export abstract class BuiltInGenerator extends Generator {
  /** @internal What the core calls the algebra of the mode: 0 fermion, 1 boson, or a spin's 2S + 1. */
  abstract get kind(): number;
  /** @internal Which of its mode's generators this is: 0 raises, 1 lowers, 2 is Sz. */
  abstract get role(): number;
  /** @internal The generator of the same mode that has this role. */
  abstract withRole(role: number): BuiltInGenerator;

  /** @internal */
  sharesModeWith(other: Generator): other is BuiltInGenerator {
    return (
      other instanceof BuiltInGenerator && this.kind === other.kind && this.indices.equals(other.indices)
    );
  }

  override equal(g: Generator): boolean {
    return this.sharesModeWith(g) && this.role === g.role;
  }

  override conj(f: LinearFunctionGen): void {
    requireResult(f).terms = [[this.role === 2 ? this : this.withRole(1 - this.role), 1]];
  }
}
