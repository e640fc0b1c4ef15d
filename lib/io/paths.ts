import * as fs from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { invalidArgument } from '../runtime/validate';

/** A caller's path or file URL, as a path. */
export function requirePath(value: string | URL, name: string): string {
  const path = value instanceof URL && value.protocol === 'file:' ? fileURLToPath(value) : value;
  if (typeof path === 'string' && path !== '' && !path.includes('\0')) return path;
  throw invalidArgument('a path', name, value);
}

/** False only if nothing has this name. Any other trouble is left for the reader to report. */
export function exists(path: string): Promise<boolean> {
  return fs.lstat(path).then(
    () => true,
    (error: NodeJS.ErrnoException) => error.code !== 'ENOENT',
  );
}
