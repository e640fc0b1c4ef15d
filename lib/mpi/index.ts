import { findAddon } from './addon';
import { isRank, joinWorld } from './launch';
import type { World } from './world';

export type { Communicator, Reduction, Share } from '../runtime/communicator';
export type { NumericArray } from './values';
export type { ReduceOptions, RootOptions, World } from './world';

const addon = findAddon();
// At once: MPI would wait forever for a rank that ends before it has joined.
let joined = isRank ? joinWorld(addon) : undefined;

/**
 * All ranks that mpirun or srun started, or this process alone without them. From the import on, an uncaught
 * error or an early exit on one rank ends all ranks.
 *
 * @example
 * const comm = world();
 * console.log(`rank ${comm.rank} of ${comm.size}`);
 */
export function world(): World {
  return (joined ??= joinWorld(addon));
}
