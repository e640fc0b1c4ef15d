import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { MpiAddon } from '../runtime/addon';
import { FockspaceError } from '../runtime/errors';
import { native } from '../runtime/native';

const root = resolve(__dirname, '../..');

/** The libraries that scripts/build-mpi.js makes. Throws LOAD_FAILED unless they are there and fit. */
export function findAddon(): MpiAddon {
  const [mpi, parpack] = ['mpi', 'parpack'].map((name) => join(root, `build/mpi/fockspace-${name}.so`));
  const remedy = `With your MPI loaded, run \`npx fockspace build-mpi\`, or: node "${join(root, 'scripts/build-mpi.js')}"`;
  if (!existsSync(mpi)) {
    throw new FockspaceError('LOAD_FAILED', `The addon of fockspace/mpi has not been built. ${remedy}`);
  }
  const addon = { mpi, parpack: existsSync(parpack) ? parpack : '', remedy };
  native.checkMpiAddon(addon);
  return addon;
}
