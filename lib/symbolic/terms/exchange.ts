// Sorts one word by the exchange rules. The word itself stays the leading term, and every commutator is handed
// out as a correction, which has fewer operators or fewer distinct indices.
//
//   a_i^m a†_j^n = Σ_k k! C(m,k) C(n,k) δ_ij^k a†_j^(n−k) a_i^(m−k)
//   f_i f†_j = −f†_j f_i + δ_ij                  γ_i γ_j = −γ_j γ_i + 2γ² δ_ij
//   σ⁻_i σ⁺_j = σ⁺_j σ⁻_i + δ_ij (1 − 2σ⁺_i σ⁻_i)   σᵃ_i σᵇ_j = σᵇ_j σᵃ_i + 2i δ_ij ε_abc σᶜ_i
import { Coefficient, I, ONE, rational, ZERO } from '../sums/coefficient';
import {
  anticommute,
  coincide,
  compareOperators,
  isPauli,
  isTwoLevel,
  Kind,
  mayCoincide,
  type Operator,
  withKind,
  type Word,
} from './operator';
import { type Delta, deltasBetween } from './term';

export type Correct = (word: Word, weight: Coefficient, deltas: Delta[]) => void;

/** σᵃσᵇ = phase · σᶜ on one site, for a ≠ b. */
function pauliProduct(a: Operator, b: Operator): [Coefficient, Operator] {
  const isCyclic = (b.kind - a.kind + 3) % 3 === 1;
  const third: Kind = Kind.X + Kind.Y + Kind.Z - a.kind - b.kind;
  return [isCyclic ? I : I.neg(), withKind(a, third)];
}

class WordSorter {
  readonly word: Operator[];
  weight = ONE;

  constructor(
    word: Word,
    private readonly isCumulant: boolean,
    private readonly correct: Correct,
  ) {
    this.word = [...word];
  }

  sort(): void {
    const { word } = this;
    do {
      for (let at = 0; at + 1 < word.length && !this.weight.isZero;) at = Math.max(0, this.step(at));
    } while (!this.weight.isZero && this.joinPaulis());
  }

  /** Orders the pair at `at`, and returns where to look next. */
  private step(at: number): number {
    const left = this.word[at];
    const right = this.word[at + 1];
    if (left.species.family !== 'boson' && coincide(left, right) && this.contract(at)) return at - 1;
    if (compareOperators(left, right) <= 0) return at + 1;
    if (left.kind === Kind.BosonDestroy && right.kind === Kind.BosonCreate)
      return this.exchangeBosons(at) - 1;
    this.exchange(at);
    return at - 1;
  }

  // A cumulant with a constant among several entries is 0. Two-level operators are multiplied out first, so
  // they leave a constant only when none of them remains.
  private keepsConstant(at: number): boolean {
    const { word } = this;
    if (!this.isCumulant || word.length === 2) return true;
    return isTwoLevel(word[at]) && word.filter(isTwoLevel).length > 2;
  }

  private emit(at: number, replacement: Word, factor: Coefficient): void {
    const { word } = this;
    if (replacement.length === 0 && !this.keepsConstant(at)) return;
    const deltas = deltasBetween(word[at], word[at + 1]);
    this.correct(word.toSpliced(at, 2, ...replacement), this.weight.mul(factor), deltas);
  }

  /** Shortens a pair on one mode, if it can be. */
  private contract(at: number): boolean {
    const { word } = this;
    const [left, right] = [word[at], word[at + 1]];
    if (left.kind === right.kind) {
      const hasSquare = (isPauli(left) || left.kind === Kind.Majorana) && this.keepsConstant(at);
      this.weight = hasSquare ? this.weight.mul(Coefficient.of(left.species.square)) : ZERO;
      word.splice(at, 2);
    } else if (isPauli(left)) {
      const [phase, product] = pauliProduct(left, right);
      this.weight = this.weight.mul(phase);
      word.splice(at, 2, product);
    } else if (left.kind === Kind.Lower) {
      this.emit(at, [], ONE);
      this.weight = this.weight.neg();
      word.splice(at, 2, right, left);
    } else {
      return false;
    }
    return true;
  }

  private exchange(at: number): void {
    const [left, right] = [this.word[at], this.word[at + 1]];
    if (mayCoincide(left, right)) {
      if (left.kind === Kind.Majorana) {
        this.emit(at, [], Coefficient.of(2 * left.species.square));
      } else if (left.kind !== right.kind && isPauli(left)) {
        const [phase, product] = pauliProduct(left, right);
        this.emit(at, [product], phase.mul(2));
      } else if (left.kind !== right.kind) {
        this.emit(at, [], ONE);
        if (left.kind === Kind.Lower) this.emit(at, [right, left], Coefficient.of(-2));
      }
    }
    if (anticommute(left, right)) this.weight = this.weight.neg();
    this.word[at] = right;
    this.word[at + 1] = left;
  }

  /** Exchanges the whole powers that meet at `at`, and returns where they begin. */
  private exchangeBosons(at: number): number {
    const { word } = this;
    const [left, right] = [word[at], word[at + 1]];
    let [start, end] = [at, at + 2];
    while (start > 0 && word[start - 1].key === left.key) start--;
    while (end < word.length && word[end].key === right.key) end++;
    const [m, n] = [at + 1 - start, end - at - 1];
    const contractions = mayCoincide(left, right) && this.keepsConstant(at) ? Math.min(m, n) : 0;
    word.fill(right, start, start + n).fill(left, start + n, end);
    let ways = 1n;
    for (let k = 1; k <= contractions; k++) {
      ways = (ways * BigInt((m - k + 1) * (n - k + 1))) / BigInt(k);
      this.correct(
        word.toSpliced(start + n - k, 2 * k),
        this.weight.mul(rational(ways)),
        deltasBetween(left, right),
      );
    }
    return start;
  }

  /** Sorting by kind keeps the Pauli operators of one site apart. This brings two together and multiplies them. */
  private joinPaulis(): boolean {
    const { word } = this;
    for (let first = 0; first < word.length; first++) {
      if (!isPauli(word[first])) continue;
      const second = word.findIndex((operator, k) => k > first && coincide(word[first], operator));
      if (second < 0) continue;
      for (let at = second - 1; at > first; at--) this.exchange(at);
      return this.contract(first);
    }
    return false;
  }
}

/** word = weight · (sorted word) + the corrections. */
export function sortWord(
  word: Word,
  isCumulant: boolean,
  correct: Correct,
): { word: Word; weight: Coefficient } {
  if (word.length < 2) return { word, weight: ONE };
  const sorter = new WordSorter(word, isCumulant, correct);
  sorter.sort();
  return sorter;
}
