import { Expression } from '../../expression/expression';
import { type RealMesh, requireKind } from '../../greens/meshes';
import { type DmftLoopOptions, LOOP_OPTIONS, readDriverOptions } from '../../impurity/dmft/driver/options';
import type { MixerOptions } from '../../impurity/dmft/mixer';
import { requireSolver } from '../../impurity/shell-solver';
import { type Communicator, SHARED_RUN_OPTIONS, type SharedRunOptions } from '../../runtime/communicator';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireChoice, requirePositive } from '../../runtime/validate';
import { EdSolver } from '../solvers/ed-solver';
import type { ShellSolver } from '../solvers/interface';
import type { DoubleCountingOptions } from '../sumk/double-counting';
import type { SumkDFT } from '../sumk/sumk-dft';
import { readLeaders, readMoments, withFreeSpins } from './magnetism';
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
export interface DftDmftOptions extends DmftLoopOptions, SharedRunOptions {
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
  /** Of the density, in the search for μ. Default: 1e-6. */
  readonly precision?: number;
  /** Gives the final Σ on this mesh too: by maximum entropy if the solver has noise. */
  readonly realMesh?: RealMesh;
  /** The moments n↑ − n↓ to start from. With them, `sumk` gets a block structure in which the spins may differ. */
  readonly moments?: PerShell<number>;
  /** Pairs of inequivalent shells, as of an antiferromagnet. The second is not solved: it is the first with its spins exchanged. */
  readonly spinFlips?: readonly (readonly [number, number])[];
  /** Is awaited after each iteration and its checkpoint. With `comm`, both are left to rank 0. */
  readonly onIteration?: (state: DftDmftState) => unknown;
}

const OPTIONS = [
  ...(['interaction', 'doubleCounting', 'solver', 'precision', 'realMesh', 'moments', 'spinFlips'] as const),
  ...LOOP_OPTIONS,
  ...SHARED_RUN_OPTIONS,
];

export type Settings = ReturnType<typeof readSettings>;
export type Impurity = ReturnType<typeof readImpurities>[number];

/** With moments, this sets the block structure of `sumk`, once all options have passed. */
export function readSettings(sumk: SumkDFT, options: DftDmftOptions, comm: Communicator | undefined) {
  const given = readOptions(options, OPTIONS, 'solveDftDmft');
  const { quantity = 'sigma', ...givenMixing } = readOptions(
    given.mixing,
    ['quantity', 'method', 'factor', 'history'],
    'mixing',
  );
  const driver = readDriverOptions<DftDmftState>(given, givenMixing, 1e-4, comm);
  const impurities = readImpurities(sumk, given);
  const { realMesh } = given;
  const moments =
    given.moments === undefined
      ? undefined
      : readMoments(sumk, impurities, perShell(given.moments, 'moments', impurities.length));
  const settings = {
    ...driver,
    impurities,
    moments,
    leaders: readLeaders(sumk, impurities, given.spinFlips ?? [], moments),
    mesh: requireKind(sumk.mesh, ['matsubara'], 'solveDftDmft'),
    givenMixing,
    quantity: requireChoice(quantity, 'the quantity of mixing', ['sigma', 'delta']),
    precision: requirePositive(given.precision ?? 1e-6, 'precision'),
    realMesh: realMesh === undefined ? undefined : requireKind(realMesh, ['real'], 'The option realMesh'),
    run: { ...driver.run, onProgress: driver.onProgress, ...(comm && { comm }) },
  };
  if (moments) sumk.setBlockStructure(withFreeSpins(sumk.blockStructure));
  return settings;
}

export function perShell<T>(value: PerShell<T>, name: string, count: number): T[] {
  if (!Array.isArray(value)) return range(count).map(() => value as T);
  if (value.length === count) return Array.from(value as T[]);
  throw invalidArgument(`one for all inequivalent shells, or a list of ${count},`, name, value);
}

function readImpurities({ blockStructure, data }: SumkDFT, given: Partial<DftDmftOptions>) {
  const listOf = <T>(value: PerShell<T>, name: string) => perShell(value, name, blockStructure.shells.length);
  const interactions = listOf(given.interaction as DftDmftOptions['interaction'], 'interaction');
  const corrections = listOf(given.doubleCounting ?? {}, 'doubleCounting');
  return listOf(given.solver ?? new EdSolver(), 'solver').map((solver, shell) => {
    requireSolver(solver);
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
