import type { Communicator } from '../../runtime/communicator';
import { readOptions } from '../../runtime/options';
import { RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
import { requireBoolean, requireChoice, requireInteger, requirePositive } from '../../runtime/validate';
import { requireTolerance } from '../../solvers/arguments';
import { type Method, METHODS } from '../../solvers/solver-options';
import { largestCoupling } from '../../solvers/temperature';
import type { ThermalStates } from '../../solvers/thermal-states';
import type { Model } from './model';
import { readSectorList, type SectorList } from './sectors';

/** The argument of `ImpuritySolver.solve`. */
export interface ImpuritySolveOptions extends RunOptions {
  /** The inverse temperature. At zero temperature it still sets the Matsubara frequencies. */
  readonly beta: number;
  /** Whether to take the ground states alone, all with the same weight. Default: false. */
  readonly zeroTemperature?: boolean;
  /** The most Boltzmann weight that may be left out. Default: 1e-9. */
  readonly cutoff?: number;
  /** States this close to the lowest are ground states. Default: 1e-9, times the largest coupling if that is below 1. */
  readonly groundStateThreshold?: number;
  /** It is an error if more states than this must be found. Default: 5000. */
  readonly maxStates?: number;
  /** Converges G at every z with |Im z| ≥ broadening within the solve, and not later on the calling thread. */
  readonly broadening?: number;
  /** How the states are found. Default: `'auto'`. */
  readonly method?: Method;
  /** The relative accuracy of the states and of G. Default: 1e-12. */
  readonly tolerance?: number;
  /** The most applications of the Hamiltonian in one sector, and in one Lanczos run for G. Default: 100000. */
  readonly maxIterations?: number;
  /** Chooses the random starts. Default: 0. */
  readonly seed?: number;
  /**
   * Takes the states of these sectors alone, as if no others existed. Each is [N↑, N↓] of impurity and bath; in the mode
   * `'nonsu2'` it is [N↑ + N↓], and in `'superc'` [N↑ − N↓]. Default: all.
   */
  readonly sectors?: readonly (readonly number[])[];
  /** The solution of a nearby problem, whose states are the first guesses. It can save time, and hides no state. */
  readonly start?: Pick<ThermalStates, 'states'>;
  /** Deals out the sectors and the Lanczos runs for G among these ranks. Each gets the whole solution. */
  readonly comm?: Communicator;
}

export type Settings = Required<
  Omit<ImpuritySolveOptions, keyof RunOptions | 'broadening' | 'sectors' | 'start' | 'comm'>
> & {
  readonly broadening: number | undefined;
  readonly sectors: SectorList | undefined;
  /** What later work on the solution inherits. */
  readonly resources: Pick<RunOptions, 'threads' | 'memoryLimit'>;
};

export const SOLVE_OPTIONS = [
  'beta',
  'zeroTemperature',
  'cutoff',
  'groundStateThreshold',
  'maxStates',
  'broadening',
  'method',
  'tolerance',
  'maxIterations',
  'seed',
  'sectors',
  'start',
  'comm',
  ...RUN_OPTIONS,
] as const;

export function readSettings(
  options: ImpuritySolveOptions,
  model: Model,
): { settings: Settings; run: RunOptions } {
  const given = readOptions(options, SOLVE_OPTIONS, 'solve');
  const { signal, onProgress, threads, memoryLimit, broadening } = given;
  const unit = Math.min(1, largestCoupling(model.hamiltonian) || 1);
  const settings = {
    beta: requirePositive(given.beta, 'beta'),
    zeroTemperature: requireBoolean(given.zeroTemperature ?? false, 'zeroTemperature'),
    cutoff: requireTolerance(given.cutoff ?? 1e-9, 'cutoff'),
    groundStateThreshold: requirePositive(given.groundStateThreshold ?? 1e-9 * unit, 'groundStateThreshold'),
    maxStates: requireInteger(given.maxStates ?? 5000, 'maxStates', 1),
    broadening: broadening === undefined ? undefined : requirePositive(broadening, 'broadening'),
    method: requireChoice(given.method ?? 'auto', 'method', METHODS),
    tolerance: requireTolerance(given.tolerance ?? 1e-12),
    maxIterations: requireInteger(given.maxIterations ?? 100000, 'maxIterations', 1),
    seed: requireInteger(given.seed ?? 0, 'seed', 0),
    sectors: readSectorList(given.sectors, model),
    resources: { threads, memoryLimit },
  };
  return { settings, run: { signal, onProgress, threads, memoryLimit } };
}
