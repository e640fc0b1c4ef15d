// From a file to its text, whichever encoding an editor gave it.
import { constants } from 'node:buffer';
import * as fs from 'node:fs/promises';
import { FockspaceError } from '../runtime/errors';
import { requirePath } from './paths';

const CAUSES: Record<string, string> = {
  ENOENT: 'it does not exist. Check the path',
  ENOTDIR: 'a part of its path is not a folder. Correct the path',
  EACCES: 'permission is denied. Change the permissions',
};

export async function readText(file: string | URL): Promise<string> {
  const name = requirePath(file, 'the file');
  try {
    const stats = await fs.stat(name);
    if (!stats.isFile()) throw cannotRead(name, 'it is a folder or a device. Name a file');
    if (stats.size > constants.MAX_STRING_LENGTH) {
      const sizes = `it has ${stats.size} bytes, and a text file may have ${constants.MAX_STRING_LENGTH}`;
      throw new FockspaceError('LIMIT_EXCEEDED', `Cannot read ${name}: ${sizes}.`);
    }
    return decodeText(await fs.readFile(name), name);
  } catch (error) {
    const { code, syscall, message } = (error ?? {}) as NodeJS.ErrnoException;
    throw code && syscall ? cannotRead(name, CAUSES[code] ?? message, error) : error;
  }
}

/** UTF-8 or UTF-16, with or without a mark. Other code pages agree with UTF-8 in all but comments. */
function decodeText(bytes: Buffer, name: string): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (!text.includes('\0')) return text;
  const cause = 'it is not text in UTF-8 or UTF-16. Unpack it, or save it as UTF-8';
  throw new FockspaceError('PARSE_ERROR', `Cannot read ${name}: ${cause}.`);
}

function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

function cannotRead(name: string, reason: string, cause?: unknown): FockspaceError {
  return new FockspaceError('FILE_FAILED', `Cannot read ${name}: ${reason}.`, { cause });
}
