// Terms of a Hamiltonian whose couplings depend on time.
import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Basis } from '../loperator/basis';
import { bind } from '../loperator/binding';
import { namingTerm } from '../loperator/encoding';
import { FockspaceError } from '../runtime/errors';
import { job, type Plan } from '../runtime/job';
import { culpritOf, native, type OperatorHandle, releaseHandle } from '../runtime/native';
import { readOptions } from '../runtime/options';
import type { RunOptions } from '../runtime/run-options';
import { requireArray, requireFinite, requireFunction } from '../runtime/validate';

/** The term coupling(t) · operator. */
export interface Drive {
  /** Hermitian. Write f·A + f*·A† as Re f · (A + A†) and Im f · i(A − A†). */
  readonly operator: Expression;
  /** A function of the time alone. It is called out of order, and at least 16384 times. */
  readonly coupling: (time: number) => number;
}

export function readDrives(drives: readonly Drive[] = []): Drive[] {
  return requireArray(drives, 'drives').map((drive, k) => {
    const { operator, coupling } = readOptions(drive, ['operator', 'coupling'], `drives[${k}]`);
    return {
      operator: requireExpression(operator, `drives[${k}].operator`),
      coupling: requireFunction(coupling as Drive['coupling'], `drives[${k}].coupling`),
    };
  });
}

/** Runs a plan with the drives bound to a basis. Whether they keep it may take a scan, which is left to the plan's job. */
export function* withDrives<Result>(
  drives: readonly Drive[],
  basis: Basis,
  run: RunOptions,
  plan: (handles: OperatorHandle[]) => Plan<Result>,
): Plan<Result> {
  const handles = drives.map(({ operator }) => bind(operator, basis, basis));
  try {
    handles.forEach(requireHermitian);
    return yield* plan(handles);
  } catch (error) {
    // The error blames a term, but does not say whose. A drive at fault fails its own check too.
    if (culpritOf(error) !== undefined) {
      for (const [k, handle] of handles.entries()) yield* checkDrive(drives[k], handle, run);
    }
    throw error;
  } finally {
    for (const handle of handles) releaseHandle(handle);
  }
}

/** The time that this takes grows with the terms alone. */
function requireHermitian(handle: OperatorHandle, k: number): void {
  if (native.operatorIsHermitian(handle)) return;
  throw new FockspaceError(
    'NOT_HERMITIAN',
    `drives[${k}].operator is not Hermitian. Add its conjugate; a complex coupling takes two drives, one for ` +
      'its real part and one for its imaginary part.',
  );
}

function* checkDrive({ operator }: Drive, handle: OperatorHandle, run: RunOptions): Plan<void> {
  try {
    yield* job((control) => native.checkDrive(handle, control), run);
  } catch (error) {
    throw namingTerm(error, operator);
  }
}

/** Drive after drive. */
export function couplingsAt(drives: readonly Drive[], times: Float64Array): Float64Array {
  const values = new Float64Array(drives.length * times.length);
  for (const [k, { coupling }] of drives.entries()) {
    for (let j = 0; j < times.length; j++) {
      const value = coupling(times[j]);
      if (!Number.isFinite(value)) requireFinite(value, `drives[${k}].coupling(${times[j]})`);
      values[k * times.length + j] = value;
    }
  }
  return values;
}
