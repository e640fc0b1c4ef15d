// A shell with its finite baths, as a problem of the impurity solver.
import type { Expression } from '../../expression/expression';
import { c } from '../../expression/factories';
import { sum } from '../../expression/operations';
import { requireKind } from '../../greens/meshes';
import type { HybridBath } from '../../impurity/baths/level-baths';
import { entriesOf, squareMatrix } from '../../impurity/baths/one-body';
import { densityOfG } from '../../impurity/dmft/density-of-g';
import { SPINS } from '../../impurity/interaction';
import { ImpuritySolver } from '../../impurity/solver/impurity-solver';
import type { ImpuritySolveOptions } from '../../impurity/solver/options';
import type { Matrix } from '../../linalg/matrix';
import { readOptions } from '../../runtime/options';
import { runAsync } from '../../runtime/job';
import { collectively, SHARED_RUN_OPTIONS, type SharedRunOptions } from '../../runtime/communicator';
import { range } from '../../runtime/range';
import { warn } from '../../runtime/warnings';
import type { ShellProblem, ShellSolution } from './interface';

/** The options that `EdSolver` and `HubbardISolver` pass on to `ImpuritySolver.solve`. */
export type DiagonalizationOptions = Pick<ImpuritySolveOptions, (typeof DIAGONALIZATION_OPTIONS)[number]>;

export const DIAGONALIZATION_OPTIONS = [
  'zeroTemperature',
  'cutoff',
  'groundStateThreshold',
  'maxStates',
  'sectors',
  'tolerance',
] as const;

/** `defaultCutoff` holds at a finite temperature. */
export function withCutoff(options: DiagonalizationOptions, defaultCutoff?: number): DiagonalizationOptions {
  if (options.zeroTemperature !== true) return { ...options, cutoff: options.cutoff ?? defaultCutoff };
  if (options.cutoff !== undefined)
    warn(
      'NO_EFFECT',
      'cutoff has no effect with zeroTemperature, which takes the ground states alone. Leave one out.',
    );
  return { ...options, cutoff: undefined };
}

/** With the defaults of `ImpuritySolver.solve`, but for the threshold, which follows the problem. */
export function resolvedOptions(options: DiagonalizationOptions): DiagonalizationOptions {
  const {
    zeroTemperature = false,
    cutoff = 1e-9,
    groundStateThreshold,
    tolerance = 1e-12,
    sectors,
  } = options;
  // Checkpoints hold a hash of these, so an option joins them only when it is given.
  return { zeroTemperature, cutoff, groundStateThreshold, tolerance, ...(sectors && { sectors }) };
}

export function readRun(options: SharedRunOptions | undefined): SharedRunOptions {
  return readOptions(options, SHARED_RUN_OPTIONS, 'solve');
}

/** `baths` has an entry for each block, or none for the isolated atom. */
export async function diagonalize(
  problem: ShellProblem,
  baths: readonly HybridBath[],
  settings: DiagonalizationOptions,
  run: SharedRunOptions,
): Promise<ShellSolution> {
  const { mesh } = problem.hybridization;
  const solver = impuritySolver(problem, baths);
  const solution = await solver.solve({ ...settings, beta: mesh.beta, ...run });
  const { g, sigma, densityMatrix, energies } = solution;
  // The solver counts one-body terms of the interaction among the levels, and so leaves them out of Σ and the energy.
  const constant = oneBodyPart(problem);
  const isPure = [...problem.interaction].every(([{ length }]) => length > 2);
  return {
    sigma: sigma.on(mesh).add(constant),
    densityMatrix,
    ...(solution.zeroTemperature && { densityOfG: densityOfG(solution) }),
    interactionEnergy: isPure
      ? energies.interaction
      : (await solution.averages([problem.interaction], { signal: run.signal }))[0].re,
    async realSigma(realMesh, later) {
      const options = readRun(later);
      await runAsync(
        collectively('realSigma', options, g.prepare(requireKind(realMesh, ['real'], 'realSigma'), options)),
      );
      return sigma.on(realMesh).add(constant);
    },
  };
}

function oneBodyPart({ interaction, levels }: ShellProblem): Matrix {
  const modes = SPINS.flatMap((spin) => range(levels.rows / 2).map((orbital) => c(spin, orbital)));
  const terms = [...interaction].filter(([{ length }]) => length === 2);
  return squareMatrix(levels.rows, (i, j) => {
    if (terms.length === 0) return 0;
    const [[wanted]] = modes[i].conj().mul(modes[j]);
    return terms.find(([monomial]) => monomial.equals(wanted))?.[1] ?? 0;
  });
}

function impuritySolver(
  { levels, interaction, blocks }: ShellProblem,
  baths: readonly HybridBath[],
): ImpuritySolver {
  const norb = levels.rows / 2;
  const perRow = baths.length === 0 ? 0 : baths[0].levels / baths[0].norb;
  const labels = (spin: string, count: number) => range(count).map((k) => [spin, k]);
  const [impurityUp, impurityDn] = [labels('up', norb), labels('dn', norb)];
  const [bathUp, bathDn] = [labels('B_up', norb * perRow), labels('B_dn', norb * perRow)];
  const impurity = [...impurityUp, ...impurityDn].map((label) => c(...label));
  const bathLevels = [...bathUp, ...bathDn].map((label) => c(...label));

  const terms: Expression[] = entriesOf(levels).map(([i, j, h]) =>
    impurity[i].conj().mul(impurity[j]).mul(h),
  );
  baths.forEach((bath, b) => {
    const rows = blocks[b];
    for (const p of range(bath.levels)) {
      const level = bathLevels[rows[Math.floor(p / perRow)] * perRow + (p % perRow)];
      const v = (i: number) => ({ re: bath.hoppings[0][i][p], im: bath.imaginaryHoppings?.[0][i][p] ?? 0 });
      const hopping = sum(rows.map((row, i) => impurity[row].conj().mul(level).mul(v(i))));
      terms.push(level.conj().mul(level).mul(bath.energies[0][p]), hopping, hopping.conj());
    }
  });
  return new ImpuritySolver({
    hamiltonian: sum([interaction, ...terms]),
    impurityUp,
    impurityDn,
    bathUp,
    bathDn,
  });
}
