// The phases that make a motion of the modes a symmetry. If it takes the term t to sign · t', they must solve
//   Σ_m shift_t(m) φ(m) = arg(sign · c_t' / c_t)  modulo 2π,  for every t.
// The Hermite form of the shifts gives the one candidate, up to conserved charges. It is then checked on every term.
// An antiunitary symmetry U K, where K conjugates the amplitudes of the product states, has conj(c_t) for c_t.
import { type Combination, hermiteCombinations } from '../integer-lattice';
import { packedPhases } from '../symmetries';
import type { ModeMap } from '../../runtime/addon';
import { hasPhases, phaseOf, reversesModes, withoutPhases } from './mode-maps';
import { type Factor, magnitudeOf, ROUNDING, type TermList } from './term-list';
import { centred, isWholeTurn, phaseAt, turnOf } from './turns';

/** In turns. A phase such as exp(iqj) carries the rounding of an angle of many turns, and the solution that of many phases. */
const ROUNDING_OF_PHASES = 4e-14;

export class PhaseSolver {
  private shifts?: ReturnType<TermList['distinctShifts']>;
  private combinations?: Combination[];

  constructor(readonly list: TermList) {}

  /** The motion with the phases that make it a symmetry, and without any if it needs none. */
  lift(motion: ModeMap, isAntiunitary = false): ModeMap | undefined {
    const needed = this.neededTurns(motion, isAntiunitary);
    if (!needed) return undefined;
    if (this.areNegligible(needed)) return withoutPhases(motion);
    for (const solve of [() => this.spreadAlongBonds(needed), () => this.solve(needed)]) {
      const turns = solve();
      if (this.areNegligible(this.leftOver(needed, turns)))
        return { ...motion, phases: packedPhases(turns.map(phaseAt)) };
    }
    return undefined;
  }

  /** Whether the motion is a symmetry as it is. */
  keeps(motion: ModeMap): boolean {
    const needed = this.neededTurns(motion, false);
    return needed !== undefined && this.areNegligible(needed);
  }

  /** A hash of the fluxes that no phases remove. Two motions have the same if they differ by a symmetry. */
  obstructionOf(motion: ModeMap): number {
    const needed = this.neededTurns(motion, false);
    if (!needed) return NaN;
    // The offset keeps simple fractions away from the edges of the bins.
    const binOf = (turn: number) => Math.floor(1e4 * centred(turn + Math.SQRT2));
    return this.leftOver(needed, this.solve(needed)).reduce(
      (hash, turn) => (Math.imul(hash, 31) + binOf(turn)) | 0,
      0,
    );
  }

  /** A symmetry whose phases only count conserved charges is one without them too. */
  withoutIdlePhases(map: ModeMap): ModeMap {
    if (!hasPhases(map)) return map;
    const turns = Array.from(map.image, (_, m) => turnOf(phaseOf(map, m)));
    const changes = this.distinctShifts().map(({ shifts }) =>
      shifts.reduce((sum, [m, shift]) => sum + shift * turns[m], 0),
    );
    const isSurelyIdle = changes.every((turn) => Math.abs(centred(turn)) < ROUNDING_OF_PHASES);
    return isSurelyIdle || (changes.every(isWholeTurn) && this.keeps(map)) ? withoutPhases(map) : map;
  }

  /** The right-hand sides. Undefined if a term has no image of its size. */
  private neededTurns(motion: ModeMap, isAntiunitary: boolean): number[] | undefined {
    const { list } = this;
    if ((reversesModes(motion) && !list.canReverse) || (isAntiunitary && !list.hasRealFactors))
      return undefined;
    const turns: number[] = [];
    for (const term of list.terms) {
      const found = list.imageOf(term, motion);
      if (!found) return undefined;
      const { image, sign } = found;
      if (Math.abs(magnitudeOf(image) - magnitudeOf(term)) > ROUNDING * (term.summed + image.summed))
        return undefined;
      turns.push(turnOf(image) + (sign < 0 ? 0.5 : 0) + (isAntiunitary ? 1 : -1) * turnOf(term));
    }
    return turns;
  }

  private areNegligible(turns: readonly number[]): boolean {
    return this.list.terms.every(
      (term, t) => Math.abs(centred(turns[t])) * magnitudeOf(term) <= ROUNDING_OF_PHASES * term.summed,
    );
  }

  private leftOver(needed: readonly number[], turns: readonly number[]): number[] {
    return this.list.terms.map(({ factors }, t) =>
      factors.reduce((rest, { mode, shift }) => rest - shift * turns[mode], needed[t]),
    );
  }

  /** A quick guess, which is right where hoppings join the modes: each hopping or pairing fixes one end by the other. */
  private spreadAlongBonds(needed: readonly number[]): number[] {
    const { terms, space } = this.list;
    const bonds = Array.from(
      { length: space.size },
      () => [] as { term: number; own: Factor; other: Factor }[],
    );
    terms.forEach(({ factors }, term) => {
      const ends = factors.filter(({ shift }) => shift !== 0);
      if (ends.length === 2)
        ends.forEach((own, k) => bonds[own.mode].push({ term, own, other: ends[1 - k] }));
    });
    const turns: number[] = [];
    for (let first = 0; first < space.size; first++) {
      const reached = turns[first] === undefined ? [first] : [];
      turns[first] ??= 0;
      for (const mode of reached) {
        for (const { term, own, other } of bonds[mode]) {
          if (turns[other.mode] !== undefined) continue;
          turns[other.mode] = centred(needed[term] - own.shift * turns[mode]) / other.shift;
          reached.push(other.mode);
        }
      }
    }
    return turns;
  }

  /** By back substitution. Modes without a pivot get no phase. */
  private solve(needed: readonly number[]): number[] {
    const turns = new Array<number>(this.list.space.size).fill(0);
    for (const { row, weights } of this.hermiteForm().toReversed()) {
      const wanted = weights.reduce(
        (sum, [term, weight]) => centred(sum + weight * centred(needed[term])),
        0,
      );
      const pivot = row.findIndex((shift) => shift !== 0);
      turns[pivot] = centred(row.reduce((rest, shift, m) => rest - shift * turns[m], wanted)) / row[pivot];
    }
    return turns;
  }

  private distinctShifts() {
    return (this.shifts ??= this.list.distinctShifts());
  }

  /** With the weights by term. */
  private hermiteForm(): Combination[] {
    if (this.combinations) return this.combinations;
    const distinct = this.distinctShifts();
    const vectors = distinct.map(({ shifts }) => {
      const vector = new Array<number>(this.list.space.size).fill(0);
      for (const [mode, shift] of shifts) vector[mode] = shift;
      return vector;
    });
    this.combinations = hermiteCombinations(vectors).map(({ row, weights }) => ({
      row,
      weights: weights.map(([k, weight]) => [distinct[k].term, weight]),
    }));
    return this.combinations;
  }
}
