// The group `history` of a loop: `observables/<n>` and `Sigma_iw/<n>` of each iteration n.
//
// An update of an archive copies the file, so that it is made whole or not at all. If each iteration added its Σ, the
// time would grow as the square of their number. So later ones wait in a folder beside the archive, a file each, and
// are moved in together when the run ends, or, after a kill, when the next one starts.
import * as fs from 'node:fs/promises';
import * as path from 'node:path';
import { listArchive, readArchive, updateArchive } from '../../../archive/archive';
import { mapValues } from '../../../greens/stacks';
import { NdArray } from '../../../io/nd-array';
import { exists } from '../../../io/paths';
import { FockspaceError } from '../../../runtime/errors';
import type { RunOptions } from '../../../runtime/run-options';
import type { DmftIteration, ShellFunction } from './scheme';
import { scalar, vector } from './stored-values';

/** So many iterations go straight into the archive. Their Σ take about as much room as the checkpoint. */
const DIRECT_ITERATIONS = 32;
/** The waiting files are moved in pieces of about this size. */
const BYTES_AT_ONCE = 2 ** 28;

export interface Storage {
  readonly file: string;
  readonly group: string;
}

interface Observables {
  readonly residual: number;
  readonly chemical_potential: number;
  readonly effort: number;
  readonly shells: readonly Record<'occupations' | 'Z', Record<string, NdArray>>[];
}

type Entry = Record<'observables' | 'Sigma_iw', unknown>;

export class StoredHistory {
  readonly #folder: string;

  constructor(
    private readonly storage: Storage,
    private readonly run: Pick<RunOptions, 'signal' | 'memoryLimit'>,
  ) {
    this.#folder = `${storage.file}.${encodeURIComponent(storage.group)}.history`;
  }

  /** Returns what is to be written with the checkpoint, by its path in the group. The first iteration replaces all. */
  async add(record: DmftIteration, sigma: readonly ShellFunction[]): Promise<Record<string, unknown>> {
    const { iterations, residual, chemicalPotential, effort, shells } = record;
    const observables = {
      ...mapValues({ residual, chemical_potential: chemicalPotential, effort }, scalar),
      shells: shells.map(({ occupations, quasiparticleWeight }) => ({
        occupations: mapValues(occupations, vector),
        Z: mapValues(quasiparticleWeight, vector),
      })),
    };
    const entry: Entry = { observables, Sigma_iw: sigma };
    if (iterations === 1) {
      await this.#inFolder(() => fs.rm(this.#folder, { recursive: true, force: true }));
      return { history: mapValues(entry, (value) => ({ 1: value })) };
    }
    if (iterations <= DIRECT_ITERATIONS) return Object.fromEntries(pathsOf(iterations, entry));
    await this.#inFolder(() => fs.mkdir(this.#folder, { recursive: true }));
    await updateArchive(path.join(this.#folder, `${iterations}.h5`), entry, { signal: this.run.signal });
    return {};
  }

  /** Moves the waiting iterations into the archive, also after an abort. */
  async gather(): Promise<void> {
    if (!(await exists(this.#folder))) return;
    const { file, group } = this.storage;
    const names = (await this.#inFolder(() => fs.readdir(this.#folder))).filter((name) =>
      /^\d+\.h5$/.test(name),
    );
    while (names.length > 0) {
      const changes: [string, unknown][] = [];
      for (let bytes = 0; bytes < BYTES_AT_ONCE && names.length > 0;) {
        const name = names.pop() as string;
        const waiting = path.join(this.#folder, name);
        changes.push(...pathsOf(parseInt(name), await readArchive<Entry>(waiting)));
        bytes += (await this.#inFolder(() => fs.stat(waiting))).size;
      }
      await updateArchive(
        file,
        Object.fromEntries(changes.map(([key, value]) => [`${group}/${key}`, value])),
      );
    }
    await this.#inFolder(() => fs.rm(this.#folder, { recursive: true, force: true }));
  }

  /** Those of the first `count` iterations that the archive has, whole. */
  async read(count: number): Promise<DmftIteration[]> {
    const { file, group } = this.storage;
    const has = async (parent: string, name: string) =>
      (await listArchive(file, { path: parent, signal: this.run.signal })).includes(name);
    if (!(await has(group, 'history')) || !(await has(`${group}/history`, 'observables'))) return [];
    const { signal, memoryLimit } = this.run;
    const stored = await readArchive<Record<string, Observables>>(file, {
      ...{ path: `${group}/history/observables`, signal, memoryLimit },
    });
    return Object.entries(stored)
      .filter(([key, observables]) => Number(key) <= count && isWhole(observables))
      .map(([key, observables]) => recordOf(Number(key), observables));
  }

  async #inFolder<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const message = `Cannot keep the history in ${this.#folder}: ${(error as Error).message}.`;
      throw new FockspaceError('FILE_FAILED', message, { cause: error });
    }
  }
}

function pathsOf(iteration: number, entry: Entry): [string, unknown][] {
  return Object.entries(entry).map(([name, value]) => [`history/${name}/${iteration}`, value]);
}

function isWhole({ residual, chemical_potential: mu, effort, shells }: Observables): boolean {
  const hasLists = (lists: object) => Object.values(lists ?? [0]).every((list) => list instanceof NdArray);
  return (
    [residual, mu, effort].every(Number.isFinite) &&
    Array.isArray(shells) &&
    shells.every(({ occupations, Z }: Observables['shells'][number]) => hasLists(occupations) && hasLists(Z))
  );
}

function recordOf(iterations: number, observables: Observables): DmftIteration {
  const { residual, chemical_potential: chemicalPotential, effort, shells } = observables;
  const listsOf = (stored: Record<string, NdArray>) => mapValues(stored, ({ data }) => [...data]);
  return {
    ...{ iterations, residual, chemicalPotential, effort },
    shells: shells.map(({ occupations, Z }) => shellRecord(listsOf(occupations), listsOf(Z))),
  };
}

/** The blocks are added in the order of their names, so that a record that is read back has the same digits. */
export function shellRecord(
  occupations: Record<string, number[]>,
  quasiparticleWeight: Record<string, number[]>,
): DmftIteration['shells'][number] {
  const names = Object.keys(occupations).sort();
  const density = names.flatMap((name) => occupations[name]).reduce((sum, n) => sum + n, 0);
  return { density, occupations, quasiparticleWeight };
}
