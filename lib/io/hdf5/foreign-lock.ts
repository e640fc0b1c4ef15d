// Keeps an update away from a file that another program is writing.
// The HDF5 library of TRIQS and h5py holds an exclusive flock on a file that it has open for writing, and a shared one
// for reading. Node has no flock, so the command of that name takes a shared one on a descriptor that it inherits.
// Such a lock lasts until we close the file. Readers lose nothing by an update, and keep the content that they opened.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs/promises';
import { FockspaceError } from '../../runtime/errors';

/** The exit status of flock. */
const HELD_BY_ANOTHER = 1;

/** Refuses a file that another program is writing, and keeps writers out until the handle is closed. */
export async function excludeWriters(target: string, name: string): Promise<fs.FileHandle> {
  const handle = await fs.open(target, 'r');
  if ((await statusOfFlock(handle.fd)) !== HELD_BY_ANOTHER) return handle;
  await handle.close();
  throw new FockspaceError(
    'FILE_FAILED',
    `Cannot update ${name}: another program, such as TRIQS or h5py, holds it locked for writing, and its changes ` +
      'would be lost. Close the file there first.',
  );
}

/** Nothing on a system without the command. On a file system without locks, it fails with another status. */
async function statusOfFlock(descriptor: number): Promise<unknown> {
  try {
    // A shared lock (-s), without waiting (-n), on the descriptor that follows the three standard ones.
    const child = spawn('flock', ['-n', '-s', '3'], { stdio: ['ignore', 'ignore', 'ignore', descriptor] });
    const [status] = (await once(child, 'exit')) as unknown[];
    return status;
  } catch {
    return undefined;
  }
}
