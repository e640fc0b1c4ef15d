import * as path from 'node:path';
import { requirePath } from '../../io/paths';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireInteger } from '../../runtime/validate';

/** What follows the name of a file, before its extension. */
export interface EdipackFileOptions {
  /** An inequivalent site, counted from 0: site 0 gives `_ineq0001`. */
  readonly site?: number;
  /** Any other ending, in place of `site`. */
  readonly suffix?: string;
}

/** Other names than EDIpack's usual ones, without suffix and extension. They are relative to the folder. */
export interface EdipackFileNames {
  /** HFILE */
  readonly hamiltonian?: string;
  /** BFILE */
  readonly hbasis?: string;
  /** UMATRIX_FILE */
  readonly umatrix?: string;
}

export const FILE_OPTIONS = ['site', 'suffix'] as const;

/** The path of each file in a folder, from its usual name and its extension. */
export function locateIn(
  folder: string | URL,
  { site, suffix }: EdipackFileOptions,
  files?: EdipackFileNames,
) {
  const names: Record<string, string | undefined> = readOptions(
    files,
    ['hamiltonian', 'hbasis', 'umatrix'],
    'files',
  );
  const place = requirePath(folder, 'the folder');
  if (suffix !== undefined && (site !== undefined || typeof suffix !== 'string' || /[/\\\0]/.test(suffix))) {
    throw invalidArgument('a part of a file name, and no site,', 'suffix', suffix);
  }
  const ending =
    site === undefined
      ? (suffix ?? '')
      : `_ineq${String(requireInteger(site, 'site', 0, 9998) + 1).padStart(4, '0')}`;
  return (name: string, extension: 'ed' | 'restart') =>
    inFolder(place, `${requirePath(names[name] ?? name, `files.${name}`)}${ending}.${extension}`);
}

export function inFolder(folder: string, name: string): string {
  return path.isAbsolute(name) ? name : path.join(folder, name);
}
