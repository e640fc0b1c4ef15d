import { inspect } from 'node:util';
import { readProblem } from '../../impurity/shell-problem';
import { readOptions } from '../../runtime/options';
import type { SharedRunOptions } from '../../runtime/communicator';
import {
  DIAGONALIZATION_OPTIONS,
  type DiagonalizationOptions,
  diagonalize,
  readRun,
  resolvedOptions,
  withCutoff,
} from './diagonalization';
import type { ShellProblem, ShellSolution, ShellSolver } from './interface';

/**
 * The Hubbard-I approximation: Σ is that of the isolated atom, whatever the hybridization.
 *
 * @example
 * const hybridization = GreensFunction.constant(new MatsubaraMesh(10, 100), [[0, 0], [0, 0]]);
 * const levels = Matrix.identity(2).mul(-2);
 * const interaction = hIntDensity(uMatrixKanamori(1, 4, 0));
 * const { sigma } = await new HubbardISolver().solve({ levels, hybridization, interaction, blocks: [[0], [1]] });
 * sigma.get(0).get(0, 0); // U/2 + U²/(4iω) = { re: 2, im: -12.732395 }
 */
export class HubbardISolver implements ShellSolver {
  readonly #settings: DiagonalizationOptions;

  constructor(options?: DiagonalizationOptions) {
    this.#settings = withCutoff(readOptions(options, DIAGONALIZATION_OPTIONS, 'HubbardISolver'));
  }

  /** Diagonalizes `levels` with `interaction`, at the temperature of the mesh. */
  async solve(problem: ShellProblem, options?: SharedRunOptions): Promise<ShellSolution> {
    return diagonalize(readProblem(problem), [], this.#settings, readRun(options));
  }

  /** @internal All on which a solution depends. */
  resolvedSettings(): object {
    return resolvedOptions(this.#settings);
  }

  /** @internal */
  [inspect.custom](): string {
    return 'HubbardISolver';
  }
}
