// A text file as UTF-8 bytes, piece by piece.
import * as fs from 'node:fs/promises';
import { readUtf8 } from './read-text';
import { FockspaceError } from '../runtime/errors';

export interface ByteSource {
  readonly size: number;
  /** Fills `target` from `offset` on, and gives the number of bytes: 0 at the end. */
  read(target: Buffer, offset: number): Promise<number>;
  close(): Promise<void>;
}

const PROBE_BYTES = 256;

export async function openBytes(file: string): Promise<ByteSource> {
  const plain = await openPlain(file).catch(() => undefined);
  if (plain) return plain;
  // readUtf8 decodes UTF-16, or says why the file cannot be read.
  const bytes = await readUtf8(file);
  let position = 0;
  return {
    size: bytes.length,
    read(target, offset) {
      const count = bytes.copy(target, offset, position);
      position += count;
      return Promise.resolve(count);
    },
    close: () => Promise.resolve(),
  };
}

/** Undefined for what is no file, or has zero bytes near its start, as UTF-16 and packed files do. */
async function openPlain(file: string): Promise<ByteSource | undefined> {
  const stats = await fs.stat(file);
  if (!stats.isFile()) return undefined;
  const handle = await fs.open(file);
  const probe = await handle.read(Buffer.alloc(PROBE_BYTES), 0, PROBE_BYTES, 0).catch(() => undefined);
  if (!probe || probe.buffer.subarray(0, probe.bytesRead).includes(0)) {
    await handle.close();
    return undefined;
  }
  return {
    size: stats.size,
    read: (target, offset) =>
      handle.read(target, offset, target.length - offset, null).then(
        ({ bytesRead }) => bytesRead,
        (cause: Error) => {
          throw new FockspaceError('FILE_FAILED', `Cannot read ${file}: ${cause.message}.`, { cause });
        },
      ),
    close: () => handle.close(),
  };
}
