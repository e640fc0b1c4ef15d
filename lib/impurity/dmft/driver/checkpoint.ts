// A loop's group in an archive: the results under TRIQS's names, `history`, and `checkpoint`, from which the next
// iteration starts. docs/dft-dmft.md lists the keys.
import { existsSync } from 'node:fs';
import { listArchive, readArchive, updateArchive } from '../../../archive/archive';
import { BlockGreensFunction } from '../../../greens/block-greens-function';
import type { MatsubaraMesh } from '../../../greens/meshes';
import { NdArray } from '../../../io/nd-array';
import { type Communicator, onRootOf } from '../../../runtime/communicator';
import { FockspaceError } from '../../../runtime/errors';
import { range } from '../../../runtime/range';
import type { RunOptions } from '../../../runtime/run-options';
import { warn } from '../../../runtime/warnings';
import type { MixerStep } from '../mixer';
import { type Storage, StoredHistory } from './history';
import type { Identity } from './identity';
import { FIRST_EFFORT } from './schedule';
import type { DmftIteration, DmftSummary, ShellFunction } from './scheme';
import type { Sample } from './statistics';
import { isListOf, vector } from './stored-values';

const VERSION = 3;

export interface Checkpoint<Start> {
  readonly start: Start;
  /** Of the iterations before `start`, like `history`. */
  readonly residuals: readonly number[];
  readonly history: readonly DmftIteration[];
  readonly mixer: readonly MixerStep[];
  /** The last iterations of a noisy solver, as far as they had the same effort. */
  readonly window: readonly Sample[];
  readonly effort: number;
  readonly isGuess: boolean;
  readonly isNoisy: boolean;
}

/** The members of a stored checkpoint that are the driver's. Those from `mixer_noise` on came with version 3. */
export interface Stored {
  readonly format: string;
  readonly version: number;
  readonly identity?: Identity;
  readonly residuals: NdArray;
  /** The input and the residual of each step, and then padding. */
  readonly mixer: NdArray[];
  readonly is_guess: boolean;
  /** Of each step. */
  readonly mixer_noise?: NdArray;
  readonly window?: Sample[];
  readonly budget?: string;
  readonly effort?: number;
  readonly is_noisy?: boolean;
}

/** How a scheme is stored. */
export interface Format<Start, State> {
  readonly name: string;
  readonly identity: Identity;
  readonly budget: string;
  readonly mesh: MatsubaraMesh;
  /** The members of the group, and those that `start` adds to the checkpoint. */
  readonly resultsOf: (state: State) => object;
  readonly encode: (start: Start) => object;
  /** Nothing if it is damaged. `fits` is false if its functions have other blocks than the loop's. */
  readonly decode: (stored: Stored) => { start: Start; mesh: MatsubaraMesh; fits: boolean } | undefined;
  /** For a checkpoint without an identity: in what its run differs from this one. */
  readonly changesSince?: (stored: Stored, start: Start) => Promise<string[]>;
  /** What is worth keeping of another run's start. */
  readonly guessFrom: (start: Start, changes: readonly string[]) => Start | Promise<Start>;
}

export function freshCheckpoint<Start>(start: Start): Checkpoint<Start> {
  const nothing = { residuals: [], history: [], mixer: [], window: [] };
  return { start, ...nothing, effort: FIRST_EFFORT, isGuess: true, isNoisy: false };
}

export class LoopArchive<Start, State> {
  readonly history: StoredHistory;
  /** HDF5 would not use the room of a list again that is replaced by a shorter one. So this one is padded. */
  #mixerLength = 0;

  constructor(
    private readonly storage: Storage,
    private readonly format: Format<Start, State>,
    private readonly run: Pick<RunOptions, 'signal' | 'memoryLimit'>,
    private readonly comm: Communicator | undefined,
  ) {
    this.history = new StoredHistory(storage, run);
  }

