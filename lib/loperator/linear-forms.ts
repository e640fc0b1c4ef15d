// The operators of `fix` and `limit`, as sums of occupations with weights.
import type { Expression } from '../expression/expression';
import { SPIN } from '../expression/generator';
import { termTable, termText } from '../expression/term-table';
import { FockspaceError } from '../runtime/errors';
import type { ElementarySpace } from './elementary-space';
import { missingMode } from './encoding';
import { generatorActions } from './generator-modes';
import { MAX_WEIGHT } from './integer-lattice';

/** For messages. */
type Option = 'fix' | 'limit';

/** The operator as offset + Σ weights[mode] · occupation. */
export function linearForm(
  operator: Expression,
  modes: readonly ElementarySpace[],
  option: Option,
): { weights: number[]; offset: number } {
  const positions = new Map(modes.map((mode, k) => [mode.key, k]));
  const { offsets, factors, coefficients } = termTable(operator);
  const actions = generatorActions(operator);
  const weights = modes.map(() => 0);
  let offset = 0;
  for (let k = 0; k < operator.size; k++) {
    const first = actions[factors[offsets[k]]];
    const second = actions[factors[offsets[k] + 1]];
    const length = offsets[k + 1] - offsets[k];
    const isSz = length === 1 && first.kind === 'z';
    const isNumber =
      length === 2 &&
      first.key === second.key &&
      first.kind === 'raise' &&
      second.kind === 'lower' &&
      first.mode.algebraId !== SPIN;
    if (coefficients[2 * k + 1] !== 0 || !(length === 0 || isSz || isNumber)) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `An operator in ${option} must be a real sum of n, a†a and Sz terms, but has the term ${termText(operator, k)}. ` +
          'Other diagonal conditions belong in forbid.',
      );
    }
    const coefficient = coefficients[2 * k];
    if (length === 0) {
      offset += coefficient;
      continue;
    }
    const position = positions.get(first.key);
    if (position === undefined) throw missingMode(first.mode.toString());
    weights[position] += coefficient;
    if (isSz) offset -= (coefficient * (first.mode.dim - 1)) / 2;
  }
  return { weights, offset };
}

const MAX_DENOMINATOR = 10000;

/** `scale` is the size of the numbers that x was computed from. */
export function isNearlyInteger(x: number, scale = Math.abs(x)): boolean {
  return Math.abs(x - Math.round(x)) <= 1e-13 * Math.max(1, scale);
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

/** The largest number of which all are whole multiples. */
export function commonUnit(numbers: readonly number[], option: Option): number {
  const sizes = numbers.filter((x) => x !== 0).map(Math.abs);
  if (sizes.length === 0) return 1;
  const smallest = sizes.reduce((x, y) => Math.min(x, y));
  const largest = sizes.reduce((x, y) => Math.max(x, y));
  if (largest <= MAX_WEIGHT && sizes.every(Number.isInteger)) return sizes.reduce(gcd);
  for (let parts = 1; parts <= MAX_DENOMINATOR && (largest / smallest) * parts <= MAX_WEIGHT; parts++) {
    if (sizes.every((size) => isNearlyInteger((size / smallest) * parts))) return smallest / parts;
  }
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    option === 'fix'
      ? 'The coefficients of an operator in fix, and its modulo, must be whole multiples of one unit. ' +
          'Fix its independent parts separately.'
      : 'The coefficients of an operator in limit must be whole multiples of one unit. Round them.',
  );
}
