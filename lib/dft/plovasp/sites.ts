// From the shells of a group to the rows of its projector, each a sum of raw projectors.
import type { Complex } from '../../linalg';
import type { GroupConfig, ShellConfig } from './config';
import type { LocprojHeader } from './locproj';
import type { Structure } from './poscar';
import { readTransforms } from './transforms';
import { report } from './warnings';

const LABELS = [
  ['s'],
  ['py', 'pz', 'px'],
  ['dxy', 'dyz', 'dz2', 'dxz', 'dx2-y2'],
  ['fy(3x2-y2)', 'fxyz', 'fyz2', 'fz3', 'fxz2', 'fz(x2-y2)', 'fx(x2-3y2)'],
];

/** One shell on one ion: the rows from `offset` to `offset + dim`. */
export interface Site {
  readonly shell: ShellConfig;
  readonly atom: number;
  readonly sort: number;
  readonly offset: number;
  readonly dim: number;
}

/** A factor, and the raw projector that it multiplies. */
export type Term = Complex & { readonly projector: number };

export interface Layout {
  readonly config: GroupConfig;
  readonly sites: readonly Site[];
  readonly rows: readonly (readonly Term[])[];
}

export async function layOut(
  config: GroupConfig,
  header: LocprojHeader,
  structure: Structure,
  folder: string,
  warnings: string[],
): Promise<Layout> {
  const listed = new Map<string, number[]>();
  header.projectors.forEach(({ site, label }, projector) => {
    const key = `${label} on site ${site}`;
    if (!listed.get(key)?.push(projector)) listed.set(key, [projector]);
  });
  // A non-collinear run lists each orbital twice: for spin up, and then for spin down.
  const copies = header.isNoncollinear ? 2 : 1;
  const sites: Site[] = [];
  const rows: Term[][] = [];
  const ambiguous = new Set<string>();
  for (const shell of config.shells) {
    checkIons(shell, structure);
    const transforms = await readTransforms(shell, header.isNoncollinear, folder);
    shell.ions.forEach(({ atom, sort }, ion) => {
      const transform = transforms[ion];
      sites.push({ shell, atom, sort, offset: rows.length, dim: transform.rows });
      for (let row = 0; row < transform.rows; row++) {
        const terms: Term[] = [];
        for (let column = 0; column < transform.cols; column++) {
          const { re, im } = transform.get(row, column);
          if (re === 0 && im === 0) continue;
          const key = `${LABELS[shell.l][Math.floor(column / copies)]} on site ${atom}`;
          const found = listed.get(key) ?? [];
          if (found.length < copies) {
            const lack = `${header.line.file} has no ${found.length > 0 ? 'second spin of ' : ''}${key}`;
            throw shell.ionsLine.error(`${lack}. Correct IONS, LSHELL or TRANSFORM, or LOCPROJ in INCAR`);
          }
          if (found.length > copies) ambiguous.add(key);
          terms.push({ re, im, projector: found[column % copies] });
        }
        rows.push(terms);
      }
    });
  }
  for (const key of ambiguous) {
    report(warnings, 'AMBIGUOUS_INPUT', `${header.line.file} has several ${key}. The first is used.`);
  }
  return { config, sites, rows };
}

function checkIons({ ions, ionsLine }: ShellConfig, structure: Structure): void {
  const typeOf = (atom: number): number => structure.ions[atom - 1].type;
  for (const { atom } of ions) {
    if (atom > structure.ions.length) {
      throw ionsLine.error(`IONS lists site ${atom}, but POSCAR has ${structure.ions.length} ions`);
    }
    if (typeOf(atom) !== typeOf(ions[0].atom)) {
      throw ionsLine.error(
        `sites ${ions[0].atom} and ${atom} differ in element. Give each element its own shell`,
      );
    }
  }
}
