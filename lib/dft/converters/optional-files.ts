// Files that are read if they are there, and that an option demands or skips.
import * as fs from 'node:fs/promises';
import { FockspaceError } from '../../runtime/errors';

/** Any trouble other than a missing or empty file is left for the reader to report. */
export function hasContent(file: string): Promise<boolean> {
  return fs.stat(file).then(
    ({ size }) => size > 0,
    (error: NodeJS.ErrnoException) => error.code !== 'ENOENT',
  );
}

/** An error that lies in a file gains the name of the option that skips it. */
export function withAdviceToSkip(error: unknown, option: string): unknown {
  const codes = ['PARSE_ERROR', 'FILE_FAILED', 'NOT_HERMITIAN'];
  if (!(error instanceof FockspaceError && codes.includes(error.code))) return error;
  const remedy = `To do without this file, set the option ${option} to false.`;
  return new FockspaceError(error.code, `${error.message} ${remedy}`, { cause: error.cause });
}
