// What a SumkDFT saves, under the names that TRIQS gives it.
import { readArchive, updateArchive } from '../../archive';
import { mapValues } from '../../greens/stacks';
import { requireMatrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireArray, requireChoice, requireFinite } from '../../runtime/validate';
import { BlockStructure } from './block-structure';
import { type BlockMatrix, storedMatrix } from './blocks';
import { requireRecord } from './shell-structure';

/** What `save` and `load` know. */
export interface SavedValues {
  readonly chemicalPotential: number;
  readonly dcImp: BlockMatrix[];
  readonly dcEnerg: number[];
  readonly blockStructure: BlockStructure;
}

export type SavedName = keyof SavedValues;

/** The options of `save` and `load`. */
export interface StorageOptions {
  /** Default: the archive that was opened. */
  readonly file?: string | URL;
  /** Default: `'user_data'`. */
  readonly group?: string;
  readonly signal?: AbortSignal;
}

const FIELDS: { [Name in SavedName]: { key: string; read: (stored: unknown) => SavedValues[Name] } } = {
  chemicalPotential: {
    key: 'chemical_potential',
    read: (stored) => requireFinite(stored, 'chemical_potential'),
  },
  dcImp: {
    key: 'dc_imp',
    read: (stored) =>
      requireArray(stored as Record<string, unknown>[], 'dc_imp').map((shell) =>
        mapValues(requireRecord(shell, 'dc_imp'), (value, spin) =>
          requireMatrix(storedMatrix(value), `'${spin}' of dc_imp`),
        ),
      ),
  },
  dcEnerg: {
    key: 'dc_energ',
    read: (stored) =>
      requireArray(stored as unknown[], 'dc_energ').map((energy) => requireFinite(energy, 'dc_energ')),
  },
  blockStructure: { key: 'block_structure', read: (stored) => BlockStructure.fromArchive(stored) },
};

function readRequest(
  opened: string | undefined,
  names: readonly SavedName[],
  options: StorageOptions | undefined,
  owner: string,
) {
  const {
    file = opened,
    group = 'user_data',
    signal,
  } = readOptions(options, ['file', 'group', 'signal'], owner);
  if (typeof group !== 'string') throw invalidArgument('a string', 'group', group);
  if (file === undefined) {
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `This SumkDFT was not opened from an archive. Give ${owner} a file.`,
    );
  }
  const fields = requireArray(names, 'names').map((given) => {
    const name = requireChoice(given, `a name to ${owner}`, Object.keys(FIELDS) as SavedName[]);
    return { name, path: `${group}/${FIELDS[name].key}` };
  });
  return { file, signal, fields };
}

export async function save(
  values: SavedValues,
  opened: string | undefined,
  names: readonly SavedName[],
  options?: StorageOptions,
): Promise<void> {
  const { file, signal, fields } = readRequest(opened, names, options, 'save');
  const stored = (name: SavedName) => (name === 'blockStructure' ? values[name].toArchive() : values[name]);
  await updateArchive(file, Object.fromEntries(fields.map(({ name, path }) => [path, stored(name)])), {
    signal,
  });
}

export async function load(
  opened: string | undefined,
  names: readonly SavedName[],
  options?: StorageOptions,
): Promise<unknown[]> {
  const { file, signal, fields } = readRequest(opened, names, options, 'load');
  const values = [];
  for (const { name, path } of fields) {
    const stored = await readArchive(file, { path, signal });
    try {
      values.push(FIELDS[name].read(stored));
    } catch (cause) {
      if (!(cause instanceof FockspaceError)) throw cause;
      throw new FockspaceError('PARSE_ERROR', `Cannot use ${path} of ${String(file)}. ${cause.message}`, {
        cause,
      });
    }
  }
  return values;
}
