// The vectors that a caller passes, checked against their bases. Counting a basis can take long, so where that is
// still to do, the vectors are copied at the call, and their lengths are checked after a job has counted.
import { doublesOf, isComplexVector, requireShare, requireVector, type Vector } from '../linalg/vector';
import { type Basis, requireBasis } from '../loperator/basis';
import { lengthIn } from '../loperator/shares';
import { zeroVector } from '../loperator/vectors';
import type { Communicator } from '../runtime/communicator';
import { FockspaceError } from '../runtime/errors';
import type { Plan } from '../runtime/job';
import type { RunOptions } from '../runtime/run-options';
import { invalidArgument } from '../runtime/validate';
import { emptySector, type State } from './arguments';

export interface GivenVector extends Required<State> {
  /** For messages. */
  readonly name: string;
}

/** With `comm`, a share. Its length is left to `checkLengths`. */
export function readVector(basis: Basis, value: unknown, name: string, comm?: Communicator): GivenVector {
  return { basis, name, vector: comm ? requireShare(value, name) : requireVector(value, name) };
}

export function readState(value: unknown, name: string, comm?: Communicator): GivenVector {
  const given = (value ?? {}) as Partial<State>;
  if (given.basis === undefined) throw invalidArgument('{ vector, basis }', name, value);
  const basis = requireBasis(given.basis, `the basis of ${name}`);
  if (given.vector === undefined) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `There is no vector in ${name}. Ask the solver for vectors.`,
    );
  }
  return readVector(basis, given.vector, `the vector of ${name}`, comm);
}

/** All the vectors of one call, to be passed to the next job. Read the other arguments first: this may wait. */
export function* checkLengths(
  given: readonly GivenVector[],
  run: RunOptions,
  comm?: Communicator,
): Plan<GivenVector[]> {
  const mustWait = given.some(({ basis }) => !basis.isQuickToCount);
  const kept = mustWait ? copied(given) : [...given];
  for (const { basis, vector, name } of kept) {
    if ((yield* basis.count(run)) === 0) throw emptySector();
    if (comm) requireShare(vector, name, lengthIn(basis, comm));
    else requireVector(vector, name, basis.dim);
  }
  return kept;
}

/** A vector that was given twice stays one vector. */
function copied(given: readonly GivenVector[]): GivenVector[] {
  const copies = new Map<Vector, Vector>();
  return given.map(({ vector, ...rest }) => {
    let copy = copies.get(vector);
    if (!copy) {
      copy = zeroVector(vector.length, isComplexVector(vector));
      doublesOf(copy).set(doublesOf(vector));
      copies.set(vector, copy);
    }
    return { ...rest, vector: copy };
  });
}
