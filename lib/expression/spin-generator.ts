import { invalidArgument } from '../runtime/validate';
import {
  BuiltInGenerator,
  type Generator,
  type LinearFunctionGen,
  SPIN,
  requireGenerator,
  requireResult,
} from './generator';
import type { Index, Indices } from './indices';
import { latexSubscript } from './latex';

/** S+, S- or Sz, in their canonical order. */
export enum SpinComponent {
  PLUS = 0,
  MINUS = 1,
  Z = 2,
}

const MAX_SPIN = 1e9;

export function requireSpin(value: unknown, name: string): number {
  if (typeof value === 'number' && value > 0 && value <= MAX_SPIN && Number.isInteger(2 * value))
    return value;
  throw invalidArgument('one of 0.5, 1, 1.5, ... (at most 1e9)', name, value);
}

/**
 * S+, S- or Sz of a spin S, with [Sz, S±] = ±S± and [S+, S-] = 2 Sz. Spins of different sizes are different
 * degrees of freedom, even under the same indices.
 *
 * @example
 * new GeneratorSpin(1, SpinComponent.Z, [0]).multiplicity; // 3
 */
export class GeneratorSpin extends BuiltInGenerator {
  readonly spin: number;
  readonly component: SpinComponent;

  constructor(spin: number, component: SpinComponent, indices: Indices | readonly Index[]) {
    super(indices);
    this.spin = requireSpin(spin, 'spin');
    if (typeof component !== 'number' || SpinComponent[component] === undefined) {
      throw invalidArgument('SpinComponent.PLUS, MINUS or Z', 'component', component);
    }
    this.component = component;
  }

  get algebraId(): number {
    return SPIN;
  }

  /** 2S + 1. */
  get multiplicity(): number {
    return 2 * this.spin + 1;
  }

  /** @internal */
  get kind(): number {
    return this.multiplicity;
  }

  /** @internal */
  get role(): number {
    return this.component;
  }

  /** @internal */
  withRole(role: number): GeneratorSpin {
    return role === this.role ? this : new GeneratorSpin(this.spin, role, this.indices);
  }

  override less(g: Generator): boolean {
    const other = requireGenerator(g, 'g') as GeneratorSpin;
    return (this.spin - other.spin || this.indices.compare(other.indices) || this.role - other.role) < 0;
  }

  swapWith(g2: Generator, f: LinearFunctionGen): number {
    if (!this.sharesModeWith(g2)) return 1;
    // S- S+ = S+ S- - 2 Sz and Sz S± = S± Sz ± S±
    requireResult(f).terms =
      this.component === SpinComponent.Z ? [[g2, g2.role === 0 ? 1 : -1]] : [[this.withRole(2), -2]];
    return 1;
  }

  override simplifyProd(g2: Generator, f: LinearFunctionGen): boolean {
    if (this.spin !== 0.5 || !this.sharesModeWith(g2)) return false;
    if (this.role === g2.role) {
      requireResult(f).constTerm = this.component === SpinComponent.Z ? 0.25 : 0;
    } else if (g2.role === 2) {
      requireResult(f).terms = [[this, this.component === SpinComponent.PLUS ? -0.5 : 0.5]];
    } else {
      requireResult(f).constTerm = 0.5;
      requireResult(f).terms = [[this.withRole(2), 1]];
    }
    return true;
  }

  override reducePower(power: number): boolean {
    return this.component !== SpinComponent.Z && power >= this.multiplicity;
  }

  override toString(): string {
    const size = this.spin === 0.5 ? '' : `spin(${this.spin}).`;
    return `${size}S${'pmz'[this.component]}(${this.indices.toString()})`;
  }

  override toLatex(): string {
    const size =
      this.spin === 0.5 ? '' : `(${Number.isInteger(this.spin) ? this.spin : `${2 * this.spin}/2`})`;
    return `S^{${size}${'+-z'[this.component]}}${latexSubscript(this.indices)}`;
  }
}

/**
 * The generator S+, S- or Sz of a spin of the given size, which is always stated.
 *
 * @example
 * makeSpin(1.5, SpinComponent.PLUS, 0).toString(); // 'spin(1.5).Sp(0)'
 */
export function makeSpin(spin: number, component: SpinComponent, ...indices: Index[]): GeneratorSpin {
  return new GeneratorSpin(spin, component, indices);
}
