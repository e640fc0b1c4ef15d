import { inspect } from 'node:util';
import { GreensFunction } from '../../greens/greens-function';
import type { MatsubaraMesh } from '../../greens/meshes';
import { defaultBath } from '../../impurity/baths/default-bath';
import type { HybridBath } from '../../impurity/baths/level-baths';
import { emptyBlockBath, fitBlock } from '../../impurity/fit/fit-block';
import { type BathFitOptions, readFitOptions } from '../../impurity/fit/options';
import { readProblem } from '../../impurity/shell-problem';
import { type Plan, runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import type { SharedRunOptions } from '../../runtime/communicator';
import { range } from '../../runtime/range';
import { requireInteger, requirePositive } from '../../runtime/validate';
import { warnOfDroppedElements } from '../sumk/dropped-elements';
import { warnOnce } from '../warn-once';
import { errorFromMisfit } from './bath-error';
import {
  DIAGONALIZATION_OPTIONS,
  type DiagonalizationOptions,
  diagonalize,
  readRun,
  resolvedOptions,
  withCutoff,
} from './diagonalization';
import type { ShellProblem, ShellSolution, ShellSolver } from './interface';

/** The options of `new EdSolver`. */
export interface EdSolverOptions extends DiagonalizationOptions {
  /** Bath levels for each orbital and spin. Default: 2. */
  readonly nbath?: number;
  /** As in `fitBath`, but the default `weight` is `'inverseFrequency'`. */
  readonly fit?: Pick<BathFitOptions, (typeof FIT_OPTIONS)[number]>;
}

/** What `EdSolver` makes of a `ShellProblem`. The lists have an entry for each of its `blocks`. */
export interface EdSolution extends ShellSolution {
  /** The orbitals of each are the rows of its block. */
  readonly baths: readonly HybridBath[];
  /** χ² of their fits. */
  readonly chi2: readonly number[];
  /** The Δ(iω) of the baths, which is the one that was solved. */
  readonly fittedHybridization: GreensFunction<MatsubaraMesh>;
  /** An estimate of the largest error that the misfit leaves in an occupation or a quasiparticle weight. */
  readonly bathError: number;
}

const FIT_OPTIONS = ['count', 'weight', 'power', 'tolerance', 'maxIterations'] as const;

/** Blocks whose Δ agree to this share get the same bath, which keeps their symmetry exact. */
const EQUAL = 1e-10;

/** The last digit that is printed of occupations and quasiparticle weights. */
const LAST_DIGIT = 1e-4;

/** A loop has settled on its baths once they move by less than this share of their misfit. */
const SETTLED = 0.1;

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
  async solve(problem: ShellProblem, options?: SharedRunOptions): Promise<EdSolution> {
    const [checked, run] = [readProblem(problem), readRun(options)];
    const { hybridization, levels, blocks } = checked;
    const { mesh, dim } = hybridization;
    warnOfDroppedElements(this, hybridization, blocks, 'the hybridization');
    const before = this.#bathsIn(checked);
    const fits = await runAsync(this.#fitBaths(checked, before, run));
    const baths = fits.map(({ bath }) => bath);
    const solution = await diagonalize(checked, baths, this.#settings, run);

    const fitted = hybridizationOf(baths, checked);
    const g = GreensFunction.frequency(mesh, dim).sub(levels).sub(fitted).sub(solution.sigma).inverse();
    const bathError = errorFromMisfit(fitted.sub(hybridization), g, solution.sigma);
    if (
      before &&
      hybridizationOf(before, checked).distance(fitted) <= SETTLED * fitted.distance(hybridization)
    )
      this.#warnOfSmallBath(bathError);
    return {
      ...solution,
      state: baths.flatMap((bath) => bath.toArray()),
      baths,
      chi2: fits.map(({ chi2 }) => chi2),
      fittedHybridization: fitted,
      bathError,
    };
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

  #warnOfSmallBath(error: number): void {
    if (error <= LAST_DIGIT) return;
    warnOnce(
      this,
      'UNRESOLVED',
      `With nbath = ${this.#nbath}, the bath fits Δ only so well that occupations and Z may be off by about ` +
        `${error.toPrecision(1)}, however far the loop converges. Raise nbath for further digits.`,
    );
  }

  /** Those of the last solution. A state of another length is that of another solver or bath size. */
  #bathsIn({ blocks, state }: ShellProblem): HybridBath[] | undefined {
    const empty = blocks.map(({ length }) => emptyBlockBath(length, this.#nbath));
    const counts = empty.map((bath) => bath.toArray().length);
    if (state?.length !== counts.reduce((sum, count) => sum + count)) return undefined;
    const remaining = [...state];
    return empty.map((bath, b) => bath.withArray(remaining.splice(0, counts[b])));
  }

  *#fitBaths(
    { hybridization, blocks }: ShellProblem,
    before: readonly HybridBath[] | undefined,
    { comm: _, ...run }: SharedRunOptions,
  ): Plan<{ bath: HybridBath; chi2: number }[]> {
    const settings = readFitOptions({ ...this.#fit, ...run }, defaultBath(1));
    const deltas = blocks.map((rows) => hybridization.submatrix(rows));
    const fits: { bath: HybridBath; chi2: number }[] = [];
    for (const [b, delta] of deltas.entries()) {
      const twin = deltas.findIndex(
        (other) => other.dim === delta.dim && other.distance(delta) <= EQUAL * delta.distance(0),
      );
      const empty = emptyBlockBath(delta.dim, this.#nbath);
      fits.push(twin < b ? fits[twin] : yield* fitBlock(empty, delta, before?.[b].toArray(), settings));
    }
    return fits;
  }
}

/** The Δ of each bath in the rows of its block. */
function hybridizationOf(
  baths: readonly HybridBath[],
  { hybridization: { mesh, dim }, blocks }: ShellProblem,
): GreensFunction<MatsubaraMesh> {
  const parts = baths.map((bath, b) => {
    // The function of a bath has a second spin, which stays unused.
    const toRows = range(dim).map((row) => range(2 * bath.norb).map((i) => Number(blocks[b][i] === row)));
    return bath.hybridizationOn(mesh).transform(toRows);
  });
  return parts.reduce((sum, part) => sum.add(part));
}
