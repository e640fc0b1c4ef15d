// A file is written beside its target and then renamed, so that a reader, or a crash, never meets half of it.
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import { FockspaceError } from '../runtime/errors';
import { requirePath } from './paths';

const CAUSES: Record<string, string> = {
  ENOENT: 'its folder does not exist. Create the folder first',
  ENOTDIR: 'a part of its path is not a folder. Correct the path',
  EACCES: 'permission is denied. Choose another place, or change the permissions',
  EROFS: 'the file system is read-only. Choose another place',
  ENOSPC: 'the disk is full. Free some space',
};

/** Writes the file whole or not at all. */
export function writeWhole(file: string | URL, content: string | Uint8Array): Promise<void> {
  return replaceFile(file, (draft) => fs.writeFile(draft, content));
}

/**
 * Lets `write` fill `draft`, an empty file, which then takes the place of `file`. If `write` fails, `file`
 * stays as it was. A symbolic link is followed, and a file that exists keeps its permissions.
 */
export async function replaceFile(
  file: string | URL,
  write: (draft: string) => void | Promise<void>,
): Promise<void> {
  const name = requirePath(file, 'the file');
  try {
    const mode = await modeToKeep(name);
    const target = await followLinks(name);
    const draft = path.join(path.dirname(target), `.fockspace-${randomBytes(8).toString('hex')}.tmp`);
    await fs.writeFile(draft, '', { flag: 'wx', mode });
    try {
      await write(draft);
      await flush(draft, mode);
      await fs.rename(draft, target);
    } finally {
      await fs.rm(draft, { force: true });
    }
  } catch (error) {
    const { code, syscall, message } = (error ?? {}) as NodeJS.ErrnoException;
    throw code && syscall ? cannotWrite(name, CAUSES[code] ?? message, error) : error;
  }
}

/** The permissions of a file that exists. Throws if it may not be replaced. */
async function modeToKeep(name: string): Promise<number | undefined> {
  const stats = await fs.stat(name).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (!stats) return undefined;
  if (!stats.isFile()) throw cannotWrite(name, 'it is a folder or a device. Name a file');
  await fs.access(name, fs.constants.W_OK);
  return stats.mode & 0o777;
}

// Unlike realpath, this also follows a link whose target does not exist yet.
export async function followLinks(name: string): Promise<string> {
  const link = await fs.readlink(name).catch(() => undefined);
  return link === undefined ? name : followLinks(path.resolve(await fs.realpath(path.dirname(name)), link));
}

async function flush(draft: string, mode: number | undefined): Promise<void> {
  const handle = await fs.open(draft, 'r+');
  try {
    if (mode !== undefined) await handle.chmod(mode);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

function cannotWrite(name: string, reason: string, cause?: unknown): FockspaceError {
  return new FockspaceError('FILE_FAILED', `Cannot write ${name}: ${reason}.`, { cause });
}
