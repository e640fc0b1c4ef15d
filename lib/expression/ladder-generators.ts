import { requireBoolean } from '../runtime/validate';
import {
  BOSON,
  BuiltInGenerator,
  FERMION,
  type Generator,
  type LinearFunctionGen,
  requireGenerator,
  requireResult,
} from './generator';
import type { Index, Indices } from './indices';
import { latexSubscript } from './latex';

/** A creator or an annihilator. Creators come first, by ascending indices; annihilators descend. */
export abstract class LadderGenerator extends BuiltInGenerator {
  /** True for a creator. */
  readonly dagger: boolean;

  constructor(dagger: boolean, indices: Indices | readonly Index[]) {
    super(indices);
    this.dagger = requireBoolean(dagger, 'dagger');
  }

  /** @internal */
  get kind(): number {
    return this.algebraId - FERMION;
  }

  /** @internal */
  get role(): number {
    return this.dagger ? 0 : 1;
  }

  /** @internal */
  withRole(role: number): LadderGenerator {
    if (role === this.role) return this;
    return new (this.algebraId === FERMION ? GeneratorFermion : GeneratorBoson)(role === 0, this.indices);
  }

  override less(g: Generator): boolean {
    if (this.dagger !== (requireGenerator(g, 'g') as LadderGenerator).dagger) return this.dagger;
    return this.indices.compare(g.indices) === (this.dagger ? -1 : 1);
  }

  swapWith(g2: Generator, f: LinearFunctionGen): number {
    requireResult(f).constTerm = this.sharesModeWith(g2) && this.role !== g2.role ? 1 : 0;
    return this.algebraId === FERMION ? -1 : 1;
  }

  override toString(): string {
    return `${this.letter()}${this.dagger ? 'Dag' : ''}(${this.indices.toString()})`;
  }

  override toLatex(): string {
    return `${this.letter()}${this.dagger ? '^{\\dagger}' : ''}${latexSubscript(this.indices)}`;
  }

  private letter(): string {
    return this.algebraId === FERMION ? 'c' : 'a';
  }
}

/**
 * c† or c, with {c_i, c†_j} = δ_ij.
 *
 * @example
 * new GeneratorFermion(true, [0, 'up']).toString(); // "cDag(0, 'up')"
 */
export class GeneratorFermion extends LadderGenerator {
  get algebraId(): number {
    return FERMION;
  }

  override simplifyProd(g2: Generator): boolean {
    return this.equal(g2);
  }
}

/**
 * a† or a, with [a_i, a†_j] = δ_ij.
 *
 * @example
 * new GeneratorBoson(false, [3]).toString(); // 'a(3)'
 */
export class GeneratorBoson extends LadderGenerator {
  get algebraId(): number {
    return BOSON;
  }
}

/**
 * The generator c† (`dagger` true) or c.
 *
 * @example
 * makeFermion(true, 0, 'up').dagger; // true
 */
export function makeFermion(dagger: boolean, ...indices: Index[]): GeneratorFermion {
  return new GeneratorFermion(dagger, indices);
}

/**
 * The generator a† (`dagger` true) or a.
 *
 * @example
 * makeBoson(false, 0).algebraId === BOSON; // true
 */
export function makeBoson(dagger: boolean, ...indices: Index[]): GeneratorBoson {
  return new GeneratorBoson(dagger, indices);
}
