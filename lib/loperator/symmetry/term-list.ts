// Operators as sums of terms that a mode map only permutes and multiplies by phases. Normal order will not do for
// that, since the exchange of particles and holes takes n to 1 − n.
import type { Expression } from '../../expression/expression';
import { FERMION, SPIN } from '../../expression/generator';
import { termTable } from '../../expression/term-table';
import { missingMode } from '../encoding';
import { generatorActions } from '../generator-modes';
import type { HilbertSpace } from '../hilbert-space';
import type { ModeMap } from '../../runtime/addon';
import type { Shifts } from '../mode-classes';
import { expandWord, shiftOf } from './local-operators';

/** Couplings are equal if they differ by less than this share of what was summed for them. */
export const ROUNDING = 2e-14;

/** Beyond this many new terms, products stay as they are, and no flip or exchange is found. */
const MOST_NEW_TERMS = 4e5;

/** An operator on one mode. */
export interface Factor {
  readonly mode: number;
  /** With `shift`, it tells which operator. A reversal keeps it, and negates the shift. */
  readonly shape: number;
  /** The change of the occupation. */
  readonly shift: number;
  /** Whether a reversal changes its sign, as that of Sz. */
  readonly isOdd: boolean;
  readonly anticommutes: boolean;
}

export interface Term {
  /** The position of its operator in the list. */
  readonly operator: number;
  /** By ascending mode. */
  readonly factors: readonly Factor[];
  re: number;
  im: number;
  /** The magnitudes that were added up for the coefficient. */
  summed: number;
}

type Actions = ReturnType<typeof generatorActions>;
type Expansion = { factor?: Factor; weight: number }[];

/** Sorts by mode, keeping the order within each, and gives the fermionic sign. */
function sortByMode<T extends { readonly mode: number; readonly anticommutes: boolean }>(
  factors: T[],
): number {
  let sign = 1;
  for (let i = 1; i < factors.length; i++) {
    for (let j = i; j > 0 && factors[j - 1].mode > factors[j].mode; j--) {
      if (factors[j].anticommutes && factors[j - 1].anticommutes) sign = -sign;
      const earlier = factors[j - 1];
      factors[j - 1] = factors[j];
      factors[j] = earlier;
    }
  }
  return sign;
}

function keyOf(operator: number, factors: readonly Factor[]): string {
  const parts = [operator];
  for (const { mode, shape, shift } of factors) parts.push(mode, shape, shift);
  return parts.join();
}

export function magnitudeOf({ re, im }: Term): number {
  return Math.hypot(re, im);
}

export class TermList {
  /** Without the constants. */
  readonly terms: readonly Term[];
  /** Whether the terms are written so that flips and the exchange of particles and holes show. */
  readonly canReverse: boolean;
  /** Whether complex conjugation acts on the coefficients alone. */
  readonly hasRealFactors: boolean;
  private readonly byKey = new Map<string, Term>();
  private readonly shapes = new Map<string, number>();

  constructor(
    operators: readonly Expression[],
    readonly space: HilbertSpace,
  ) {
    const words = operators.map((operator) => this.wordsOf(operator));
    const newTerms = words
      .flat()
      .reduce((total, { words }) => total + words.reduce((n, { centred }) => n * centred.length, 1) - 1, 0);
    this.canReverse = newTerms <= MOST_NEW_TERMS;
    this.hasRealFactors = operators.every((operator) =>
      generatorActions(operator).every(({ matrix }) => !matrix?.some((part, k) => k % 2 === 1 && part !== 0)),
    );
    words.forEach((products, operator) => {
      for (const { words, re, im } of products) {
        const expansions = words.map(({ centred, plain }) => (this.canReverse ? centred : plain));
        this.add(operator, expansions, 0, [], re, im);
      }
    });
    for (const [key, term] of this.byKey) {
      if (term.factors.length === 0 || magnitudeOf(term) <= ROUNDING * term.summed) this.byKey.delete(key);
    }
    this.terms = [...this.byKey.values()];
  }

  /** U term U† = sign · image, but for the map's phases. Undefined if there is no such term. */
  imageOf(term: Term, { image, isReversed }: ModeMap): { image: Term; sign: number } | undefined {
    let sign = 1;
    const factors = term.factors.map(({ mode, shape, shift, isOdd, anticommutes }) => {
      if (isReversed[mode] && isOdd) sign = -sign;
      return { mode: image[mode], shape, shift: isReversed[mode] ? -shift : shift, isOdd, anticommutes };
    });
    sign *= sortByMode(factors);
    const found = this.byKey.get(keyOf(term.operator, factors));
    return found && { image: found, sign };
  }

