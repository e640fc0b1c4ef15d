import { inspect } from 'node:util';
import { readOptions } from '../../runtime/options';
import { requireBoolean, requireChoice, requireFinite, requirePositive } from '../../runtime/validate';

/** The options of `new ChemicalPotentialSearch`. */
export interface ChemicalPotentialOptions {
  /** Default: `'secant'`. */
  readonly method?: 'secant' | 'stepping';
  /** The first change of μ, or with `'secant'` the first dμ/dn. Default: 0.1, or 1 with `'secant'`. */
  readonly step?: number;
  /** The largest error of the density that is accepted. Default: 10⁻⁴. */
  readonly tolerance?: number;
}

/** What a search proposes. */
export interface ChemicalPotentialStep {
  readonly chemicalPotential: number;
  /** Whether the loop has converged and the density is within the tolerance. */
  readonly converged: boolean;
}

/**
 * Moves μ towards a target density, one step for each DMFT iteration. `'secant'` takes μ − (dμ/dn)(n − target),
 * with the slope of the last two steps. `'stepping'` takes fixed steps, halved at each reversal, and asks for
 * ten times the accuracy whenever the loop has converged. A search remembers its steps.
 *
 * @example
 * const search = new ChemicalPotentialSearch(0.5);
 * let state = { chemicalPotential: 0, converged: false };
 * const density = (mu) => 2 / (1 + Math.exp(-mu));
 * while (!state.converged) state = search.next(state.chemicalPotential, density(state.chemicalPotential), true);
 */
export class ChemicalPotentialSearch {
  readonly #target: number;
  readonly #method: 'secant' | 'stepping';
  readonly #tolerance: number;
  #step: number;
  /** μ rests while the error of the density is below this. */
  #threshold: number;
  #lastMove?: { readonly from: number; readonly excess: number };
  #movesOneWay = 0;

  constructor(target: number, options?: ChemicalPotentialOptions) {
    const given = readOptions(options, ['method', 'step', 'tolerance'], 'ChemicalPotentialSearch');
    const { method = 'secant', step = method === 'secant' ? 1 : 0.1, tolerance = 1e-4 } = given;
    this.#target = requireFinite(target, 'the target density');
    this.#method = requireChoice(method, 'method', ['secant', 'stepping']);
    this.#step = requirePositive(step, 'step');
    this.#tolerance = requirePositive(tolerance, 'tolerance');
    this.#threshold = method === 'secant' ? tolerance : Math.max(tolerance, 0.01);
  }

  /** From the density at a chemical potential, and whether the loop has converged otherwise. */
  next(chemicalPotential: number, density: number, loopConverged: boolean): ChemicalPotentialStep {
    requireFinite(chemicalPotential, 'chemicalPotential');
    const excess = requireFinite(density, 'density') - this.#target;
    const isNear = () => Math.abs(excess) <= this.#threshold;
    if (requireBoolean(loopConverged, 'loopConverged')) {
      if (Math.abs(excess) <= this.#tolerance) return { chemicalPotential, converged: true };
      while (isNear()) {
        this.#threshold = Math.max(this.#tolerance, this.#threshold / 10);
        this.#step /= 2;
      }
    }
    if (isNear()) return { chemicalPotential, converged: false };
    const change = this.#method === 'secant' ? this.#secant(chemicalPotential, excess) : this.#fixed(excess);
    this.#lastMove = { from: chemicalPotential, excess };
    return { chemicalPotential: chemicalPotential - change, converged: false };
  }

  /** @internal All that it remembers, for a checkpoint. */
  memory(): number[] {
    const last = this.#lastMove ? [this.#lastMove.from, this.#lastMove.excess] : [];
    return [this.#step, this.#threshold, this.#movesOneWay, ...last];
  }

  /** @internal */
  restore([step, threshold, movesOneWay, ...last]: readonly number[]): void {
    [this.#step, this.#threshold, this.#movesOneWay] = [step, threshold, movesOneWay];
    this.#lastMove = last.length > 0 ? { from: last[0], excess: last[1] } : undefined;
  }

  /** @internal */
  [inspect.custom](): string {
    return `ChemicalPotentialSearch(${this.#method}, target: ${this.#target})`;
  }

  // The density also drifts with the loop, so the slope stays positive and changes by a bounded factor.
  #secant(chemicalPotential: number, excess: number): number {
    const last = this.#lastMove;
    if (last) {
      const slope = (chemicalPotential - last.from) / (excess - last.excess);
      const isFlat = Math.abs(excess - last.excess) < 0.01 * Math.abs(excess);
      if (isFlat) this.#step *= 2;
      else if (slope > 0) this.#step = Math.min(Math.max(slope, this.#step / 4), 2 * this.#step);
    }
    return this.#step * excess;
  }

  #fixed(excess: number): number {
    const hasReversed = (this.#lastMove?.excess ?? 0) * excess < 0;
    this.#movesOneWay = hasReversed ? 0 : this.#movesOneWay + 1;
    if (hasReversed) this.#step /= 2;
    else if (this.#movesOneWay % 4 === 0) this.#step *= 2;
    return this.#step * Math.sign(excess);
  }
}
