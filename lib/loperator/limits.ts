// From the limits that a user sets to bounds on sums of occupations with integer weights.
import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { NativeLimit } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { requireArray, requireFinite } from '../runtime/validate';
import type { ElementarySpace } from './elementary-space';
import { commonUnit, isNearlyInteger, linearForm } from './linear-forms';

/** The condition `min` ≤ `operator` ≤ `max`. One of the two may be left out. */
export interface LimitedQuantity {
  /** A sum of n, a†a and Sz terms, whose coefficients are in rational ratios, and a constant. */
  readonly operator: Expression;
  readonly min?: number;
  readonly max?: number;
}

/** Stands for no bound. The sums of a sector that can be counted stay far below it. */
export const NO_BOUND = 2 ** 52;

export function readLimits(limit: readonly LimitedQuantity[] = []): readonly LimitedQuantity[] {
  const entries = requireArray(limit, 'limit').map((entry, k) => {
    const name = `limit[${k}]`;
    const { operator, min, max } = readOptions(entry, ['operator', 'min', 'max'], name);
    const read = {
      operator: requireExpression(operator, `${name}.operator`),
      ...(min === undefined ? {} : { min: requireFinite(min, `${name}.min`) }),
      ...(max === undefined ? {} : { max: requireFinite(max, `${name}.max`) }),
    };
    if (min === undefined && max === undefined)
      throw new FockspaceError('INVALID_ARGUMENT', `${name} needs a min, a max or both.`);
    if ((min ?? -Infinity) > (max ?? Infinity))
      throw new FockspaceError('INVALID_ARGUMENT', `${name} has min ${min} above max ${max}.`);
    return Object.freeze(read);
  });
  return Object.freeze(entries);
}

export function toLimits(
  limit: readonly LimitedQuantity[],
  modes: readonly ElementarySpace[],
): NativeLimit[] {
  return limit.map(({ operator, min = -Infinity, max = Infinity }) => {
    const { weights, offset } = linearForm(operator, modes, 'limit');
    const unit = commonUnit(weights, 'limit');
    const inUnits = (bound: number, inwards: (x: number) => number) => {
      const units = Math.max(-NO_BOUND, Math.min(NO_BOUND, (bound - offset) / unit));
      const isWhole = isNearlyInteger(units, (Math.abs(bound) + Math.abs(offset)) / unit);
      return isWhole ? Math.round(units) : inwards(units);
    };
    return {
      weights: Float64Array.from(weights, (weight) => Math.round(weight / unit)),
      min: inUnits(min, Math.ceil),
      max: inUnits(max, Math.floor),
    };
  });
}
