import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import { exists, requirePath } from '../../io/paths';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import { requireBoolean } from '../../runtime/validate';
import { ColumnWriter } from './column-writer';
import { isOrthonormal, readConfig } from './config';
import { shellRows, writeControl, writeDos, writeGroup, writeHamiltonian } from './output-files';
import { Work } from '../../io/work';
import { describeGroup, type PlovaspResult } from './results';
import { projectedDos } from './tetrahedron-dos';
import { projectRun } from './vasp-run';
import { report } from './warnings';

/** The options of `plovasp`. */
export interface PlovaspOptions extends RunOptions {
  /** Where VASP's files are. Default: the folder of the cfg file, or the current one if only that has a LOCPROJ. */
  readonly inputFolder?: string | URL;
  /** Where the output goes; BASENAME counts from it. Default: the input folder. */
  readonly outputFolder?: string | URL;
  /**
   * Whether projectors that LOCPROJ lists twice are the two spins of a non-collinear run. Default: what LOCPROJ,
   * EIGENVAL and INCAR show.
   */
  readonly noncollinear?: boolean;
}

/**
 * Makes localized orbitals from the raw projectors of a VASP run, as a cfg file describes them: at each k-point,
 * P ← (P P†)^(−1/2) P over the bands in a window. Reads LOCPROJ, POSCAR, IBZKPT and, if they exist, DOSCAR and
 * EIGENVAL. Writes the files for `readVasp`, and returns the diagnostics.
 *
 * @example
 * const { writeFileSync } = require('node:fs');
 * writeFileSync('POSCAR', 'H\n2\n1 0 0\n0 1 0\n0 0 1\nH\n1\nDirect\n0 0 0\n');
 * writeFileSync('IBZKPT', 'Gamma\n1\nReciprocal\n0 0 0 1\n');
 * writeFileSync('LOCPROJ', '1 1 1 1 3.0\nISITE: 1 : s\norbital 1 1 1 2.5 0.5\n1 0.8 0.0\n');
 * writeFileSync('plo.cfg', '[Shell 1]\nLSHELL = 0\nIONS = 1\nEWINDOW = -1 1\n');
 * const { groups } = await plovasp('plo.cfg'); // writes vasp.ctrl and vasp.pg1
 * groups[0].impurityDensity; // 1
 */
export async function plovasp(cfgFile: string | URL, options?: PlovaspOptions): Promise<PlovaspResult> {
  const known = ['inputFolder', 'outputFolder', 'noncollinear', ...RUN_OPTIONS] as const;
  const { inputFolder, outputFolder, noncollinear, ...runOptions } = readOptions(options, known, 'plovasp');
  if (noncollinear !== undefined) requireBoolean(noncollinear, 'noncollinear');
  const work = new Work(runOptions);
  const file = requirePath(cfgFile, 'the cfg file');
  const cfg = path.dirname(file);
  const vasp = inputFolder === undefined ? await findRun(cfg) : requirePath(inputFolder, 'inputFolder');
  const output = outputFolder === undefined ? vasp : requirePath(outputFolder, 'outputFolder');

  const warnings: string[] = [];
  const config = await readConfig(file, warnings);
  const run = await projectRun(config, { cfg, vasp }, noncollinear, work, warnings);

  const basename = path.isAbsolute(config.basename) ? config.basename : path.join(output, config.basename);
  const outputs = new Map<string, (out: ColumnWriter) => Promise<void>>();
  const groups = [];
  for (const [k, projection] of run.projections.entries()) {
    const dos = config.dosMesh && (await projectedDos(run, projection, config.dosMesh, work, warnings));
    const group = await describeGroup(run, projection, dos, work);
    groups.push(group);
    outputs.set(`${basename}.pg${k + 1}`, (out) => writeGroup(out, run, projection));
    if (config.hk) outputs.set(`${basename}.hk${k + 1}`, (out) => writeHamiltonian(out, run, projection));
    if (config.hk && !isOrthonormal(projection.layout.config)) {
      const cause = `H(k) of group ${group.group} is written in orbitals that are not orthonormal`;
      report(warnings, 'INCONSISTENT_INPUT', `${cause}. Set NORMALIZE = True, NORMION = False.`);
    }
    if (!dos) continue;
    for (const { position, ions, offset, dim } of shellRows(run, projection)) {
      for (const ion of ions.keys()) {
        const name = path.join(output, `pdos_${position}_${ion}.dat`);
        outputs.set(name, (out) => writeDos(out, dos, offset + ion * dim, dim));
      }
    }
  }
  outputs.set(`${basename}.ctrl`, (out) => writeControl(out, run));
  for (const [name, fill] of outputs) {
    await makeFolder(path.dirname(name));
    await ColumnWriter.write(name, work, fill);
  }
  return { basename, files: [...outputs.keys()], fermiEnergy: run.fermiEnergy, groups, warnings };
}

async function findRun(cfgFolder: string): Promise<string> {
  return !(await exists(path.join(cfgFolder, 'LOCPROJ'))) && (await exists('LOCPROJ')) ? '.' : cfgFolder;
}

async function makeFolder(folder: string): Promise<void> {
  await fs.mkdir(folder, { recursive: true }).catch((cause: NodeJS.ErrnoException) => {
    const message = `Cannot create the folder ${folder} (${cause.code}). Choose another place for the output.`;
    throw new FockspaceError('FILE_FAILED', message, { cause });
  });
}
