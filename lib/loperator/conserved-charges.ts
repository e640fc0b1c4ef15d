import type { Expression } from '../expression/expression';
import { a, aDag, n, spin } from '../expression/factories';
import { BOSON, FERMION } from '../expression/generator';
import { sum } from '../expression/operations';
import { requireExpression } from '../expression/term-table';
import { warn } from '../runtime/warnings';
import type { ElementarySpace } from './elementary-space';
import { modesOf } from './generator-modes';
import { HilbertSpace } from './hilbert-space';
import { invariantForms, type LinearForm } from './integer-lattice';
import { modeClasses, type Shifts } from './mode-classes';
import { occupationShifts } from './occupation-shifts';

/** The algebra takes cubic time, so more modes than this are first joined into classes. */
const FEW_MODES = 63;

/** A quantity that every term conserves, or with `modulo`, conserves up to multiples of it. */
export interface ConservedCharge {
  readonly operator: Expression;
  readonly modulo?: number;
}

/**
 * Independent sums of n, a†a and Sz terms that generate all those which the operator conserves, parities
 * included. With a `value`, each is an entry for `fix`. Modes of user-defined algebras take no part. A
 * charge that needs integers beyond 2³² is left out, with a warning.
 *
 * @example
 * conservedCharges(Sx(0).mul(Sx(1))); // [{ operator: 'Sz(0) + Sz(1)', modulo: 2 }]
 */
export function conservedCharges(operator: Expression): ConservedCharge[] {
  const modes = new HilbertSpace(modesOf([requireExpression(operator, 'the operator')])).elementarySpaces;
  const { forms, isComplete } = findForms(operator, modes);
  if (!isComplete) {
    warn(
      'UNRESOLVED',
      'conservedCharges leaves out charges that need integers beyond 2^32, which no sector can fix. ' +
        'Those that it gives are conserved, but do not generate all.',
    );
  }
  return forms.map((form) => toConservedCharge(form, modes));
}

/** In terms of the occupations of `modes`. Those on the most modes come first. */
export function conservedForms(operator: Expression, modes: readonly ElementarySpace[]): LinearForm[] {
  return findForms(operator, modes).forms;
}

function findForms(operator: Expression, modes: readonly ElementarySpace[]) {
  const positions = new Map(modes.map((mode, k) => [mode.key, k]));
  const terms = Array.from(occupationShifts(operator), (shifts): Shifts =>
    Array.from(shifts, ([key, shift]) => [positions.get(key) as number, shift]),
  );
  return formsKeptBy(terms, modes);
}

/** The forms that none of these changes of the occupations alters. */
export function formsKeptBy(
  changes: readonly Shifts[],
  modes: readonly ElementarySpace[],
): { forms: LinearForm[]; isComplete: boolean } {
  const terms = [...changes];
  modes.forEach(({ algebraId }, k) => algebraId >= 0 && terms.push([[k, 1]]));
  const { count, classes } = modeClasses(modes.length > FEW_MODES ? terms : [], modes.length);
  const distinct = new Map<string, number[]>();
  for (const shifts of terms) {
    const vector = new Array<number>(count).fill(0);
    for (const [k, shift] of shifts) if (classes[k] >= 0) vector[classes[k]] += shift;
    distinct.set(vector.join(), vector);
  }
  const reach = ({ weights }: LinearForm) => weights.filter((weight) => weight !== 0).length;
  const { forms, isComplete } = invariantForms(distinct.values(), count);
  const onModes = forms.map(({ weights, modulus }) => ({
    weights: classes.map((c) => (c < 0 ? 0 : weights[c])),
    modulus,
  }));
  return { forms: onModes.sort((x, y) => reach(y) - reach(x)), isComplete };
}

export function toConservedCharge(
  { weights, modulus }: LinearForm,
  modes: readonly ElementarySpace[],
): ConservedCharge {
  const operator = sum(modes.flatMap((mode, k) => (weights[k] === 0 ? [] : [countOf(mode).mul(weights[k])])));
  return modulus === 0 ? { operator } : { operator, modulo: modulus };
}

/** The occupation, which for a spin is shifted to Sz. */
function countOf({ algebraId, dim, indices }: ElementarySpace): Expression {
  if (algebraId === FERMION) return n(...indices);
  return algebraId === BOSON ? aDag(...indices).mul(a(...indices)) : spin((dim - 1) / 2).Sz(...indices);
}
