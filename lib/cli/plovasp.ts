import type { Command } from 'commander';
import { plovasp, type PlovaspOptions, type PlovaspResult, type PlovaspSite } from '../dft';
import type { Matrix } from '../linalg';
import { memoryLimitFlag } from './flags';
import type { Report } from './outcome';
import { runSession } from './session';

const MATRICES = ['density', 'overlap', 'hamiltonian'] as const;

export function addPlovasp(program: Command): void {
  program
    .command('plovasp')
    .description("localized orbitals from VASP's projectors, for fockspace convert vasp")
    .argument('<plo.cfg>', 'the shells and their energy window')
    .option('--input-folder <folder>', "where VASP's files are (default: beside <plo.cfg>, or else here)")
    .option('--output-folder <folder>', 'where the output goes (default: the input folder)')
    .option(
      '--noncollinear',
      "orbitals that LOCPROJ lists twice are two spins (default: as VASP's files show)",
    )
    .option('--no-noncollinear', 'they are not')
    .addOption(memoryLimitFlag())
    .action((file: string, flags: PlovaspOptions, command: Command) =>
      runSession(command, async ({ run }) => reportOf(await plovasp(file, { ...flags, ...run }))),
    );
}

function reportOf({ warnings: _, groups, ...result }: PlovaspResult): Report {
  const lines = [
    `Fermi energy: ${result.fermiEnergy} eV`,
    ...groups.flatMap(({ group, bands, electrons, impurityDensity, sites }) => [
      `group ${group}: bands ${bands.join(' to ')}, with ${electrons.toFixed(6)} electrons; ${impurityDensity.toFixed(6)} in correlated orbitals`,
      ...sites.flatMap(describeSite),
    ]),
    `Wrote ${result.files.join(', ')}.`,
  ];
  // The DOS is in its files.
  const plainGroups = groups.map(({ dosEnergies: _, sites, ...group }) => ({
    ...group,
    sites: sites.map(({ dos: _, ...site }) => ({
      ...site,
      ...Object.fromEntries(MATRICES.map((name) => [name, site[name].map(partsOf)])),
    })),
  }));
  return { data: { ...result, groups: plainGroups }, text: lines.join('\n') };
}

function partsOf(matrix: Matrix): { re: number[][]; im: number[][] } {
  const part = (name: 're' | 'im') =>
    matrix.toArray().map((row, i) => row.map((_, j) => matrix.get(i, j)[name]));
  return { re: part('re'), im: part('im') };
}

function describeSite(site: PlovaspSite): string[] {
  const tables = MATRICES.flatMap((name) =>
    site[name].flatMap((matrix, spin) => [
      `    ${name}${site[name].length > 1 ? `, spin ${spin + 1}` : ''}, real part`,
      ...partsOf(matrix).re.map((row) => `    ${row.map((x) => x.toFixed(6).padStart(11)).join('')}`),
    ]),
  );
  return [`  shell ${site.shell}, atom ${site.atom}: occupation ${site.occupation.toFixed(6)}`, ...tables];
}
