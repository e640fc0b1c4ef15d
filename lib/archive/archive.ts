import type { Generator, UserGeneratorJSON } from '../expression';
import { type Hdf5Part, listHdf5, readHdf5, updateHdf5 } from '../io/hdf5/files';
import { type Change, pathOf } from '../io/hdf5/nodes';
import { requirePath } from '../io/paths';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { checkCallbacks, readMemoryLimit, type RunOptions } from '../runtime/run-options';
import { invalidArgument, requireFunction } from '../runtime/validate';
import { Decoder } from './decode';
import { Encoder, entriesOf, requireName } from './encode';
import { type ArchiveValue, UnreadableValue } from './values';

const MOST_NAMES_IN_PATH = 100;

/** The options of `updateArchive`. */
export type UpdateArchiveOptions = Pick<RunOptions, 'signal'>;

/** The options of `listArchive`. */
export interface ListArchiveOptions extends Pick<RunOptions, 'signal'> {
  /** Such as `'dmft_output/Sigma_iw'`. Default: the whole archive. */
  readonly path?: string;
}

/** The options of `readArchive`. */
export interface ReadArchiveOptions extends ListArchiveOptions, Pick<RunOptions, 'memoryLimit'> {
  /** Rebuilds the user-defined generators of expressions, as in `Expression.fromJSON`. */
  readonly generator?: (json: UserGeneratorJSON) => Generator;
}

/**
 * The content of an HDF5 archive in TRIQS's layout, or of one part of it. `T` is not checked.
 *
 * @example
 * await updateArchive('run.h5', { 'results/mu': 0.28, 'results/orbitals': ['xy', 'xz', 'yz'] });
 * await readArchive('run.h5', { path: 'results' }); // { mu: 0.28, orbitals: ['xy', 'xz', 'yz'] }
 */
export async function readArchive<T = ArchiveValue>(
  file: string | URL,
  options?: ReadArchiveOptions,
): Promise<T> {
  const given = readOptions(options, ['path', 'generator', 'signal', 'memoryLimit'], 'readArchive');
  if (given.generator !== undefined) requireFunction(given.generator, 'generator');
  return (await readPart(requirePath(file, 'the file'), partOf(given), given.generator)) as T;
}

/**
 * The keys of a group, without reading their values.
 *
 * @example
 * await updateArchive('run.h5', { 'results/mu': 0.28 });
 * await listArchive('run.h5'); // ['results']
 */
export async function listArchive(file: string | URL, options?: ListArchiveOptions): Promise<string[]> {
  return listHdf5(
    requirePath(file, 'the file'),
    partOf(readOptions(options, ['path', 'signal'], 'listArchive')),
  );
}

/**
 * Stores each value under its path, in place of what was there, and keeps all else. The file and missing groups are
 * created. Either all changes are made or, also if the process is killed, none.
 *
 * @example
 * const g = GreensFunction.frequency(new MatsubaraMesh(40, 1025)).sub(0.3).inverse();
 * await updateArchive('run.h5', { 'dmft_output/G_iw': new BlockGreensFunction({ up: g, down: g }) });
 */
export async function updateArchive(
  file: string | URL,
  values: Readonly<Record<string, unknown>>,
  options?: UpdateArchiveOptions,
): Promise<void> {
  const { signal } = partOf(readOptions(options, ['signal'], 'updateArchive'));
  const [name, changes] = [requirePath(file, 'the file'), changesOf(values)];
  await updateHdf5(name, signal, () => changes);
}

export async function readPart(
  file: string,
  part: Hdf5Part,
  generator?: ReadArchiveOptions['generator'],
): Promise<ArchiveValue> {
  const node = await readHdf5(file, part);
  const value = await new Decoder({ generator, signal: part.signal }).decode(node);
  if (!(value instanceof UnreadableValue)) return value;
  throw new FockspaceError('PARSE_ERROR', `Cannot read ${pathOf(part.path)} of ${file}: ${value.reason}`);
}

export function partOf(options: ReadArchiveOptions): Hdf5Part {
  const { path = '', signal, memoryLimit } = options;
  checkCallbacks({ signal });
  return { path: namesOf(path), signal, memoryLimit: readMemoryLimit(memoryLimit) };
}

/** With copies of all numbers, so that the caller may go on to change them. */
export function changesOf(values: Readonly<Record<string, unknown>>): Change[] {
  if (typeof values !== 'object' || values === null || Array.isArray(values)) {
    throw invalidArgument('an object of values by path', 'values', values);
  }
  const encoder = new Encoder();
  const changes = entriesOf(values, 'values').map(([key, value]) => {
    const path = namesOf(key);
    if (path.length === 0) throw invalidArgument('the name of a member', 'a key of values', key);
    return { path, node: encoder.encode(value, pathOf(path)) };
  });
  const paths = changes.map(({ path }) => `${pathOf(path)}/`).sort();
  const inner = paths.findIndex((path, k) => k > 0 && path.startsWith(paths[k - 1]));
  if (inner < 0) return changes;
  const keys = `${paths[inner - 1].slice(0, -1)} and ${paths[inner].slice(0, -1)}`;
  throw new FockspaceError('INVALID_ARGUMENT', `The keys ${keys} overlap. Give one of them.`);
}

function namesOf(path: unknown): string[] {
  const names = typeof path === 'string' ? path.split('/').filter(Boolean) : undefined;
  if (names && names.length <= MOST_NAMES_IN_PATH) return names.map((name) => requireName(name, 'the path'));
  throw invalidArgument(`a text like 'group/key' of at most ${MOST_NAMES_IN_PATH} names`, 'the path', path);
}
