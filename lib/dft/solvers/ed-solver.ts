import { inspect } from 'node:util';
import { defaultBath } from '../../impurity/baths/default-bath';
import type { HybridBath } from '../../impurity/baths/level-baths';
import { emptyBlockBath, fitBlock } from '../../impurity/fit/fit-block';
import { type BathFitOptions, readFitOptions } from '../../impurity/fit/options';
import { type Plan, runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import type { SharedRunOptions } from '../../runtime/communicator';
import { requireInteger, requirePositive } from '../../runtime/validate';
import { warnOfDroppedElements } from '../sumk/dropped-elements';
import {
  DIAGONALIZATION_OPTIONS,
  type DiagonalizationOptions,
  diagonalize,
  readRun,
  resolvedOptions,
  withCutoff,
} from './diagonalization';
import type { ShellProblem, ShellSolution, ShellSolver } from './interface';
import { readProblem } from './problem';

/** The options of `new EdSolver`. */
export interface EdSolverOptions extends DiagonalizationOptions {
  /** Bath levels for each orbital and spin. Default: 2. */
  readonly nbath?: number;
  /** As in `fitBath`, but the default `weight` is `'inverseFrequency'`. */
  readonly fit?: Pick<BathFitOptions, (typeof FIT_OPTIONS)[number]>;
}

const FIT_OPTIONS = ['count', 'weight', 'power', 'tolerance', 'maxIterations'] as const;

/** Blocks whose Δ agree to this share get the same bath, which keeps their symmetry exact. */
const EQUAL = 1e-10;

/**
 * Exact diagonalization: fits a finite bath to each block of Δ, real or complex, and solves the impurity in it.
 *
 * @example
 * const hybridization = defaultBath(3).hybridizationOn(new MatsubaraMesh(40, 200));
 * const levels = Matrix.identity(2).mul(-1);
 * const interaction = hIntDensity(uMatrixKanamori(1, 2, 0));
 * const { densityMatrix } = await new EdSolver({ nbath: 3 }).solve({ levels, hybridization, interaction, blocks: [[0], [1]] });
 * densityMatrix.trace().re; // 1
 */
export class EdSolver implements ShellSolver {
  readonly #nbath: number;
  readonly #fit: BathFitOptions;
  readonly #settings: DiagonalizationOptions;

  constructor(options?: EdSolverOptions) {
    const known = ['nbath', 'fit', ...DIAGONALIZATION_OPTIONS] as const;
    const { nbath = 2, fit, tolerance = 1e-8, ...rest } = readOptions(options, known, 'EdSolver');
    this.#nbath = requireInteger(nbath, 'nbath', 1, 30);
    this.#fit = { weight: 'inverseFrequency', ...readOptions(fit, FIT_OPTIONS, 'the fit of EdSolver') };
    if (rest.cutoff !== undefined) requirePositive(rest.cutoff, 'cutoff');
    this.#settings = withCutoff({ ...rest, tolerance: requirePositive(tolerance, 'tolerance') }, 1e-4);
    readFitOptions(this.#fit, defaultBath(1));
  }

  /** The solution's `state` holds, for each block, the energies of its levels, Re V and Im V. */
  async solve(problem: ShellProblem, options?: SharedRunOptions): Promise<ShellSolution> {
    const [checked, run] = [readProblem(problem), readRun(options)];
    warnOfDroppedElements(this, checked.hybridization, checked.blocks, 'the hybridization');
    const baths = await runAsync(this.#fitBaths(checked, run));
    const solution = await diagonalize(checked, baths, this.#settings, run);
    return { ...solution, state: baths.flatMap((bath) => bath.toArray()) };
  }

  /** @internal All on which a solution depends. */
  resolvedSettings(): object {
    // Checkpoints hold a hash of these, so an option that this solver does not take must not join them.
    const { run: _, freshStarts: __, ...fit } = readFitOptions(this.#fit, defaultBath(1));
    return { nbath: this.#nbath, fit, ...resolvedOptions(this.#settings) };
  }

  /** @internal */
  [inspect.custom](): string {
    return `EdSolver(nbath ${this.#nbath})`;
  }

  *#fitBaths(
    { hybridization, blocks, state }: ShellProblem,
    { comm: _, ...run }: SharedRunOptions,
  ): Plan<HybridBath[]> {
    const settings = readFitOptions({ ...this.#fit, ...run }, defaultBath(1));
    const empty = blocks.map(({ length }) => emptyBlockBath(length, this.#nbath));
    const counts = empty.map((bath) => bath.toArray().length);
    // A state of another length is that of another solver or bath size.
    const remaining = state?.length === counts.reduce((sum, count) => sum + count) ? [...state] : undefined;
    const deltas = blocks.map((rows) => hybridization.submatrix(rows));
    const baths: HybridBath[] = [];
    for (const [b, delta] of deltas.entries()) {
      const last = remaining?.splice(0, counts[b]);
      const twin = deltas.findIndex(
        (other) => other.dim === delta.dim && other.distance(delta) <= EQUAL * delta.distance(0),
      );
      baths.push(twin < b ? baths[twin] : yield* fitBlock(empty[b], delta, last, settings));
    }
    return baths;
  }
}
