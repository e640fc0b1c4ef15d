import { ComplexArray } from '../linalg/complex-array';
import { realParts } from '../linalg/doubles';
import type { Vector } from '../linalg/vector';
import type { ShiftsQuestion, SolverKind } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { invalidArgument } from '../runtime/validate';
import type { ArpackOptions } from './options';

export type ChooseShifts = NonNullable<ArpackOptions<Vector, Vector>['shifts']>;

/** Runs the `shifts` callback, and returns its checked answer as complex numbers. */
export function chooseShifts(
  kind: SolverKind,
  choose: ChooseShifts,
  { ritzValues, bounds, count }: ShiftsQuestion,
): Float64Array {
  const values = kind === 'SymmetricSolver' ? realParts(ritzValues) : ComplexArray.wrap(ritzValues);
  const answer = choose({ ritzValues: values, bounds, count });
  const isList = typeof (answer as Partial<typeof answer> | undefined)?.[Symbol.iterator] === 'function';
  const shifts = isList ? ComplexArray.from(firstOf(answer, count + 1)) : undefined;
  if (shifts?.length !== count)
    throw invalidArgument(`a list of ${count} numbers`, 'the result of shifts', answer);
  if (kind !== 'ComplexSolver') requireRealFilter(kind, shifts);
  return shifts.data;
}

/** An iterator need not end. */
function firstOf<T>(values: Iterable<T>, most: number): T[] {
  const list: T[] = [];
  for (const value of values) if (list.push(value) === most) break;
  return list;
}

// Real arithmetic can only apply a real polynomial Π (OP − shift).
function requireRealFilter(kind: SolverKind, shifts: ComplexArray): void {
  for (let k = 0; k < shifts.length; k++) {
    const { re, im } = shifts.get(k);
    if (im === 0) continue;
    if (kind === 'SymmetricSolver') throw invalidArgument('a real number', `shift ${k}`, { re, im });
    const next = ++k < shifts.length ? shifts.get(k) : undefined;
    if (next?.re !== re || next.im !== -im) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `Shift ${k - 1} is complex, so its conjugate must follow it.`,
      );
    }
  }
}
