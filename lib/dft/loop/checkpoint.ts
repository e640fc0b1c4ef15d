// The loop's group in an archive: the results under TRIQS's names, and `checkpoint`, from which the next iteration
// starts. docs/dft-dmft.md lists the keys.
import { existsSync } from 'node:fs';
import { listArchive, readArchive, updateArchive } from '../../archive/archive';
import { BlockGreensFunction } from '../../greens/block-greens-function';
import { GreensFunction } from '../../greens/greens-function';
import { NdArray } from '../../io/nd-array';
import { FockspaceError } from '../../runtime/errors';
import { warn } from '../../runtime/warnings';
import type { SumkDFT } from '../sumk/sumk-dft';
import { firstVersionIdentity, type Identity, identityOf } from './identity';
import { fillingOf, firstStart, type ShellFunction, type Start } from './iteration';
import type { Settings } from './options';
import type { DftDmftState, ShellState } from './result';

const FORMAT = 'fockspace/dmft-checkpoint';
const VERSION = 2;

export interface Checkpoint {
  /** Empty without an archive. */
  readonly identity: Identity;
  readonly start: Start;
  /** Of the iterations before `start`. */
  readonly residuals: readonly number[];
  /** As `Mixer.memory` gives it. */
  readonly mixer: readonly Float64Array[];
  /** Whether `start` is a guess, of which nothing is to be mixed in. */
  readonly isGuess: boolean;
}

interface Stored {
  readonly format: string;
  readonly version: number;
  /** Version 1 has `settings` in its place. */
  readonly identity?: Identity;
  readonly settings?: string;
  readonly blocks: string;
  readonly mu: number;
  readonly sigma: ShellFunction[];
  readonly occupations: ShellFunction[];
  readonly fields: ShellFunction[];
  readonly solver_states: NdArray[];
  readonly residuals: NdArray;
  readonly mixer: NdArray[];
  readonly is_guess: boolean;
}

const vector = (values: ArrayLike<number>) =>
  new NdArray([values.length], { data: Float64Array.from(values) });

function blocksOf({ blockStructure }: SumkDFT): string {
  return JSON.stringify(
    blockStructure.shells.map(({ blocks }) =>
      blocks.map(({ name, spin, orbitals }) => [name, spin, orbitals]),
    ),
  );
}

export async function saveIteration(
  sumk: SumkDFT,
  state: DftDmftState,
  checkpoint: Checkpoint,
  settings: Settings,
): Promise<void> {
  if (!settings.storage) return;
  const { start } = checkpoint;
  const stored: Stored = {
    format: FORMAT,
    version: VERSION,
    identity: checkpoint.identity,
    blocks: blocksOf(sumk),
    mu: start.mu,
    sigma: [...start.sigma],
    occupations: [...start.occupations],
    fields: [...start.fields],
    solver_states: start.solverStates.map(vector),
    residuals: vector(checkpoint.residuals),
    mixer: checkpoint.mixer.map(vector),
    is_guess: checkpoint.isGuess,
  };
  const values = {
    iterations: state.iterations,
    converged: state.converged,
    residuals: vector(state.residuals),
    chemical_potential: new NdArray([], { data: Float64Array.of(state.chemicalPotential) }),
    dc_imp: sumk.dcImp,
    dc_energ: sumk.dcEnerg,
    block_structure: sumk.blockStructure.toArchive(),
    ...byShell(state.shells.map(functionsOf)),
    // A group, which is empty until convergence, so that nothing of an earlier run stays behind.
    real_axis: byShell(state.shells.map(({ realSigma }) => ({ Sigma_w: realSigma }))),
    checkpoint: stored,
  };
  const { file, group } = settings.storage;
  const changes = Object.entries(values).map(([key, value]): [string, unknown] => [`${group}/${key}`, value]);
  await updateArchive(file, Object.fromEntries(changes), { signal: settings.run.signal });
}

function functionsOf({ sigma, gLoc, hybridization, levels }: ShellState) {
  const inverseG0 = hybridization.map((delta, name) =>
    GreensFunction.frequency(delta.mesh, delta.dim).sub(levels[name]).sub(delta),
  );
  return { Sigma_iw: sigma, G_iw: gLoc, G_0: inverseG0.inverse(), Delta_iw: hybridization };
}

/** The keys of shell 0 as they are, and those of shell i with `_i`. */
function byShell(shells: readonly object[]): Record<string, unknown> {
  return Object.fromEntries(
    shells.flatMap((values, i) =>
      Object.entries(values).map(([key, value]): [string, unknown] => [i === 0 ? key : `${key}_${i}`, value]),
    ),
  );
}

