// The two bases of a two-level system: σ± = (σˣ ± iσʸ)/2, and σˣ = σ⁺ + σ⁻, σʸ = −iσ⁺ + iσ⁻, σᶻ = 2σ⁺σ⁻ − 1.
import { requireChoice } from '../../runtime/validate';
import type { Budget } from '../limits';
import { Coefficient, HALF, I, MINUS_ONE, ONE } from '../sums/coefficient';
import { productOf } from './arithmetic';
import { normalOrder } from './normal-order';
import { isPauli, isTwoLevel, keyOfMode, Kind, type Operator, withKind, type Word } from './operator';
import { type Sum, sumOf } from './term';

/** `'xyz'` writes two-level operators with σˣ, σʸ and σᶻ, and `'pm'` with σ⁺ and σ⁻. */
export type TwoLevelBasis = 'xyz' | 'pm';

export function requireBasis(basis: unknown): TwoLevelBasis {
  return requireChoice(basis, 'basis', ['xyz', 'pm']);
}

const TRANSLATIONS: Partial<Record<Kind, [Coefficient, ...Kind[]][]>> = {
  [Kind.Raise]: [
    [HALF, Kind.X],
    [I.mul(HALF), Kind.Y],
  ],
  [Kind.Lower]: [
    [HALF, Kind.X],
    [I.mul(HALF).neg(), Kind.Y],
  ],
  [Kind.X]: [
    [ONE, Kind.Raise],
    [ONE, Kind.Lower],
  ],
  [Kind.Y]: [
    [I.neg(), Kind.Raise],
    [I, Kind.Lower],
  ],
  [Kind.Z]: [[Coefficient.of(2), Kind.Raise, Kind.Lower], [MINUS_ONE]],
};

export function isOutsideBasis(operator: Operator, basis: TwoLevelBasis): boolean {
  return isTwoLevel(operator) && isPauli(operator) !== (basis === 'xyz');
}

export function operatorInBasis(operator: Operator, basis: TwoLevelBasis): Sum {
  const translation = isOutsideBasis(operator, basis) && TRANSLATIONS[operator.kind];
  if (!translation) return sumOf({ operators: [operator] });
  return translation.flatMap(([coefficient, ...kinds]) =>
    sumOf({ operators: kinds.map((kind) => withKind(operator, kind)) }, coefficient),
  );
}

/** The terms that `wordInBasis` forms at least: each site that comes once doubles them. */
export function leastTranslation(word: Word, basis: TwoLevelBasis): number {
  const visits = new Map<string, number>();
  for (const mode of word.filter((operator) => isOutsideBasis(operator, basis)).map(keyOfMode))
    visits.set(mode, 1 + (visits.get(mode) ?? 0));
  // In all, 2 + 4 + … + 2^n while they are translated, and 2^n when they are put in.
  return 3 * 2 ** [...visits.values()].filter((count) => count === 1).length - 2;
}

/** Ordering after each factor keeps a long product on few sites from doubling every time. */
export function wordInBasis(word: Word, basis: TwoLevelBasis, budget: Budget): Sum {
  if (!word.some((operator) => isOutsideBasis(operator, basis))) return sumOf({ operators: word });
  return word.reduce(
    (sum, operator) => normalOrder(productOf([sum, operatorInBasis(operator, basis)], budget), budget),
    sumOf({}),
  );
}
