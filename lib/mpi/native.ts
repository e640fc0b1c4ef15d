import type { JobControl } from '../runtime/job';
import { type Handle, nativeFunctions } from '../runtime/native';

export type WorldHandle = Handle<'communicator'>;

export interface Addon {
  readonly mpi: string;
  /** Empty if the addon was built without PARPACK. */
  readonly parpack: string;
  readonly remedy: string;
}

export interface Transfer {
  readonly peer: number;
  readonly array: NodeJS.TypedArray;
}

export const native = nativeFunctions<{
  checkMpiAddon(addon: Addon): void;
  openWorld(addon: Addon, isLaunched: boolean): { handle: WorldHandle; rank: number; size: number };
  /** Waits for all ranks to end. */
  endWorld(world: WorldHandle): void;
  abortWorldAtExit(status: number, message: string): void;
  setTopic(world: WorldHandle, name: string, digest: string): void;
  /** Tells the other ranks, unless they know of a failure already, and makes the world usable again. */
  shareFailure(world: WorldHandle, code: string, message: string): void;
  bytesReceived(world: WorldHandle): number;
  barrier(world: WorldHandle, control: JobControl): void;
  gatherMessages(world: WorldHandle, mine: Uint8Array, control: JobControl): Uint8Array[];
  broadcastArray(world: WorldHandle, array: NodeJS.TypedArray, root: number): void;
  exchangeArrays(world: WorldHandle, sends: Transfer[], receives: Transfer[]): void;
  /** In place, with the position of a Reduction. Returns false, on all ranks, if an integer overflowed. */
  reduceArray(world: WorldHandle, array: NodeJS.TypedArray, reduction: number): boolean;
}>();
