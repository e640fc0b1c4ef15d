import * as path from 'node:path';
import { requirePath } from '../../io/paths';
import { invalidArgument, requireInteger } from '../../runtime/validate';

/** What follows the name of a file, before its extension. */
export interface EdipackFileOptions {
  /** An inequivalent site, counted from 0: site 0 gives `_ineq0001`. */
  readonly site?: number;
  /** Any other ending, in place of `site`. */
  readonly suffix?: string;
}

export const FILE_OPTIONS = ['site', 'suffix'] as const;

/** The path of each file in a folder, from its name and extension. */
export function locateIn(folder: string | URL, { site, suffix }: EdipackFileOptions) {
  const place = requirePath(folder, 'the folder');
  if (suffix !== undefined && (site !== undefined || typeof suffix !== 'string' || /[/\\\0]/.test(suffix))) {
    throw invalidArgument('a part of a file name, and no site,', 'suffix', suffix);
  }
  const ending =
    site === undefined
      ? (suffix ?? '')
      : `_ineq${String(requireInteger(site, 'site', 0, 9998) + 1).padStart(4, '0')}`;
  return (name: string, extension: 'ed' | 'restart') => path.join(place, `${name}${ending}.${extension}`);
}
