import type { Basis } from '../loperator/basis';
import type { NativeMethod } from '../runtime/addon';
import type { Communicator } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import { warn } from '../runtime/warnings';
import { type GivenVector, readVector } from './given-vectors';

/** The option `start`, which is one vector or a list. The core checks the elements. */
export function readStart(
  start: unknown,
  basis: Basis | undefined,
  method: NativeMethod,
  comm: Communicator | undefined,
): GivenVector[] {
  if (start === undefined) return [];
  // An array of numbers is a slip for one vector, and is reported as that.
  const isList = Array.isArray(start) && typeof start[0] !== 'number';
  const given: unknown[] = isList ? Array.from(start) : [start];
  if (given.length === 0) return [];
  if (!basis) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'start needs the basis that it is written in. Pass basis too, such as that of the state that it came from.',
    );
  }
  const vectors = given.map((vector, k) => readVector(basis, vector, isList ? `start[${k}]` : 'start', comm));
  if (method === 'auto' || method === 'lanczos') return vectors;
  warn('NO_EFFECT', `start has no effect with the method '${method}'. Leave out one of them.`);
  return [];
}
