// The files beside inputED.conf that replace some of its values.
import * as path from 'node:path';
import type { Expression } from '../../expression/expression';
import { exists } from '../../io/paths';
import { repeated, TextReader } from '../../io/text-reader';
import type { Complex } from '../../linalg/complex';
import { FockspaceError } from '../../runtime/errors';
import type { EdipackVariables } from './input-names';
import { type InputFile, readInputFile } from './input-variables';
import { readEdipackInteraction } from './interaction';
import { inFolder, locateIn } from './location';
import type { EdipackShape } from './shape';

/** The variables that define the problem, as opposed to how it is solved. */
const PHYSICAL = [
  ...(['NORB', 'NSPIN', 'NBATH', 'BATH_TYPE', 'ED_MODE', 'BETA', 'ED_FINITE_TEMP', 'NREAD', 'XMU'] as const),
  ...(['ULOC', 'UST', 'JH', 'JX', 'JP', 'HFMODE', 'NPH', 'W0_PH', 'G_PH', 'A_PH'] as const),
];

/** EDIpack's command line overrides its input, and used.inputED.conf has the values that the last run took. */
export async function compareWithLastRun(input: InputFile): Promise<void> {
  const file = path.join(path.dirname(input.file), `used.${path.basename(input.file)}`);
  const used = await readInputFile(file, () => undefined).catch((error: unknown) => {
    // A record that is missing or damaged does not spoil the input.
    if (!(error instanceof FockspaceError)) throw error;
  });
  if (!used) return;
  // A search moves μ, and a version that does not pad ULOC may record arbitrary numbers for it.
  const isRecorded = (name: string) =>
    name === 'XMU' ? used.variables.NREAD === 0 : name !== 'ULOC' || used.isPadded;
  const changed = PHYSICAL.filter(
    (name) => isRecorded(name) && !agree(input.variables[name], used.variables[name]),
  );
  if (changed.length === 0) return;
  const values = changed.map((name) => `${name}=${String(used.variables[name])}`).join(', ');
  const cause = `the last run in this folder had other values than the ones taken here: ${values}`;
  input.warnOf(changed[0], 'INCONSISTENT_INPUT', `${cause}. To repeat that run, read ${file}`);
}

/** To the nine decimals of the record. */
function agree(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.every((entry, k) => agree(entry, b[k]));
  return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) <= 1e-8 * Math.abs(a) : a === b;
}

/** In a search for μ, xmu.restart holds the last μ and step. */
export async function readSearchState({ file, variables }: InputFile): Promise<Partial<EdipackVariables>> {
  const restart = path.join(path.dirname(file), 'xmu.restart');
  if (variables.NREAD === 0 || !(await exists(restart))) return {};
  const reader = await TextReader.open(restart);
  const [mu, step] = reader.line('μ and its step').reals(2, 'μ and its step');
  return { XMU: mu, NDELTA: Math.abs(step) * variables.NCOEFF };
}

/** The matrix g of the phonon's coupling: the rows in GPHFILE, or else the diagonal G_PH. */
export async function readCoupling(input: InputFile): Promise<(number | Complex)[][]> {
  const { NORB, G_PH } = input.variables;
  const diagonal = G_PH.map((g, a) => G_PH.map((_, b) => (a === b ? g : 0)));
  const name = input.textOf('GPHFILE');
  if (name === undefined || /^none$/i.test(name)) return diagonal;
  const file = inFolder(path.dirname(input.file), name);
  if (!(await exists(file))) {
    input.warnOf(
      'GPHFILE',
      'IGNORED_INPUT',
      `GPHFILE is ignored, since ${file} is missing. The coupling is G_PH`,
    );
    return diagonal;
  }
  const reader = await TextReader.open(file);
  const rows = repeated(NORB, (a) => {
    const line = reader.line(`row ${a + 1} of the phonon's coupling`);
    const words = line.words();
    if (words.length !== NORB)
      throw line.error(`expected NORB = ${NORB} couplings but found ${words.length}`);
    return words.map((word) => line.complex(word, 'a coupling'));
  });
  reader.requireEnd(`the NORB = ${NORB} rows`);
  return rows;
}

/** With ED_READ_UMATRIX=T, the interaction in umatrix.restart. */
export async function readUmatrix(input: InputFile, shape: EdipackShape): Promise<Expression | undefined> {
  if (!input.isOn('ED_READ_UMATRIX')) return undefined;
  const folder = path.dirname(input.file);
  const file = locateIn(folder, {}, shape.files)('umatrix', 'restart');
  const { ED_USE_KANAMORI } = input.variables;
  if (!ED_USE_KANAMORI && (await exists(file))) return readEdipackInteraction(folder, shape);
  const cause = ED_USE_KANAMORI ? 'it needs ED_USE_KANAMORI=F' : `${file} is missing`;
  const remedy = 'Add its terms to the model with readEdipackInteraction';
  input.warnOf('ED_READ_UMATRIX', 'IGNORED_INPUT', `ED_READ_UMATRIX is ignored, since ${cause}. ${remedy}`);
  return undefined;
}
