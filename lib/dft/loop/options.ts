import { Expression } from '../../expression/expression';
import { type RealMesh, requireKind } from '../../greens/meshes';
import { Mixer, type MixerOptions } from '../../impurity/dmft/mixer';
import { requirePath } from '../../io/paths';
import { type Communicator, SHARED_RUN_OPTIONS, type SharedRunOptions } from '../../runtime/communicator';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { checkCallbacks } from '../../runtime/run-options';
import {
  invalidArgument,
  requireBoolean,
  requireChoice,
  requireFunction,
  requireInteger,
  requirePositive,
} from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { EdSolver } from '../solvers/ed-solver';
import type { ShellSolver } from '../solvers/interface';
import type { DoubleCountingOptions } from '../sumk/double-counting';
import type { SumkDFT } from '../sumk/sumk-dft';
import type { DftDmftState } from './result';
import { type ShellInteraction, shellInteraction } from './shell-interaction';
import { ShellLayout } from './shell-layout';

/** One value for all inequivalent shells, or a list with one for each. */
export type PerShell<T> = T | readonly T[];

/** As in `calcDc`. `U` and `J` are by default those of the interaction. */
export interface ShellDoubleCounting extends Omit<DoubleCountingOptions, 'shell'> {
  /** Whose occupation enters: the impurity's in each iteration (the default), or that of the DFT bands without Σ. */
  readonly occupation?: 'impurity' | 'dft';
}

/** The options of `solveDftDmft`. */
export interface DftDmftOptions extends SharedRunOptions {
  /** An expression is taken in the basis of the solver, in the modes ('up', a) and ('dn', a). */
  readonly interaction: PerShell<ShellInteraction | Expression>;
  /** Default: FLL. */
  readonly doubleCounting?: PerShell<ShellDoubleCounting>;
  /** Default: `new EdSolver()`. */
  readonly solver?: PerShell<ShellSolver>;
  /** As in `Mixer`, and whether to mix `'sigma'` (the default) or `'delta'`. */
  readonly mixing?: MixerOptions & { readonly quantity?: 'sigma' | 'delta' };
  /** The largest change of Σ, in eV, and of the occupations at which the loop has converged. Default: 1e-4. */
  readonly tolerance?: number;
  /** Of this call. Default: 100. */
  readonly maxIterations?: number;
  /** Of the density, in the search for μ. Default: 1e-6. */
  readonly precision?: number;
  /** Gives the converged Σ on this mesh too. */
  readonly realMesh?: RealMesh;
  /** The HDF5 file that gets the results and a checkpoint after each iteration. Default: none. */
  readonly archive?: string | URL;
  /** Default: `'dmft_output'`. */
  readonly group?: string;
  /** Whether to go on from a checkpoint in that group; with false it is replaced. Default: true. */
  readonly restart?: boolean;
  /** Is awaited after each iteration and its checkpoint. With `comm`, both are left to rank 0. */
  readonly onIteration?: (state: DftDmftState) => unknown;
}

const OPTIONS = [
  ...(['interaction', 'doubleCounting', 'solver', 'mixing', 'tolerance', 'maxIterations'] as const),
  ...(['precision', 'realMesh', 'archive', 'group', 'restart', 'onIteration'] as const),
  ...SHARED_RUN_OPTIONS,
];

export type Settings = ReturnType<typeof readSettings>;
export type Impurity = Settings['impurities'][number];

export function readSettings(sumk: SumkDFT, options: DftDmftOptions, comm: Communicator | undefined) {
  const given = readOptions(options, OPTIONS, 'solveDftDmft');
  const { signal, onProgress, threads, memoryLimit, archive, realMesh, group = 'dmft_output' } = given;
  checkCallbacks(given);
  const { quantity = 'sigma', ...givenMixing } = readOptions(
    given.mixing,
    ['quantity', 'method', 'factor', 'history'],
    'mixing',
  );
  const { method = 'anderson', factor = 0.5, history = 5 } = givenMixing;
  if (typeof group !== 'string' || !/^[^/]+$/.test(group))
    throw invalidArgument("a name without '/'", 'group', group);
  const impurities = readImpurities(sumk, given);
  warnOfIdleOptions(given);
  return {
    impurities,
    mesh: requireKind(sumk.mesh, ['matsubara'], 'solveDftDmft'),
    mixer: new Mixer({ method, factor, history: givenMixing.history }),
    mixing: { quantity, factor, history: method === 'linear' ? 0 : history },
    givenMixing,
    mixesDelta: requireChoice(quantity, 'the quantity of mixing', ['sigma', 'delta']) === 'delta',
    tolerance: requirePositive(given.tolerance ?? 1e-4, 'tolerance'),
    maxIterations: requireInteger(given.maxIterations ?? 100, 'maxIterations', 1),
    precision: requirePositive(given.precision ?? 1e-6, 'precision'),
    realMesh: realMesh === undefined ? undefined : requireKind(realMesh, ['real'], 'The option realMesh'),
    storage: archive === undefined ? undefined : { file: requirePath(archive, 'archive'), group },
    restart: requireBoolean(given.restart ?? true, 'restart'),
    onIteration: requireFunction(given.onIteration ?? (() => undefined), 'onIteration'),
    run: { signal, onProgress, threads, memoryLimit, ...(comm && { comm }) },
  };
}

function warnOfIdleOptions(given: Partial<DftDmftOptions>): void {
  for (const name of ['group', 'restart'] as const) {
    if (given[name] === undefined || given.archive !== undefined) continue;
    warn('NO_EFFECT', `${name} has no effect without archive: nothing is read or saved. Give archive too.`);
  }
}

function readImpurities({ blockStructure, data }: SumkDFT, given: Partial<DftDmftOptions>) {
  const count = blockStructure.shells.length;
  const listOf = <T>(value: PerShell<T>, name: string): T[] => {
    if (!Array.isArray(value)) return range(count).map(() => value as T);
    if (value.length === count) return Array.from(value as T[]);
    throw invalidArgument(`one for all inequivalent shells, or a list of ${count},`, name, value);
  };
  const interactions = listOf(given.interaction as DftDmftOptions['interaction'], 'interaction');
  const corrections = listOf(given.doubleCounting ?? {}, 'doubleCounting');
  return listOf(given.solver ?? new EdSolver(), 'solver').map((solver, shell) => {
    if (typeof solver?.solve !== 'function')
      throw invalidArgument('an object with a method solve', 'solver', solver);
    const layout = new ShellLayout(blockStructure.shells[shell], data.input);
    const own = interactions[shell];
    const interaction = shellInteraction(own, data.input, shell, layout);
    const { occupation = 'impurity', ...chosen } = readOptions(
      corrections[shell],
      ['formula', 'U', 'J', 'value', 'occupation'],
      'doubleCounting',
    );
    const defaults = own instanceof Expression || chosen.value !== undefined ? undefined : own;
    const doubleCounting = { ...chosen, U: chosen.U ?? defaults?.U, J: chosen.J ?? defaults?.J, shell };
    if (doubleCounting.U === undefined && chosen.value === undefined) {
      throw invalidArgument(
        'U and J, or a value, as the interaction is an expression,',
        'doubleCounting',
        chosen,
      );
    }
    const updatesOccupation = requireChoice(occupation, 'occupation', ['impurity', 'dft']) === 'impurity';
    return { shell, layout, interaction, solver, doubleCounting, updatesOccupation };
  });
}
