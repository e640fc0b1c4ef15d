// Which of the files of Wien2k and dmftproj make up which part of the data.
import type { NdArray } from '../../../io/nd-array';
import { requirePath } from '../../../io/paths';
import { readOptions } from '../../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../../runtime/run-options';
import { requireBoolean } from '../../../runtime/validate';
import type { DftData, DftInput } from '../../data/types';
import { Conversion } from '../conversion';
import { hasContent, withAdviceToSkip } from '../optional-files';
import { readOutputs, readStruct } from './crystal-files';
import { readCtqmcout, readOutband, readParproj } from './projector-files';
import { readSymmetries } from './symmetry-file';
import { readOubwin, readPmat } from './window-files';

/** The options of `readWien2k`. By default a part is read if its files are there; true demands it, false skips it. */
export interface Wien2kOptions extends RunOptions {
  /** case.parproj and case.sympar, for the projected DOS and partial charges. */
  readonly parproj?: boolean;
  /** case.outband, for A(k, ω). */
  readonly bands?: boolean;
  /** case.oubwin, case.struct and case.outputs, for transport. */
  readonly misc?: boolean;
  /** case.pmat, for transport. */
  readonly transport?: boolean;
}

interface Source {
  readonly conversion: Conversion;
  readonly stem: string;
  readonly input: DftInput;
  /** Whether to read these files: they are demanded, or one of them is there. */
  readonly wants: (...files: string[]) => Promise<boolean>;
}

const PARTS = { parproj: parprojPart, bands: bandsPart, misc: miscPart, transport: transportPart };
const PART_NAMES = ['parproj', 'bands', 'misc', 'transport'] as const;

/**
 * Reads what dmftproj made of a Wien2k calculation: `name.ctqmcout` and `name.symqmc`, and whichever of the
 * files for post-processing are there. Energies come in eV, from the Fermi energy.
 *
 * @example
 * const { writeFileSync } = require('node:fs'); // one s orbital, and one k-point with one band
 * writeFileSync('s.ctqmcout', '13.605698 1 0 0 0 1  1 1 1 0 1  1 1 1 0 1 0 0  1 0  1 1 1 0  1  1 0  1  0.1');
 * writeFileSync('s.symqmc', '1 1  1  1 0  1 0');
 * const { input } = await readWien2k('s');
 * input.hopping.get(0, 0, 0, 0).re; // 1.3605698
 */
export async function readWien2k(name: string | URL, options?: Wien2kOptions): Promise<DftData> {
  const stem = requirePath(name, 'the name of the case').replace(/\.ctqmcout$/, '');
  const settings = { ...readOptions(options, [...PART_NAMES, ...RUN_OPTIONS], 'readWien2k') };
  for (const part of PART_NAMES) if (settings[part] !== undefined) requireBoolean(settings[part], part);
  const conversion = new Conversion(settings);
  const input = await readCtqmcout(conversion, `${stem}.ctqmcout`);
  const data = {
    input,
    symmCorr: await readSymmetries(conversion, `${stem}.symqmc`, input, input.corrShells),
  };
  for (const part of PART_NAMES.filter((part) => settings[part] !== false)) {
    const isDemanded = settings[part] === true;
    const wants: Source['wants'] = async (...files) =>
      isDemanded || (await Promise.all(files.map(hasContent))).includes(true);
    try {
      Object.assign(data, await PARTS[part]({ conversion, stem, input, wants }));
    } catch (error) {
      throw isDemanded ? error : withAdviceToSkip(error, part);
    }
  }
  return data;
}

async function parprojPart({ conversion, stem, input, wants }: Source): Promise<Partial<DftData>> {
  if (!(await wants(`${stem}.parproj`))) return {};
  return {
    parproj: await readParproj(conversion, `${stem}.parproj`, input),
    symmPar: await readSymmetries(conversion, `${stem}.sympar`, input, input.shells),
  };
}

async function bandsPart({ conversion, stem, input, wants }: Source): Promise<Partial<DftData>> {
  return (await wants(`${stem}.outband`))
    ? { bands: await readOutband(conversion, `${stem}.outband`, input) }
    : {};
}

async function miscPart({ conversion, stem, input, wants }: Source): Promise<Partial<DftData>> {
  const files = await filesOfSpins(`${stem}.oubwin`, input);
  const bandWindow: NdArray[] = [];
  if (await wants(...files)) {
    for (const [spin, file] of files.entries())
      bandWindow.push(await readOubwin(conversion, file, input, spin));
  }
  const misc = {
    ...(bandWindow.length > 0 && { bandWindow }),
    ...((await wants(`${stem}.struct`)) && (await readStruct(conversion, `${stem}.struct`))),
    ...((await wants(`${stem}.outputs`)) && (await readOutputs(conversion, `${stem}.outputs`))),
  };
  return Object.keys(misc).length > 0 ? { misc } : {};
}

async function transportPart({ conversion, stem, input, wants }: Source): Promise<Partial<DftData>> {
  const files = await filesOfSpins(`${stem}.pmat`, input);
  if (!(await wants(...files))) return {};
  const spins = [];
  for (const file of files) spins.push(await readPmat(conversion, file, input.nK));
  const bandWindowOptics = spins.map(({ window }) => window);
  return { transport: { bandWindowOptics, velocitiesK: spins.map(({ velocities }) => velocities) } };
}

/** A file for each stored spin. With spin-orbit coupling there is one, under any of three names. */
async function filesOfSpins(file: string, { SP, SO }: DftInput): Promise<string[]> {
  if (SP === 0) return [file];
  if (SO === 0) return [`${file}up`, `${file}dn`];
  for (const name of [`${file}up`, `${file}dn`]) if (await hasContent(name)) return [name];
  return [file];
}
