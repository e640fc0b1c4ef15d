// How the terms of an expression change the occupations of its modes.
import type { Expression } from '../expression/expression';
import { termTable, termText } from '../expression/term-table';
import { FockspaceError } from '../runtime/errors';
import { generatorActions } from './generator-modes';

/** For each term, the change of each mode that it changes, by key. Local matrices are left out. */
export function* occupationShifts(expression: Expression): Generator<Map<string, number>> {
  const { offsets, factors } = termTable(expression);
  const actions = generatorActions(expression);
  for (let k = 0; k + 1 < offsets.length; k++) {
    const shifts = new Map<string, number>();
    for (let f = offsets[k]; f < offsets[k + 1]; f++) {
      const { key, kind } = actions[factors[f]];
      const shift = (shifts.get(key) ?? 0) + Number(kind === 'raise') - Number(kind === 'lower');
      if (shift === 0) shifts.delete(key);
      else shifts.set(key, shift);
    }
    yield shifts;
  }
}

/** The core does the same for local matrices. */
export function requireDiagonal(expression: Expression, name: string): Expression {
  const culprit = Array.from(occupationShifts(expression), ({ size }) => size).findIndex((size) => size > 0);
  if (culprit < 0) return expression;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `${name} must be diagonal, but its term ${termText(expression, culprit)} changes the state.`,
  );
}
