// The impurities' half of an iteration: the levels and Δ of each shell → its Σ and occupations, in the solver's blocks.
import { GreensFunction } from '../../greens/greens-function';
import { squareMatrix } from '../../impurity/baths/one-body';
import type { Context, Resources, ShellFunction } from '../../impurity/dmft/driver/scheme';
import { type CheckedSolution, readSolution, type ShellSolution } from '../../impurity/shell-solver';
import type { Matrix } from '../../linalg/matrix';
import { warnOfDroppedElements } from '../sumk/dropped-elements';
import type { SumkDFT } from '../sumk/sumk-dft';
import { flippedFor } from './magnetism';
import type { Impurity, Settings } from './options';
import type { Start } from './start';

/** Elements of the levels below this, in eV, are rounding, and would cost the solver its real arithmetic. */
const NOISE = 1e-10;

interface Measured {
  readonly sigma: ShellFunction;
  /** The density matrix, as a constant function. */
  readonly occupation: ShellFunction;
  readonly interactionEnergy?: number;
}

export interface SolvedShell
  extends Measured, Pick<CheckedSolution, 'averageSign' | 'chargeSusceptibility' | 'state'> {
  readonly errors?: Measured;
  /** The solver's own. For a shell that is tied to another, it is that of the other. */
  readonly solution: ShellSolution;
}

export async function solveShells(
  sumk: SumkDFT,
  fields: readonly ShellFunction[],
  { solverStates }: Start,
  { effort, solveAll }: Context,
  { impurities, leaders, mesh, run }: Settings,
): Promise<SolvedShell[]> {
  const solve = async ({ shell, layout, solver, interaction }: Impurity, share: Resources) => {
    const problem = {
      levels: cleaned(layout.joined(fields[impurities.length + shell]).get(0)),
      hybridization: layout.joined(fields[shell]),
      interaction,
      blocks: layout.blocks.map((rows) => [...rows]),
      state: solverStates[shell].length > 0 ? solverStates[shell] : undefined,
      effort,
    };
    const solution = await solver.solve(problem, { ...run, ...share });
    const { errors, averageSign, chargeSusceptibility, state, ...values } = readSolution(solution, problem);
    warnOfDroppedElements(
      sumk.blockStructure,
      values.sigma,
      layout.blocks,
      `the solver's Σ of shell ${shell}`,
    );
    const inBlocks = ({ sigma, densityMatrix, interactionEnergy }: typeof values): Measured => ({
      sigma: layout.split(sigma),
      occupation: layout.split(GreensFunction.constant(mesh, densityMatrix)),
      interactionEnergy,
    });
    const measured = changed(inBlocks(values), (g) => sumk.symmDegGf(g, { shell }));
    return {
      ...measured,
      errors: errors && inBlocks(errors),
      averageSign,
      chargeSusceptibility,
      state,
      solution,
    };
  };

  const own = impurities.filter(({ shell }) => leaders[shell] === shell);
  const solved = await solveAll(own.map((impurity) => (share) => solve(impurity, share)));
  return impurities.map((impurity) => {
    const at = own.findIndex(({ shell }) => shell === leaders[impurity.shell]);
    if (own[at] === impurity) return solved[at];
    const flipped = (g: ShellFunction) => flippedFor(impurity, own[at], g);
    const { errors } = solved[at];
    return { ...changed(solved[at], flipped), errors: errors && changed(errors, flipped) };
  });
}

function changed<T extends Measured>(measured: T, change: (g: ShellFunction) => ShellFunction): T {
  return { ...measured, sigma: change(measured.sigma), occupation: change(measured.occupation) };
}

function cleaned(levels: Matrix): Matrix {
  const hermitian = levels.add(levels.adjoint()).mul(0.5);
  const clean = (x: number) => (Math.abs(x) < NOISE ? 0 : x);
  return squareMatrix(levels.rows, (i, j) => ({
    re: clean(hermitian.get(i, j).re),
    im: clean(hermitian.get(i, j).im),
  }));
}
