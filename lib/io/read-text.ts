// From a file to its text, whichever encoding an editor gave it.
import { constants } from 'node:buffer';
import * as fs from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { FockspaceError } from '../runtime/errors';
import { requireMemory } from '../runtime/native';
import { requirePath } from './paths';

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist. Check the path',
  ENOTDIR: 'a part of its path is not a folder. Correct the path',
  EACCES: 'permission is denied. Change the permissions',
};

const MOST_BYTES = 2 ** 31 - 1;
const PIECE = 2 ** 21;

export async function readText(file: string | URL): Promise<string> {
  return (await readUtf8(file, constants.MAX_STRING_LENGTH)).toString();
}

/** The text as UTF-8, without a byte-order mark. Other code pages agree with UTF-8 in all but comments. */
export async function readUtf8(file: string | URL, mostBytes = MOST_BYTES): Promise<Buffer> {
  const name = requirePath(file, 'the file');
  try {
    const stats = await fs.stat(name);
    if (!stats.isFile()) throw cannotRead(name, 'it is a folder or a device. Name a file');
    if (stats.size > mostBytes) {
      const sizes = `it has ${stats.size} bytes, and a text file must have at most ${mostBytes}`;
      throw new FockspaceError('LIMIT_EXCEEDED', `Cannot read ${name}: ${sizes}.`);
    }
    if (stats.size > PIECE) requireMemory(stats.size, `Reading ${name}`);
    const bytes = await toUtf8(await fs.readFile(name));
    if (await isFreeOfZeros(bytes)) return bytes;
    const cause = 'it is not text in UTF-8 or UTF-16. Unpack it, or save it as UTF-8';
    throw new FockspaceError('PARSE_ERROR', `Cannot read ${name}: ${cause}.`);
  } catch (error) {
    const { code, syscall, message } = (error ?? {}) as NodeJS.ErrnoException;
    throw code && syscall ? cannotRead(name, CAUSES[code] ?? message, error) : error;
  }
}

async function toUtf8(bytes: Buffer): Promise<Buffer> {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-8') return bytes.subarray(bytes.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0);
  const decoder = new TextDecoder(encoding);
  const pieces: Buffer[] = [];
  for (let start = 0; start < bytes.length; start += PIECE) {
    const stream = start + PIECE < bytes.length;
    pieces.push(Buffer.from(decoder.decode(bytes.subarray(start, start + PIECE), { stream })));
    if (stream) await setImmediate();
  }
  return Buffer.concat(pieces);
}

async function isFreeOfZeros(bytes: Buffer): Promise<boolean> {
  for (let start = 0; start < bytes.length; start += PIECE) {
    if (start > 0) await setImmediate();
    if (bytes.subarray(start, start + PIECE).includes(0)) return false;
  }
  return true;
}

function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

function cannotRead(name: string, reason: string, cause?: unknown): FockspaceError {
  return new FockspaceError('FILE_FAILED', `Cannot read ${name}: ${reason}.`, { cause });
}
