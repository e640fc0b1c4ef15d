// From the quantities that a user fixes to integer charges, and the bounds that these put on bosons.
import type { Expression } from '../expression/expression';
import { BOSON, SPIN } from '../expression/generator';
import { requireExpression } from '../expression/term-table';
import type { Charge, NativeLimit } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { requireArray, requireFinite, requirePositive } from '../runtime/validate';
import { warn } from '../runtime/warnings';
import type { ElementarySpace } from './elementary-space';
import { modesOf } from './generator-modes';
import { HilbertSpace } from './hilbert-space';
import { NO_BOUND } from './limits';
import { commonUnit, isNearlyInteger, linearForm } from './linear-forms';

/** The condition `operator` = `value`, or with `modulo`, `operator` ≡ `value`. */
export interface FixedQuantity {
  /** A sum of n, a†a and Sz terms, whose coefficients are in rational ratios, and a constant. */
  readonly operator: Expression;
  readonly value: number;
  readonly modulo?: number;
}

export function readFix(fix: readonly FixedQuantity[] = []): readonly FixedQuantity[] {
  const entries = requireArray(fix, 'fix').map((entry, k) => {
    const { operator, value, modulo } = readOptions(entry, ['operator', 'value', 'modulo'], `fix[${k}]`);
    return Object.freeze({
      operator: requireExpression(operator, `fix[${k}].operator`),
      value: requireFinite(value, `fix[${k}].value`),
      ...(modulo === undefined ? {} : { modulo: requirePositive(modulo, `fix[${k}].modulo`) }),
    });
  });
  return Object.freeze(entries);
}

/** Modes that only a condition names join the space. Where that looks like a slip, it would constrain the wrong ones. */
export function checkNamedModes(
  source: Expression,
  option: 'fix' | 'limit',
  operators: readonly Expression[],
): void {
  if (operators.length === 0) return;
  const [own, fixed] = [modesOf([source]), modesOf(operators)];
  const keys = new Set(own.map(({ key }) => key));
  const added = fixed.filter(({ key }) => !keys.has(key));
  const spins = new Map(own.filter(isSpin).map((mode) => [mode.indices.toString(), mode]));
  for (const mode of added.filter(isSpin)) {
    const other = spins.get(mode.indices.toString());
    if (!other) continue;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `${option} acts on ${mode.toString()}, but the expression on ${other.toString()}. Give both the same spin, as ` +
        'with the option spin of totalSz. If the two are different modes, pass a HilbertSpace that holds both.',
    );
  }
}

/** Warns if a condition acts on no mode at all, or if none acts on a mode of the expression. */
export function warnOfIdleConditions(
  source: Expression | HilbertSpace,
  option: 'fix' | 'limit' | 'forbid',
  operators: readonly Expression[],
): void {
  if (operators.length === 0) return;
  const constant = operators.findIndex((operator) => modesOf([operator]).length === 0);
  if (constant >= 0) {
    warn(
      'NO_EFFECT',
      `The operator of ${option}[${constant}] is the number ${operators[constant].toString()}, so it tells no states ` +
        'apart. Check the list that it was summed from.',
    );
  }
  if (source instanceof HilbertSpace) return;
  const [own, constrained] = [modesOf([source]), modesOf(operators)];
  if (own.length === 0 || constrained.length === 0) return;
  const keys = new Set(own.map(({ key }) => key));
  if (constrained.some(({ key }) => keys.has(key))) return;
  warn(
    'NO_EFFECT',
    `${option} constrains no mode of the expression: it has ${constrained[0].toString()}, ` +
      `and the expression ${own[0].toString()}.`,
  );
}

function isSpin({ algebraId }: ElementarySpace): boolean {
  return algebraId === SPIN;
}

export function toCharges(fix: readonly FixedQuantity[], modes: readonly ElementarySpace[]): Charge[] {
  return fix.flatMap(({ operator, value, modulo = 0 }) => {
    const form = linearForm(operator, modes, 'fix');
    const unit = commonUnit([...form.weights, modulo], 'fix');
    const modulus = Math.round(modulo / unit);
    const reduced = (x: number) => (modulus ? ((x % modulus) + modulus) % modulus : x);
    const weights = Float64Array.from(form.weights, (weight) => reduced(Math.round(weight / unit)));
    if (modulus && form.weights.some(Boolean) && !weights.some(Boolean)) {
      warn(
        'NO_EFFECT',
        `An operator in fix changes only by multiples of its modulo, ${modulo}, ` +
          `so it tells no states apart. Check the modulo.`,
      );
    }
    const target = (value - form.offset) / unit;
    if (
      Math.abs(target) < 2 ** 53 &&
      isNearlyInteger(target, (Math.abs(value) + Math.abs(form.offset)) / unit)
    ) {
      return [{ weights, value: reduced(Math.round(target)), modulus }];
    }
    // No state has this value. The first charge still bounds the bosons; the second is 0 = 1.
    return [
      { weights, value: 0, modulus },
      { weights: new Float64Array(modes.length), value: 1, modulus: 0 },
    ];
  });
}

/** The highest occupation of each mode that the conditions allow if no boson is truncated; possibly Infinity. */
export function highestOccupations(
  charges: readonly Charge[],
  modes: readonly ElementarySpace[],
  limits: readonly NativeLimit[] = [],
): number[] {
  // Each is Σ weights · occupations ≤ most.
  const ceilings = [
    ...charges.flatMap(({ weights, value, modulus }) =>
      modulus ? [] : [{ weights, min: value, max: value }],
    ),
    ...limits,
  ].flatMap(({ weights, min, max }) => [
    { weights, most: max === NO_BOUND ? Infinity : max },
    { weights: weights.map((weight) => -weight), most: min === -NO_BOUND ? Infinity : -min },
  ]);
  const highest = modes.map((mode) => (mode.algebraId === BOSON ? Infinity : mode.dim - 1));
  const bosons = [...highest.keys()].filter((k) => highest[k] === Infinity);
  // A bound on one boson can bound another, so there is a round for each.
  for (let round = 0, isTighter = bosons.length > 0; isTighter && round <= bosons.length; round++) {
    isTighter = false;
    for (const { weights, most } of ceilings) {
      const opposed = weights.reduce((sum, w, m) => (w < 0 ? sum + w * highest[m] : sum), 0);
      for (const k of bosons.filter((boson) => weights[boson] > 0)) {
        const bound = Math.max(0, Math.floor((most - opposed) / weights[k]));
        isTighter ||= bound < highest[k];
        highest[k] = Math.min(highest[k], bound);
      }
    }
  }
  return highest;
}
