// Sectors too small to share among threads are solved several at a time, with one thread for each.
import type { Basis } from '../loperator/basis';
import { toNative } from '../loperator/vectors';
import type { Communicator } from '../runtime/communicator';
import { job, type JobOptions, type Plan } from '../runtime/job';
import { native } from '../runtime/native';
import type { CommOptions } from './arguments';
import { type BoundProblem, type Found, solveBound, toFound } from './solve-in-basis';

/** Up to here, a sweep over a vector is a single task for the pool. */
export const LARGEST_UNSHARED = 16384;

/** It does not depend on the threads, so that the digits do not either. */
export const BATCH_SIZE = 8;

/** Solves all problems at once, or only the first if memory is short. */
export function* solveSome(problems: readonly BoundProblem[], run: JobOptions & CommOptions): Plan<Found[]> {
  if (problems.length === 1) return [yield* solveBound(problems[0], run)];
  const listed = problems.map(({ handle, request, start }) => ({
    hamiltonian: handle,
    request,
    starts: start.map(toNative),
  }));
  const solutions = yield* job((control) => native.solveSideBySide(listed, control), run);
  return solutions.map((solution, k) => toFound(solution, problems[k]));
}

/** In their order. The first is alone, since the others may be measured against it. Ranks take one at a time. */
export function* inBatches(bases: Iterable<Basis>, comm: Communicator | undefined): Iterable<Basis[]> {
  let batch: Basis[] = [];
  let isFirst = true;
  for (const basis of bases) {
    const isAlone = isFirst || comm !== undefined || native.estimatedDim(basis.handle) > LARGEST_UNSHARED;
    isFirst = false;
    if (!isAlone) batch.push(basis);
    if (batch.length === BATCH_SIZE || (isAlone && batch.length > 0)) {
      yield batch;
      batch = [];
    }
    if (isAlone) yield [basis];
  }
  if (batch.length > 0) yield batch;
}
