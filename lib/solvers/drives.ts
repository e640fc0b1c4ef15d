// Terms of a Hamiltonian whose couplings depend on time.
import type { Expression } from '../expression/expression';
import { requireExpression } from '../expression/term-table';
import type { Basis } from '../loperator/basis';
import { BoundOperator } from '../loperator/bound-operator';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { readOptions } from '../runtime/options';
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

export function bindDrives(drives: readonly Drive[], basis: Basis): BoundOperator[] {
  return drives.map(({ operator }, k) => {
    const bound = new BoundOperator(operator, basis, basis, 0);
    if (native.operatorIsHermitian(bound.handle)) return bound;
    throw new FockspaceError(
      'NOT_HERMITIAN',
      `drives[${k}].operator is not Hermitian. Add its conjugate; a complex coupling takes two drives, one for ` +
        'its real part and one for its imaginary part.',
    );
  });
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
