import { readOptions } from '../../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../../runtime/run-options';
import {
  invalidArgument,
  requireArray,
  requireBoolean,
  requireFinite,
  requireInteger,
} from '../../../runtime/validate';
import { LARGEST_L, MOST_SHELLS } from '../shells';

/** The options of `readHk`. */
export interface HkOptions extends RunOptions {
  /** Whether all real parts of a matrix come before its imaginary parts, or else pairs (re, im). Default: true. */
  readonly firstRealPartMatrix?: boolean;
  /** Whether only the elements with j ≥ i are listed. Default: false. */
  readonly onlyUpperTriangle?: boolean;
  /** Whether a weight for each k-point follows the header. Default: false, for equal weights. */
  readonly weightsInFile?: boolean;
  /** The electrons in all orbitals. Default: that of the header; for w2dynamics half filling, with a warning. */
  readonly density?: number;
  /**
   * For a file of w2dynamics: the correlated shells. Each has `dim` orbitals from `offset` on, which counts from 0
   * and is by default the end of the shell before. Shells of one `sort` and l are equivalent; by default none are.
   * Default: one shell of all orbitals, with a warning if there are several.
   */
  readonly shells?: readonly {
    readonly l: number;
    readonly dim: number;
    readonly sort?: number;
    readonly offset?: number;
  }[];
  /** For a file of w2dynamics: whether it holds all spins up and then all down, as for `ReadInSO`. Default: false. */
  readonly spinOrbit?: boolean;
}

const NAMES = [
  'firstRealPartMatrix',
  'onlyUpperTriangle',
  'weightsInFile',
  'density',
  'shells',
  'spinOrbit',
] as const;

export function readHkOptions(options: HkOptions | undefined) {
  const {
    firstRealPartMatrix = true,
    onlyUpperTriangle = false,
    weightsInFile = false,
    density,
    shells,
    spinOrbit = false,
    ...run
  } = readOptions(options, [...NAMES, ...RUN_OPTIONS], 'readHk');
  return {
    firstRealPartMatrix: requireBoolean(firstRealPartMatrix, 'firstRealPartMatrix'),
    onlyUpperTriangle: requireBoolean(onlyUpperTriangle, 'onlyUpperTriangle'),
    weightsInFile: requireBoolean(weightsInFile, 'weightsInFile'),
    density: density === undefined ? undefined : requireFinite(density, 'density'),
    shells: shells === undefined ? undefined : readShells(shells),
    spinOrbit: requireBoolean(spinOrbit, 'spinOrbit'),
    run,
  };
}

export type HkRequest = ReturnType<typeof readHkOptions>;

function readShells(shells: NonNullable<HkOptions['shells']>) {
  if (!Array.isArray(shells) || shells.length === 0 || shells.length > MOST_SHELLS) {
    throw invalidArgument(`an array of 1 to ${MOST_SHELLS} shells { l, dim }`, 'shells', shells);
  }
  let end = 0;
  const given = requireArray<(typeof shells)[number]>(shells, 'shells').map((shell, c) => {
    const name = `shells[${c}]`;
    const { l, dim, sort, offset = end } = readOptions(shell, ['l', 'dim', 'sort', 'offset'], name);
    const checked = {
      l: requireInteger(l, `${name}.l`, 0, LARGEST_L),
      dim: requireInteger(dim, `${name}.dim`, 1),
      sort: sort === undefined ? undefined : requireInteger(sort, `${name}.sort`, 0),
      offset: requireInteger(offset, `${name}.offset`, end),
    };
    end = checked.offset + checked.dim;
    return checked;
  });
  let lastSort = Math.max(0, ...given.map(({ sort = 0 }) => sort));
  return given.map((shell) => ({ ...shell, sort: shell.sort ?? ++lastSort }));
}