  async save(
    checkpoint: Checkpoint<Start>,
    { iterations, converged, residuals, history }: DmftSummary,
    state: State,
    sigma: readonly ShellFunction[],
  ): Promise<void> {
    const { name, identity, budget } = this.format;
    const steps = checkpoint.mixer.flatMap(({ input, residual }) => [vector(input), vector(residual)]);
    this.#mixerLength = steps.length > 0 ? Math.max(this.#mixerLength, steps.length) : 0;
    const stored: Stored = {
      ...{ format: name, version: VERSION, identity, budget },
      ...this.format.encode(checkpoint.start),
      residuals: vector(checkpoint.residuals),
      mixer: range(this.#mixerLength).map((k) => steps[k] ?? steps[0]),
      mixer_noise: vector(checkpoint.mixer.map(({ noise }) => noise)),
      window: [...checkpoint.window],
      effort: checkpoint.effort,
      is_guess: checkpoint.isGuess,
      is_noisy: checkpoint.isNoisy,
    };
    const values = {
      ...{ iterations, converged, residuals: vector(residuals), checkpoint: stored },
      ...this.format.resultsOf(state),
      ...(await this.history.add(history[history.length - 1], sigma)),
    };
    const { file, group } = this.storage;
    const changes = Object.entries(values).map(([key, value]): [string, unknown] => [
      `${group}/${key}`,
      value,
    ]);
    await updateArchive(file, Object.fromEntries(changes), { signal: this.run.signal });
  }

  /** That of the archive, if there is one to go on from. Of one that belongs to another run, only a guess is kept. */
  async resume(restart: boolean): Promise<Checkpoint<Start> | undefined> {
    const found = await this.#read(restart);
    await onRootOf(this.comm, () => found && this.history.gather());
    if (!found) return undefined;
    const { stored, start } = found;
    const { identity, budget, changesSince, guessFrom } = this.format;
    const parts = new Set([...Object.keys(identity), ...Object.keys(stored.identity ?? {})]);
    const changes =
      stored.version === 1 && changesSince
        ? await changesSince(stored, start)
        : [...parts].filter((part) => identity[part] !== stored.identity?.[part]);
    if (changes.length > 0) {
      warn(
        'STALE_CHECKPOINT',
        `The checkpoint in ${this.storage.file} belongs to a run that differs in: ${changes.join(', ')}. Its Σ, μ and ` +
          'baths are first guesses, and its results are replaced. Set restart to false to start afresh.',
      );
      return { ...freshCheckpoint(await guessFrom(start, changes)), isNoisy: stored.is_noisy ?? false };
    }
    const noises = stored.mixer_noise?.data ?? new Float64Array(stored.mixer.length >> 1);
    this.#mixerLength = stored.mixer.length;
    return {
      start,
      residuals: [...stored.residuals.data],
      history: await this.history.read(stored.residuals.data.length),
      mixer: Array.from(noises, (noise, k) => ({
        input: stored.mixer[2 * k].data,
        residual: stored.mixer[2 * k + 1].data,
        noise,
      })),
      window: stored.budget === budget ? (stored.window ?? []) : [],
      effort: stored.effort ?? FIRST_EFFORT,
      isGuess: stored.is_guess,
      isNoisy: stored.is_noisy ?? false,
    };
  }

  async #read(restart: boolean): Promise<{ stored: Stored; start: Start } | undefined> {
    const { file, group } = this.storage;
    const { signal, memoryLimit } = this.run;
    if (!existsSync(file) || !(await listArchive(file, { signal })).includes(group)) return undefined;
    const refusal = (
      cause: string,
      remedy = 'Choose another group, or set restart to false to replace it.',
    ) => new FockspaceError('INVALID_ARGUMENT', `The group ${group} of ${file} ${cause}. ${remedy}`);
    const keys = await listArchive(file, { path: group, signal });
    if (keys.length === 0) return undefined;
    if (!keys.includes('checkpoint'))
      throw refusal('holds results of another program', 'Choose another group.');
    if (!restart) return undefined;

    const stored = await readArchive<Stored>(file, { path: `${group}/checkpoint`, signal, memoryLimit });
    const isOurs = /^fockspace\/.*checkpoint$/.test(String(stored.format));
    if (isOurs && stored.version > VERSION)
      throw refusal(`has a checkpoint of version ${stored.version}`, 'Update fockspace.');
    if (isOurs && stored.format !== this.format.name)
      throw refusal('has the checkpoint of another kind of loop', 'Choose another group.');
    const decoded = isOurs && isWhole(stored) && this.format.decode(stored);
    if (!decoded) throw refusal('has a damaged checkpoint, or one of other shells');
    if (!decoded.mesh.equals(this.format.mesh))
      throw refusal(`is on ${decoded.mesh.toString()}, not on ${this.format.mesh.toString()}`);
    if (!decoded.fits) throw refusal('has another block structure');
    return { stored, start: decoded.start };
  }
}

function isWhole({ residuals, mixer, mixer_noise: noises, window = [], effort = 1 }: Stored): boolean {
  const isSample = ({ values, errors, changes }: Sample) =>
    [values, errors, changes].every((list) => isListOf(BlockGreensFunction, list));
  return (
    residuals instanceof NdArray &&
    isListOf(NdArray, mixer) &&
    (noises === undefined || (noises instanceof NdArray && 2 * noises.data.length <= mixer.length)) &&
    Array.isArray(window) &&
    window.every(isSample) &&
    effort > 0 &&
    effort <= 1
  );
}
