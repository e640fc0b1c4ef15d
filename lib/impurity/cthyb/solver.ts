import { inspect } from 'node:util';
import type { Expression } from '../../expression/expression';
import { requireExpression } from '../../expression/term-table';
import { GreensFunction } from '../../greens/greens-function';
import type { NativeBudget } from '../../runtime/addon';
import { collectively, SHARED_RUN_OPTIONS, type SharedRunOptions } from '../../runtime/communicator';
import { job, type Plan, runAsync } from '../../runtime/job';
import { native } from '../../runtime/native';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireInteger, requirePositive } from '../../runtime/validate';
import { readProblem, type ShellProblem } from '../shell-problem';
import { requireUsable, warnOfDoubts } from './doubts';
import { prepareProblem } from './native-problem';
import { type CtHybSolution, solutionOf } from './solution';

/** The options of `new CtHybSolver`. A run ends at the first of `cycles`, `seconds` and `error` that it reaches. */
export interface CtHybSolverOptions {
  /**
   * The measurements of all walkers together, each after moves that renew about half of the operators. With these and
   * no `seconds`, the digits depend on neither threads nor ranks. Default: 100,000 if none of the three is given.
   */
  readonly cycles?: number;
  /** The time on the clock, warm-up included. */
  readonly seconds?: number;
  /** The largest standard error of an element of Σ, at any frequency. */
  readonly error?: number;
  /** Default: 0. */
  readonly seed?: number;
  /** Hermitian operators on the modes of the shell, by name. The solution's `averages` has their averages. */
  readonly observables?: Readonly<Record<string, Expression>>;
}

const DEFAULT_CYCLES = 100_000;
/** A small effort cuts a run no shorter than this. */
const PROVISIONAL = { cycles: 8000, seconds: 1 };

/** A state is [STATE_MARK, its version, the number of solves so far]. The mark spells CTHY. */
const [STATE_MARK, STATE_VERSION] = [0x43544859, 1];

/**
 * Continuous-time quantum Monte Carlo in the hybridization expansion: an impurity of up to seven orbitals with any
 * local interaction, in a continuous bath at a finite temperature. It is exact but for its error bars.
 *
 * @example
 * const hybridization = defaultBath(3).hybridizationOn(new MatsubaraMesh(10, 200));
 * const levels = Matrix.identity(2).mul(-1);
 * const interaction = n('up', 0).mul(n('dn', 0)).mul(2);
 * const solution = await new CtHybSolver({ cycles: 5000 }).solve({ levels, hybridization, interaction });
 * solution.averageSign; // 1
 */
export class CtHybSolver {
  readonly #budget: Omit<NativeBudget, 'stream'>;
  readonly #observables: ReadonlyMap<string, Expression>;

  constructor(options?: CtHybSolverOptions) {
    const given = readOptions(options, ['cycles', 'seconds', 'error', 'seed', 'observables'], 'CtHybSolver');
    const { seconds, error, seed = 0, observables = {} } = given;
    const { cycles = seconds === undefined && error === undefined ? DEFAULT_CYCLES : undefined } = given;
    this.#budget = {
      cycles: cycles === undefined ? Infinity : requireInteger(cycles, 'cycles', 1),
      seconds: seconds === undefined ? Infinity : requirePositive(seconds, 'seconds'),
      error: error === undefined ? 0 : requirePositive(error, 'error'),
      seed: requireInteger(seed, 'seed'),
    };
    if (Object.prototype.toString.call(observables) !== '[object Object]')
      throw invalidArgument('an object with an Expression for each name', 'observables', observables);
    this.#observables = new Map(
      Object.entries(readOptions(observables, Object.keys(observables), 'observables')).map(
        ([name, each]) => [name, requireExpression(each, `the observable '${name}'`)],
      ),
    );
  }

  /** The solver finds the blocks and symmetries itself, so the problem may leave `blocks` out. */
  solve(
    problem: Omit<ShellProblem, 'blocks'> & Partial<Pick<ShellProblem, 'blocks'>>,
    options?: SharedRunOptions,
  ): Promise<CtHybSolution> {
    return runAsync(collectively('CtHybSolver.solve', options, this.#steps(problem, options)));
  }

  /** @internal */
  [inspect.custom](): string {
    const { cycles, seconds, error } = this.#budget;
    const limits = Object.entries({ cycles, seconds, error }).filter(
      ([, value]) => value > 0 && value < Infinity,
    );
    return `CtHybSolver(${limits.map((limit) => limit.join(' ')).join(', ')})`;
  }

  *#steps(given: Partial<ShellProblem>, options: SharedRunOptions | undefined): Plan<CtHybSolution> {
    const { comm, ...run } = readOptions(options, SHARED_RUN_OPTIONS, 'solve');
    const problem = readProblem(withBlocks(given));
    const { effort = 1, state } = problem;
    const { cycles, seconds, error, seed } = this.#budget;
    // Any other state is that of another solver.
    const stream =
      state?.[0] === STATE_MARK ? requireInteger(state[2], 'the count of solves in state', 0) : 0;
    const budget = {
      cycles: Math.ceil(scaled(cycles, effort, PROVISIONAL.cycles)),
      seconds: scaled(seconds, effort, PROVISIONAL.seconds),
      error: error / Math.sqrt(effort),
      seed,
      stream,
    };
    const prepared = yield* prepareProblem(problem, this.#observables, run);
    comm?.requireSame(prepared.problem, budget);
    const result = yield* job(
      (control) => native.cthybSimulate(prepared.problem, budget, comm?.handle, control),
      run,
    );
    requireUsable(result);
    if (effort >= 1) warnOfDoubts(result, budget);
    const next = [STATE_MARK, STATE_VERSION, stream + 1];
    return solutionOf(result, problem, prepared.levels, [...this.#observables.keys()], next);
  }
}

function scaled(limit: number, effort: number, least: number): number {
  if (limit === Infinity) return limit;
  return Math.min(Math.max(limit * effort, Math.min(limit, least)), Number.MAX_SAFE_INTEGER);
}

function withBlocks(problem: Partial<ShellProblem>): ShellProblem {
  const lacksBlocks = problem?.hybridization instanceof GreensFunction && problem.blocks === undefined;
  return (lacksBlocks ? { ...problem, blocks: [range(problem.hybridization.dim)] } : problem) as ShellProblem;
}