  /** By mode, the coefficient of Sz, or of n − 1/2. */
  fields(): number[] {
    const fields = new Array<number>(this.space.size).fill(0);
    for (const { factors, re } of this.terms) {
      const [{ mode, shape, shift }] = factors;
      if (factors.length === 1 && shift === 0 && shape === this.shapes.get('power 1')) fields[mode] = re;
    }
    return fields;
  }

  /** The different changes of the occupations, each with the position of a term that makes it. */
  distinctShifts(): { shifts: Shifts; term: number }[] {
    const distinct = new Map<string, { shifts: Shifts; term: number }>();
    this.terms.forEach(({ factors }, term) => {
      const moving = factors.filter(({ shift }) => shift !== 0);
      const key = moving.map(({ mode, shift }) => `${mode},${shift * Math.sign(moving[0].shift)}`).join(' ');
      if (moving.length > 0 && !distinct.has(key))
        distinct.set(key, { shifts: moving.map(({ mode, shift }) => [mode, shift]), term });
    });
    return [...distinct.values()];
  }

  /** Each term as a product of words, one for each of its modes. */
  private wordsOf(operator: Expression) {
    const { offsets, factors, coefficients } = termTable(operator);
    const actions = generatorActions(operator);
    const letters = actions.map(({ key, mode }, generator) => {
      const position = this.space.positionOf(key);
      if (position === undefined) throw missingMode(mode.toString());
      return { generator, mode: position, anticommutes: mode.algebraId === FERMION };
    });
    const known = new Map<string | number, { centred: Expansion; plain: Expansion }>();
    const wordOf = (own: typeof letters) => {
      const key = own.length === 1 ? own[0].generator : own.map(({ generator }) => generator).join();
      const word =
        known.get(key) ??
        this.expand(
          own.map(({ generator }) => actions[generator]),
          own[0].mode,
        );
      known.set(key, word);
      return word;
    };
    return Array.from({ length: offsets.length - 1 }, (_, k) => {
      const product: typeof letters = [];
      for (let f = offsets[k]; f < offsets[k + 1]; f++) product.push(letters[factors[f]]);
      const sign = sortByMode(product);
      const words = [];
      for (let begin = 0, end = 0; begin < product.length; begin = end) {
        while (end < product.length && product[end].mode === product[begin].mode) end++;
        words.push(wordOf(product.slice(begin, end)));
      }
      return { words, re: sign * coefficients[2 * k], im: sign * coefficients[2 * k + 1] };
    });
  }

  private expand(word: Actions, mode: number): { centred: Expansion; plain: Expansion } {
    const { algebraId, dim } = this.space.elementarySpaces[mode];
    const kinds = word.map(({ kind }) => kind);
    const shift = shiftOf(kinds);
    const factorOf = (name: string, isOdd: boolean): Factor => {
      if (!this.shapes.has(name)) this.shapes.set(name, this.shapes.size);
      const anticommutes = algebraId === FERMION && shift !== 0;
      return { mode, shape: this.shapes.get(name) as number, shift, isOdd, anticommutes };
    };
    const plain = [
      {
        factor: factorOf(word.map(({ kind, matrix }) => matrix?.join() ?? kind).join(' '), false),
        weight: 1,
      },
    ];
    if (algebraId !== FERMION && algebraId !== SPIN) return { centred: plain, plain };
    const centred = expandWord(kinds, dim).flatMap((weight, k): Expansion => {
      if (weight === 0) return [];
      return [shift === 0 && k === 0 ? { weight } : { factor: factorOf(`power ${k}`, k % 2 === 1), weight }];
    });
    return { centred, plain };
  }

  /** Multiplies out the expansions from `next` on, behind the factors so far. */
  private add(
    operator: number,
    expansions: readonly Expansion[],
    next: number,
    factors: Factor[],
    re: number,
    im: number,
  ): void {
    if (next < expansions.length) {
      for (const { factor, weight } of expansions[next]) {
        if (factor) factors.push(factor);
        this.add(operator, expansions, next + 1, factors, weight * re, weight * im);
        if (factor) factors.pop();
      }
      return;
    }
    const key = keyOf(operator, factors);
    const term = this.byKey.get(key) ?? { operator, factors: [...factors], re: 0, im: 0, summed: 0 };
    this.byKey.set(key, term);
    term.re += re;
    term.im += im;
    term.summed += Math.hypot(re, im);
  }
}
