import { MatsubaraMesh } from '../../greens/meshes';
import type { Communicator } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import {
  invalidArgument,
  requireFinite,
  requireFunction,
  requireInteger,
  requirePositive,
} from '../../runtime/validate';
import type { Bath } from '../baths/bath';
import { LOCAL_PARAMETERS, type LocalParameters } from '../baths/one-body';
import { type BathFitOptions, FIT_OPTIONS } from '../fit/options';
import { requireSolver, type ShellSolver } from '../shell-solver';
import { type ImpuritySolveOptions, SOLVE_OPTIONS } from '../solver/options';
import { type ChemicalPotentialOptions, ChemicalPotentialSearch } from './chemical-potential';
import { type DmftLoopOptions, LOOP_OPTIONS, readDriverOptions } from './driver/options';
import type { MixerOptions } from './mixer';
import type { DmftState, ShellDmftState } from './state';

/** The options of `solveDmft`. `onProgress` hears of each iteration, as the stage `'dmft'` with its residual. */
export interface DmftOptions extends DmftLoopOptions, RunOptions {
  /** The inverse temperature. At zero temperature it still sets the frequencies of the fit. */
  readonly beta: number;
  /** Default: false. */
  readonly zeroTemperature?: boolean;
  /** The number of positive Matsubara frequencies. Default: 1024. */
  readonly frequencyCount?: number;
  /** The residual below which the loop has converged. Default: 10⁻⁵. */
  readonly tolerance?: number;
  /** How Δ is mixed before each fit. */
  readonly mixing?: MixerOptions;
  /** Electrons per site, of all orbitals and spins. With it, the chemical potential is searched for. */
  readonly density?: number;
  readonly search?: ChemicalPotentialOptions;
  /** For `fitBath`. */
  readonly fit?: Omit<BathFitOptions, keyof LocalParameters | keyof RunOptions>;
  /** For `ImpuritySolver.solve`. */
  readonly solver?: Omit<
    ImpuritySolveOptions,
    'beta' | 'zeroTemperature' | 'start' | 'comm' | keyof RunOptions
  >;
  /** Changes each bath after its fit. */
  readonly symmetrize?: (bath: Bath, site: number) => Bath;
  /** Is given, and awaited after, each iteration: the place to save the baths. With `comm`, on rank 0 only. */
  readonly onIteration?: (state: DmftState) => unknown;
  /** The ranks that share each impurity solve. Each gets the whole result. */
  readonly comm?: Communicator;
}

/** The options of `solveDmft` with a solver such as `CtHybSolver`. The loop then mixes Σ, and `tolerance` bounds its change. */
export interface ShellDmftOptions<Solver extends ShellSolver = ShellSolver> extends Omit<
  DmftOptions,
  'solver' | 'onIteration' | (typeof OF_BATHS)[number]
> {
  readonly solver: Solver;
  /** Is awaited after each iteration and its checkpoint. With `comm`, on rank 0 only. */
  readonly onIteration?: (state: ShellDmftState<Solver>) => unknown;
}

const OF_BATHS = ['zeroTemperature', 'fit', 'symmetrize'] as const;
const OPTIONS = [
  ...(['beta', 'frequencyCount', 'density', 'search', 'solver', 'comm'] as const),
  ...OF_BATHS,
  ...LOOP_OPTIONS,
  ...RUN_OPTIONS,
];
const SET_BY_THE_LOOP: readonly string[] = [
  'beta',
  'zeroTemperature',
  'start',
  'comm',
  ...LOCAL_PARAMETERS,
  ...RUN_OPTIONS,
];

export type ModelSettings = Omit<ShellSettings, 'solver' | 'onIteration'>;
export type BathSettings = ReturnType<typeof readBathOptions>;
export type ShellSettings = ReturnType<typeof readShellOptions>;

function readModel(
  given: Partial<Pick<DmftOptions, 'beta' | 'frequencyCount' | 'density' | 'search'>>,
  orbitals: number,
) {
  const { frequencyCount = 1024, density, search } = given;
  const beta = requirePositive(given.beta, 'beta');
  if (
    density === undefined
      ? search !== undefined
      : !(requireFinite(density, 'density') > 0 && density < 2 * orbitals)
  ) {
    throw invalidArgument(`a number between 0 and ${2 * orbitals}, in a search for μ,`, 'density', density);
  }
  return {
    mesh: new MatsubaraMesh(beta, requireInteger(frequencyCount, 'frequencyCount', 1)),
    target: density,
    search: density === undefined ? undefined : new ChemicalPotentialSearch(density, search),
    searchOptions: search,
  };
}

export function readBathOptions(options: DmftOptions, orbitals: number) {
  const given = readOptions(options, OPTIONS, 'solveDmft');
  const { symmetrize = (bath: Bath) => bath, zeroTemperature, density, comm } = given;
  const driver = readDriverOptions<DmftState>(given, given.mixing, 1e-5, comm);
  const model = readModel(given, orbitals);
  if (density !== undefined && density !== orbitals && given.fit?.particleHole === true) {
    throw invalidArgument(`${orbitals}, as a particle-hole symmetric fit demands,`, 'density', density);
  }
  return {
    ...driver,
    ...model,
    given,
    fit: { ...readPart<BathFitOptions>(given.fit, FIT_OPTIONS, 'fit'), ...driver.run },
    solver: {
      ...readPart<Partial<ImpuritySolveOptions>>(given.solver, SOLVE_OPTIONS, 'solver'),
      beta: model.mesh.beta,
      zeroTemperature,
      comm,
      ...driver.run,
    },
    symmetrize: requireFunction(symmetrize, 'symmetrize'),
  };
}

export function readShellOptions(options: ShellDmftOptions, orbitals: number) {
  const given = readOptions<ShellDmftOptions & Pick<DmftOptions, (typeof OF_BATHS)[number]>>(
    options,
    OPTIONS,
    'solveDmft',
  );
  const idle = OF_BATHS.find((name) => given[name] !== undefined);
  if (idle) {
    const cause = `${idle} is an option of the loop's own baths, which it does not have with this solver.`;
    throw new FockspaceError('INVALID_ARGUMENT', `${cause} Leave it out.`);
  }
  return {
    ...readDriverOptions<ShellDmftState>(given, given.mixing, 1e-5, given.comm),
    ...readModel(given, orbitals),
    solver: requireSolver(options.solver),
  };
}

function readPart<T extends object>(
  part: T | undefined,
  known: readonly (keyof T & string)[],
  name: string,
): Partial<T> {
  return readOptions(
    part,
    known.filter((key) => !SET_BY_THE_LOOP.includes(key)),
    `the option ${name} of solveDmft`,
  );
}
