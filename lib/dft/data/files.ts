import { type ArchiveGroup, UnreadableValue } from '../../archive';
import { changesOf, partOf, readPart } from '../../archive/archive';
import { updateHdf5 } from '../../io/hdf5/files';
import type { Change, Group } from '../../io/hdf5/nodes';
import { requirePath } from '../../io/paths';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import type { RunOptions } from '../../runtime/run-options';
import { warn } from '../../runtime/warnings';
import { checkDftData, checkTypes } from './check';
import { fromGroups } from './from-archive';
import { GROUPS, PARTS } from './schema';
import { setAsideIn, usablePartsOf } from './side-data';
import { toGroup } from './to-archive';
import type { DftData, DftInput } from './types';

/** The options of `readDftData` and `writeDftData`. */
export type DftFileOptions = Pick<RunOptions, 'signal' | 'memoryLimit'>;

/** Two conversions of one calculation agree better than this. */
const SAME_CALCULATION = 1e-6;

/**
 * The groups `dft_*` of an archive that fockspace or TRIQS wrote, checked by `checkDftData`. Side data that do not fit
 * the bands are left out, and a call that needs them says why.
 *
 * @example
 * require('node:fs').writeFileSync('atom.hk', '1  1.0  1  1 1 0 1  1  1 1 0 1 0 0  1 1  0.3 0');
 * await writeDftData('atom.h5', await readHk('atom.hk'));
 * (await readDftData('atom.h5')).input.hopping.get(0, 0, 0, 0).re; // 0.3
 */
export async function readDftData(file: string | URL, options?: DftFileOptions): Promise<DftData> {
  const name = requirePath(file, 'the file');
  const data = await readParts(name, readOptions(options, ['signal', 'memoryLimit'], 'readDftData'));
  if (!data.input) {
    const message = `${name} has no group dft_input. Make it with \`fockspace convert\` or writeDftData.`;
    throw new FockspaceError('PARSE_ERROR', message);
  }
  return explaining('PARSE_ERROR', `Cannot use ${name}.`, () => usablePartsOf(data));
}

/**
 * Writes the parts of `data` as TRIQS's groups, and keeps all else in the archive. It is an error, and the file
 * stays as it was, if the archive would then hold groups of two calculations.
 *
 * @example
 * require('node:fs').writeFileSync('atom.hk', '1  1.0  1  1 1 0 1  1  1 1 0 1 0 0  1 1  0.3 0');
 * await writeDftData('atom.h5', await readHk('atom.hk'));
 * await writeDftData('atom.h5', { misc: { dftFermiEnergy: 5.8 } });
 */
export async function writeDftData(
  file: string | URL,
  data: Partial<DftData>,
  options?: DftFileOptions,
): Promise<void> {
  const name = requirePath(file, 'the file');
  const given = readOptions(options, ['signal', 'memoryLimit'], 'writeDftData');
  checkTypes(data);
  for (const [part, reason] of setAsideIn(data as DftData)) {
    warn('SKIPPED_OUTPUT', `${name} does not get ${part} of the archive that was read. ${reason}`);
  }
  const parts = PARTS.filter((part) => data[part]);
  const fresh: Partial<DftData> = Object.fromEntries(parts.map((part) => [part, data[part]]));
  const groups = changesOf(
    Object.fromEntries(parts.map((part) => [GROUPS[part].name, { $format: null, ...toGroup(data, part) }])),
  );
  await updateHdf5(name, partOf(given).signal, async (exists) => {
    const old = exists ? await readParts(name, given) : {};
    const kept = PARTS.filter((part) => old[part] && !fresh[part]).map((part) => GROUPS[part].name);
    if (fresh.input && !isSameCalculation(old.input, fresh.input)) {
      if (kept.length > 0 && old.input) {
        const message = `${name} holds ${kept.join(', ')} of another calculation. Convert those parts again too, write to another file, or delete this one.`;
        throw new FockspaceError('INVALID_ARGUMENT', message);
      }
      checkDftData({ ...old, ...fresh } as DftData);
      return groups;
    }
    if (!old.input)
      throw new FockspaceError('INVALID_ARGUMENT', `${name} has no group dft_input. Give input too.`);
    explaining('INVALID_ARGUMENT', `The data do not belong to the calculation in ${name}.`, () => {
      const { input = old.input, symmCorr = old.symmCorr } = fresh;
      const usable = usablePartsOf({ ...old, input, symmCorr });
      checkDftData({ ...usable, ...fresh, ...(fresh.misc && { misc: { ...usable.misc, ...fresh.misc } }) });
    });
    // Key by key, which keeps what other programs have added to a group. A new path replaces the old one.
    return groups.flatMap((group) => (group.path[0] === GROUPS.bands.name ? [group] : membersOf(group)));
  });
}

async function readParts(file: string, options: DftFileOptions): Promise<Partial<DftData>> {
  const only = PARTS.map((part) => GROUPS[part].name);
  const groups = (await readPart(file, { ...partOf(options), only })) as ArchiveGroup;
  for (const [name, group] of Object.entries(groups)) {
    if (group instanceof UnreadableValue && name === GROUPS.input.name) {
      throw new FockspaceError('PARSE_ERROR', `Cannot read /${name} of ${file}: ${group.reason}`);
    }
  }
  return fromGroups(groups);
}

function membersOf({ path, node }: Change): Change[] {
  return [...(node as Group).children].map(([key, child]) => ({ path: [...path, key], node: child }));
}

function explaining<T>(code: 'PARSE_ERROR' | 'INVALID_ARGUMENT', context: string, check: () => T): T {
  try {
    return check();
  } catch (cause) {
    if (!(cause instanceof FockspaceError)) throw cause;
    throw new FockspaceError(code, `${context} ${cause.message}`, { cause });
  }
}

/** `old` has not been checked. */
function isSameCalculation(old: Partial<DftInput> | undefined, input: DftInput): boolean {
  if (old?.SP !== input.SP || old.SO !== input.SO || old.dftCode !== (old.dftCode && input.dftCode))
    return false;
  return (['nOrbitals', 'bzWeights', 'hopping', 'projMat'] as const).every((field) => {
    const [a, b] = [old[field], input[field]];
    if (a?.shape?.join() !== b.shape.join() || a.type !== b.type) return false;
    return b.data.every((x, k) => Math.abs(x - a.data[k]) <= SAME_CALCULATION);
  });
}
