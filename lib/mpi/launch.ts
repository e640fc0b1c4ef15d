// Starting and ending with the other ranks. MPI is started only under a launcher: on its own it would take a
// second, start a daemon, and on many login nodes fail.
import { isMainThread } from 'node:worker_threads';
import type { MpiAddon } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';
import { readLaunch } from './environment';
import { World } from './world';

const { isLaunched, announced, sizeVariable } = readLaunch();

/** Whether this thread is one of several ranks. */
export const isRank = isLaunched && isMainThread;

export function joinWorld(addon: MpiAddon): World {
  if (isLaunched && !isMainThread) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      'A worker thread is not a rank. Call world() in the main thread.',
    );
  }
  const { handle, rank, size } = native.openWorld(addon, isLaunched);
  const world = new World(handle, rank, size);
  if (isLaunched) process.once('exit', (status) => leave(world, status));
  if (size === 1 && announced > 1) {
    throw new FockspaceError(
      'LOAD_FAILED',
      `${sizeVariable} says that ${announced} ranks were started, but MPI sees only this one. Start them with the ` +
        `mpirun of the MPI that fockspace/mpi was built with, or with srun --mpi=pmix. Or build it again. ${addon.remedy}`,
    );
  }
  return world;
}

function leave(world: World, status: number): void {
  const unfinished = world.unfinishedCall;
  if (status !== 0) native.abortWorldAtExit(status % 256 || 1, '');
  else if (unfinished) native.abortWorldAtExit(1, `The process exited in the middle of ${unfinished}.`);
  else native.endWorld(world.handle);
}
