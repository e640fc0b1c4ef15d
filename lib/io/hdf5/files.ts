// Reading and updating HDF5 files, as the layers above see it.
import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import { FockspaceError } from '../../runtime/errors';
import { requireMemory } from '../../runtime/native';
import { exists } from '../paths';
import { followLinks, replaceFile } from '../write-whole';
import { fromBatches } from './batches';
import { excludeWriters } from './foreign-lock';
import { lockFile } from './lock';
import { buffersOf, type Change, type Hdf5Node, pathOf } from './nodes';
import { withWorker } from './workers';

export interface Hdf5Part {
  readonly path: readonly string[];
  /** Of the group at `path`, only these members. */
  readonly only?: readonly string[];
  readonly memoryLimit?: number;
  readonly signal?: AbortSignal;
}

export async function readHdf5(file: string, part: Hdf5Part): Promise<Hdf5Node> {
  const name = await requireReadable(file);
  return withWorker(`Cannot read ${file}`, part.signal, async (call) => {
    const bytes = await call('survey', { name, path: part.path, only: part.only });
    const purpose = `Reading ${pathOf(part.path)} of ${file}`;
    if (bytes > (part.memoryLimit ?? Infinity)) {
      const sizes = `needs ${bytes} bytes, but memoryLimit is ${part.memoryLimit}`;
      throw new FockspaceError('OUT_OF_MEMORY', `${purpose} ${sizes}. Raise it, or read a part with path.`);
    }
    requireMemory(bytes, purpose);
    return fromBatches(() => call('load', undefined));
  });
}

export async function listHdf5(file: string, part: Hdf5Part): Promise<string[]> {
  const name = await requireReadable(file);
  const names = await withWorker(`Cannot read ${file}`, part.signal, (call) =>
    call('list', { name, path: part.path }),
  );
  return [...names];
}

/** The last update that this thread has begun on each file. Updates of one file take effect in their order. */
const lastUpdates = new Map<string, Promise<void>>();

/**
 * Makes the changes in a copy of the file, which then takes its place. `changesFor` runs once no other update can
 * interfere, and may read the file if that exists. The buffers of the changes are given away.
 */
export function updateHdf5(
  file: string,
  signal: AbortSignal | undefined,
  changesFor: (exists: boolean) => readonly Change[] | Promise<readonly Change[]>,
): Promise<void> {
  const key = path.resolve(file);
  const start = () => update(file, signal, changesFor);
  const previous = lastUpdates.get(key) ?? Promise.resolve();
  // It starts whether the previous one worked or failed.
  const turn = previous.then(start, start).finally(() => {
    if (lastUpdates.get(key) === turn) lastUpdates.delete(key);
  });
  lastUpdates.set(key, turn);
  return turn;
}

const update: typeof updateHdf5 = async (file, signal, changesFor) => {
  signal?.throwIfAborted();
  let release = (): Promise<void> => Promise.resolve();
  let original: fs.FileHandle | undefined;
  try {
    await replaceFile(file, async (draft) => {
      const target = await followLinks(file);
      const lock = await lockFile(target, draft, signal);
      release = () => lock.release();
      if (await exists(target)) original = await excludeWriters(target, file);
      const before = await stampOf(target);
      if (original) await fs.copyFile(target, draft, fs.constants.COPYFILE_FICLONE);
      const changes = await changesFor((await fs.stat(draft)).size > 0);
      const name = path.resolve(draft);
      const buffers = changes.flatMap(({ node }) => buffersOf(node));
      await withWorker(`Cannot update ${file}`, signal, (call) => call('update', { name, changes }, buffers));
      if ((await lock.isHeld()) && (await stampOf(target)) === before) return;
      const reason = 'another program changed it meanwhile. Try again when that has ended';
      throw new FockspaceError('FILE_FAILED', `Cannot update ${file}: ${reason}.`);
    });
  } finally {
    await original?.close();
    await release();
  }
};

/** Changes when the file is written or replaced. */
function stampOf(file: string): Promise<string> {
  return fs.stat(file).then(
    ({ ino, size, mtimeMs }) => `${ino} ${size} ${mtimeMs}`,
    () => 'absent',
  );
}

async function requireReadable(file: string): Promise<string> {
  const reason = await fs.stat(file).then(
    (stats) => (stats.isFile() ? undefined : 'it is a folder or a device. Name a file'),
    (error: NodeJS.ErrnoException) =>
      error.code === 'ENOENT' ? 'it does not exist. Check the path' : error.message,
  );
  if (reason) throw new FockspaceError('FILE_FAILED', `Cannot read ${file}: ${reason}.`);
  return path.resolve(file);
}
