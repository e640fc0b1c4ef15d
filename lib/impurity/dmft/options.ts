import { MatsubaraMesh } from '../../greens/meshes';
import type { Communicator } from '../../runtime/communicator';
import { readOptions } from '../../runtime/options';
import { checkCallbacks, RUN_OPTIONS, type RunOptions } from '../../runtime/run-options';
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
import { type ImpuritySolveOptions, SOLVE_OPTIONS } from '../solver/options';
import { type ChemicalPotentialOptions, ChemicalPotentialSearch } from './chemical-potential';
import { Mixer, type MixerOptions } from './mixer';
import type { DmftState } from './state';

/** The options of `solveDmft`. `onProgress` hears of each iteration, as the stage `'dmft'` with its residual. */
export interface DmftOptions extends RunOptions {
  /** The inverse temperature. At zero temperature it still sets the frequencies of the fit. */
  readonly beta: number;
  /** Default: false. */
  readonly zeroTemperature?: boolean;
  /** The number of positive Matsubara frequencies. Default: 1024. */
  readonly frequencyCount?: number;
  /** The residual below which the loop has converged. Default: 10⁻⁵. */
  readonly tolerance?: number;
  /** In how many iterations in a row it must be so. Default: 1. */
  readonly successes?: number;
  /** Default: 100. */
  readonly maxIterations?: number;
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

const OPTIONS = [
  ...([
    'beta',
    'zeroTemperature',
    'frequencyCount',
    'tolerance',
    'successes',
    'maxIterations',
    'mixing',
  ] as const),
  ...(['density', 'search', 'fit', 'solver', 'symmetrize', 'onIteration', 'comm'] as const),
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

export type DmftSettings = ReturnType<typeof readDmftOptions>;

export function readDmftOptions(options: DmftOptions, orbitals: number) {
  const given = readOptions(options, OPTIONS, 'solveDmft');
  const { frequencyCount = 1024, tolerance = 1e-5, successes = 1, maxIterations = 100, density } = given;
  const { symmetrize = (bath: Bath) => bath, onIteration = () => undefined } = given;
  const { zeroTemperature, signal, onProgress, threads, memoryLimit, comm } = given;
  checkCallbacks(given);
  const beta = requirePositive(given.beta, 'beta');
  if (
    density === undefined
      ? given.search !== undefined
      : !(requireFinite(density, 'density') > 0 && density < 2 * orbitals)
  ) {
    throw invalidArgument(`a number between 0 and ${2 * orbitals}, in a search for μ,`, 'density', density);
  }
  if (density !== undefined && density !== orbitals && given.fit?.particleHole === true) {
    throw invalidArgument(`${orbitals}, as a particle-hole symmetric fit demands,`, 'density', density);
  }
  const run = { signal, threads, memoryLimit };
  return {
    mesh: new MatsubaraMesh(beta, requireInteger(frequencyCount, 'frequencyCount', 1)),
    tolerance: requirePositive(tolerance, 'tolerance'),
    successes: requireInteger(successes, 'successes', 1, requireInteger(maxIterations, 'maxIterations', 1)),
    maxIterations: requireInteger(maxIterations, 'maxIterations', 1),
    mixer: new Mixer(given.mixing),
    target: density,
    search: density === undefined ? undefined : new ChemicalPotentialSearch(density, given.search),
    fit: { ...readPart<BathFitOptions>(given.fit, FIT_OPTIONS, 'fit'), ...run },
    solver: {
      ...readPart<Partial<ImpuritySolveOptions>>(given.solver, SOLVE_OPTIONS, 'solver'),
      beta,
      zeroTemperature,
      comm,
      ...run,
    },
    symmetrize: requireFunction(symmetrize, 'symmetrize'),
    onIteration: requireFunction(onIteration, 'onIteration'),
    onProgress,
    comm,
    run,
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