/** That of the archive, or a fresh one. Of one that belongs to another run, Σ, μ and the baths are first guesses. */
export async function firstCheckpoint(sumk: SumkDFT, settings: Settings): Promise<Checkpoint> {
  const identity = settings.storage ? identityOf(sumk, settings) : {};
  const guess = (start: Start) => ({ identity, start, residuals: [], mixer: [], isGuess: true });
  const stored = await readStored(sumk, settings);
  if (!stored) return guess(await firstStart(sumk, settings));

  const { mu, sigma, occupations, fields } = stored;
  const solverStates = stored.solver_states.map(({ data }) => [...data]);
  const changes =
    stored.version === 1
      ? await changesSinceFirstVersion(sumk, settings, stored)
      : Object.keys(identity).filter((part) => identity[part] !== stored.identity?.[part]);
  if (changes.length === 0) {
    return {
      identity,
      start: { mu, sigma, occupations, fields, solverStates },
      residuals: [...stored.residuals.data],
      mixer: stored.mixer.map(({ data }) => data),
      isGuess: stored.is_guess,
    };
  }
  warn(
    'STALE_CHECKPOINT',
    `The checkpoint in ${settings.storage?.file} belongs to a run that differs in: ${changes.join(', ')}. Its Σ, μ and ` +
      'baths are first guesses, and its results are replaced. Set restart to false to start from the DFT solution.',
  );
  const bare = await fillingOf(sumk, settings, false);
  return guess({ mu, sigma, occupations: bare.occupations, fields: [], solverStates });
}

/** Without a hash, other data show in the occupations that the loop holds fixed. It corrects all else by itself. */
async function changesSinceFirstVersion(
  sumk: SumkDFT,
  settings: Settings,
  stored: Stored,
): Promise<string[]> {
  if (stored.settings !== firstVersionIdentity(sumk, settings)) return ['settings or data'];
  const fixed = settings.impurities.filter(({ updatesOccupation }) => !updatesOccupation);
  if (fixed.length === 0) return [];
  const { occupations } = await fillingOf(sumk, settings, false);
  // Each of the two searches for μ may be off by `precision`.
  const agrees = (shell: number) =>
    occupations[shell].distance(stored.occupations[shell]) <= 2 * settings.precision;
  return fixed.every(({ shell }) => agrees(shell)) ? [] : ['data'];
}

async function readStored(sumk: SumkDFT, settings: Settings): Promise<Stored | undefined> {
  if (!settings.storage || !existsSync(settings.storage.file)) return undefined;
  const { file, group } = settings.storage;
  const { signal, memoryLimit } = settings.run;
  if (!(await listArchive(file, { signal })).includes(group)) return undefined;
  const refusal = (cause: string, remedy = 'Choose another group, or set restart to false to replace it.') =>
    new FockspaceError('INVALID_ARGUMENT', `The group ${group} of ${file} ${cause}. ${remedy}`);
  const keys = await listArchive(file, { path: group, signal });
  if (keys.length === 0) return undefined;
  if (!keys.includes('checkpoint'))
    throw refusal('holds results of another program', 'Choose another group.');
  if (!settings.restart) return undefined;

  const stored = await readArchive<Stored>(file, { path: `${group}/checkpoint`, signal, memoryLimit });
  if (stored.format === FORMAT && stored.version > VERSION) {
    throw refusal(`has a checkpoint of version ${stored.version}`, 'Update fockspace.');
  }
  if (!isWhole(stored, settings.impurities.length))
    throw refusal('has a damaged checkpoint, or one of other shells');
  const { mesh } = stored.sigma[0];
  if (!mesh.equals(settings.mesh))
    throw refusal(`is on ${mesh.toString()}, not on ${settings.mesh.toString()}`);
  if (stored.blocks !== blocksOf(sumk)) throw refusal('has another block structure');
  return stored;
}

function isWhole(stored: Stored, shells: number): boolean {
  const listOf = (type: abstract new (...args: never[]) => object, list: unknown, ...lengths: number[]) =>
    Array.isArray(list) &&
    (lengths.length === 0 || lengths.includes(list.length)) &&
    list.every((entry) => entry instanceof type);
  return (
    stored.format === FORMAT &&
    Number.isFinite(stored.mu) &&
    listOf(BlockGreensFunction, stored.sigma, shells) &&
    listOf(BlockGreensFunction, stored.occupations, shells) &&
    listOf(BlockGreensFunction, stored.fields, 0, 2 * shells) &&
    listOf(NdArray, stored.solver_states, shells) &&
    listOf(NdArray, stored.mixer) &&
    stored.residuals instanceof NdArray
  );
}
