// Between a whole vector and the ranks' shares of it.
import { asShare, isComplexVector, requireShare, requireVector, type Vector } from '../linalg/vector';
import { collectively, type Communicator, readComm } from '../runtime/communicator';
import { type Plan, runSync } from '../runtime/job';
import { native } from '../runtime/native';
import type { Basis } from './basis';
import { toNative, zeroVector } from './vectors';

/** Where it is not optional. */
export function requireComm(comm: unknown): Communicator {
  return readComm(comm ?? null) as Communicator;
}

/** The length of this rank's share, or without `comm` of a whole vector. */
export function lengthIn(basis: Basis, comm: Communicator | undefined): number {
  if (!comm) return basis.dim;
  const { start, end } = basis.shareOf(comm);
  return end - start;
}

/** Runs work that blocks on all ranks, so that an error on one is an error on all. */
export function onAllRanks<Result>(name: string, comm: Communicator, work: () => Result): Result {
  // eslint-disable-next-line require-yield
  function* plan(): Plan<Result> {
    return work();
  }
  return runSync(collectively(name, { comm }, plan()));
}

export function gather(basis: Basis, given: Vector, comm: Communicator): Vector {
  return onAllRanks('gather', comm, () => {
    const share = requireShare(given, 'the share', lengthIn(basis, comm));
    const whole = zeroVector(basis.dim, isComplexVector(share));
    native.gatherShares(basis.handle, toNative(share), toNative(whole), comm.handle);
    return whole;
  });
}

export function scatter(basis: Basis, given: Vector | undefined, comm: Communicator): Vector {
  return onAllRanks('scatter', comm, () => {
    const length = lengthIn(basis, comm);
    const whole = comm.rank === 0 ? toNative(requireVector(given, 'the vector', basis.dim)) : undefined;
    const [isComplex] = runSync(comm.gatherValues(whole?.isComplex ?? false, {}));
    const share = zeroVector(length, isComplex);
    native.scatterShares(basis.handle, whole, toNative(share), comm.handle);
    return asShare(share);
  });
}
