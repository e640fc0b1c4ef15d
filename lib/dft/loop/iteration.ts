// One pass: Σ → μ and G_loc → Δ → the solver's Σ. Matrices travel as constant functions, so that they are mixed
// with the same weight as Σ.
import { BlockGreensFunction } from '../../greens/block-greens-function';
import { GreensFunction } from '../../greens/greens-function';
import { type Mesh, type MatsubaraMesh, requireSameMesh } from '../../greens/meshes';
import { readSquare, squareMatrix } from '../../impurity/baths/one-body';
import type { Mixer } from '../../impurity/dmft/mixer';
import { Matrix } from '../../linalg/matrix';
import { requireNumbers } from '../../linalg/numbers';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument } from '../../runtime/validate';
import type { ShellSolution } from '../solvers/interface';
import type { BlockMatrix } from '../sumk/blocks';
import { toBlockFunction } from '../sumk/blocks';
import { warnOfDroppedElements } from '../sumk/dropped-elements';
import { toSolverBlocks } from '../sumk/shell-structure';
import type { SumkDFT } from '../sumk/sumk-dft';
import { warnOnce } from '../warn-once';
import type { Impurity, Settings } from './options';
import { quasiparticleWeights, type ShellState } from './result';

export type ShellFunction = BlockGreensFunction<MatsubaraMesh>;

/** All that an iteration depends on. The lists have an entry for each inequivalent shell. */
export interface Start {
  readonly mu: number;
  readonly sigma: readonly ShellFunction[];
  /** The density matrices from which the double counting follows. */
  readonly occupations: readonly ShellFunction[];
  /** If Δ is mixed: the last Δ of each shell, and then its levels. */
  readonly fields: readonly ShellFunction[];
  readonly solverStates: readonly (readonly number[])[];
}

export interface Pass {
  readonly residual: number;
  readonly shells: readonly ShellState[];
  readonly solutions: readonly ShellSolution[];
  /** Unmixed. */
  readonly next: Start;
}

/** Elements of the levels below this, in eV, are rounding, and would cost the solver its real arithmetic. */
const NOISE = 1e-10;
/** How far the weight of G_loc may be from 1. */
const OVERLAP_TOLERANCE = 0.01;
/** The share of G_loc by which blocks that are degenerate may differ from their mean. */
const DEGENERACY_TOLERANCE = 0.01;

function constantOn(mesh: MatsubaraMesh, matrices: BlockMatrix): ShellFunction {
  return new BlockGreensFunction(
    new Map(Object.entries(matrices).map(([name, matrix]) => [name, GreensFunction.constant(mesh, matrix)])),
  );
}

function matricesOf(constant: ShellFunction): BlockMatrix {
  return Object.fromEntries([...constant].map(([name, block]) => [name, block.get(0)]));
}

/** The μ and the symmetrized density matrices of the present state of `sumk`, or of its bands without Σ. */
export async function fillingOf(
  sumk: SumkDFT,
  { mesh, precision, run }: Settings,
  withSigma?: false,
): Promise<Pick<Start, 'mu' | 'occupations'>> {
  const mu = await sumk.calcMu({ precision, withSigma, mesh, ...run });
  const densities = await sumk.densityMatrix({ withSigma, mesh, ...run });
  return { mu, occupations: densities.map((n, shell) => sumk.symmDegGf(constantOn(mesh, n), { shell })) };
}

/** From the Σ of the SumkDFT, or else from Σ = dc, which is the DFT solution. */
export async function firstStart(sumk: SumkDFT, settings: Settings): Promise<Start> {
  const { impurities, mesh } = settings;
  const given = sumk.conditions({}).sigma;
  const needsBareBands = given && impurities.some(({ updatesOccupation }) => !updatesOccupation);
  const bare = needsBareBands ? await fillingOf(sumk, settings, false) : undefined;
  const present = await fillingOf(sumk, settings);
  const occupations = impurities.map(
    ({ shell, updatesOccupation }) => (bare && !updatesOccupation ? bare : present).occupations[shell],
  );
  const { blockStructure, data } = sumk;
  const sigma = impurities.map(({ shell, doubleCounting }) => {
    if (given)
      return toBlockFunction(mesh, toSolverBlocks(blockStructure.shells[shell], given.shells[shell]));
    sumk.calcDc(matricesOf(occupations[shell]), doubleCounting);
    return constantOn(
      mesh,
      blockStructure.convertMatrix(sumk.dcImp[data.input.inequivToCorr[shell]], { shell }),
    );
  });
  return { mu: present.mu, sigma, occupations, fields: [], solverStates: impurities.map(() => []) };
}

export async function iterate(sumk: SumkDFT, start: Start, settings: Settings): Promise<Pass> {
  const { impurities, mesh, mixer, mixesDelta, precision, run } = settings;
  const symmetrized = (g: ShellFunction, shell: number) => sumk.symmDegGf(g, { shell });
  sumk.setSigma(start.sigma);
  for (const { shell, doubleCounting } of impurities)
    sumk.calcDc(matricesOf(start.occupations[shell]), doubleCounting);
  const mu = await sumk.calcMu({ mu: start.mu, precision, ...run });
  const unaveraged = (await sumk.extractGLoc(run)) as ShellFunction[];
  const gLoc = unaveraged.map(symmetrized);
  gLoc.forEach(requireNormalized);
  gLoc.forEach((g, shell) => warnOfUnequalBlocks(sumk, unaveraged[shell], g, shell));
  const levels = (await sumk.effAtomicLevels(run)).map((h, shell) => symmetrized(constantOn(mesh, h), shell));
  const deltas = gLoc.map((g, shell) =>
    g
      .map(({ dim }) => GreensFunction.frequency(mesh, dim))
      .sub(levels[shell])
      .sub(start.sigma[shell])
      .sub(g.inverse()),
  );
  const found = [...deltas, ...levels];
  const fields = start.fields.length > 0 ? mixed(mixer, start.fields, found) : found;

  const [shells, solutions, occupations]: [ShellState[], ShellSolution[], ShellFunction[]] = [[], [], []];
  for (const impurity of impurities) {
    const { shell, layout, solver, interaction } = impurity;
    const [hybridization, ownLevels] = [fields[shell], fields[impurities.length + shell]];
    const problem = {
      levels: cleaned(layout.joined(ownLevels).get(0)),
      hybridization: layout.joined(hybridization),
      interaction,
      blocks: layout.blocks.map((rows) => [...rows]),
      state: start.solverStates[shell].length > 0 ? start.solverStates[shell] : undefined,
    };
    const solution = await solver.solve(problem, run);
    const sigma = symmetrized(readSigma(solution?.sigma, mesh, impurity), shell);
    warnOfDroppedElements(
      sumk.blockStructure,
      solution.sigma,
      layout.blocks,
      `the solver's Σ of shell ${shell}`,
    );
    const n = readSquare(solution.densityMatrix, "the solver's densityMatrix", [layout.size]);
    const occupation = symmetrized(layout.split(GreensFunction.constant(mesh, n)), shell);
    solutions.push(solution);
    occupations.push(impurity.updatesOccupation ? occupation : start.occupations[shell]);
    shells.push({
      sigma,
      gLoc: gLoc[shell],
      hybridization,
      levels: matricesOf(ownLevels),
      densityMatrix: matricesOf(occupation),
      density: n.trace().re,
      quasiparticleWeight: quasiparticleWeights(sigma),
    });
  }
  const sigma = shells.map((shell) => shell.sigma);
  const solverStates = solutions.map(({ state = [] }) => [...requireNumbers(state, "the solver's state")]);
  const [before, after] = [
    [...start.sigma, ...start.occupations, ...start.fields],
    [...sigma, ...occupations, ...found],
  ];
  return {
    residual: Math.max(...before.map((g, k) => g.distance(after[k]))),
    shells,
    solutions,
    next: { mu, sigma, occupations, fields: mixesDelta ? fields : [], solverStates },
  };
}

export function mixed(
  mixer: Mixer,
  input: readonly ShellFunction[],
  output: readonly ShellFunction[],
): ShellFunction[] {
  const blocksOf = (list: readonly ShellFunction[]) =>
    list.flatMap((g, k) => input[k].names.map((name) => g.block(name)));
  const blocks = mixer.next(blocksOf(input), blocksOf(output));
  let position = 0;
  return input.map((g) => g.map(() => blocks[position++]));
}

export function readSigma<M extends Mesh>(
  sigma: GreensFunction<M>,
  mesh: M,
  { layout }: Impurity,
): BlockGreensFunction<M> {
  if (!(sigma instanceof GreensFunction) || sigma.dim !== layout.size) {
    throw invalidArgument(`a GreensFunction of ${layout.size} rows`, "the solver's Σ", sigma);
  }
  requireSameMesh(mesh, sigma.mesh);
  return layout.split(sigma);
}

function cleaned(levels: Matrix): Matrix {
  const hermitian = levels.add(levels.adjoint()).mul(0.5);
  const clean = (x: number) => (Math.abs(x) < NOISE ? 0 : x);
  return squareMatrix(levels.rows, (i, j) => ({
    re: clean(hermitian.get(i, j).re),
    im: clean(hermitian.get(i, j).im),
  }));
}

function warnOfUnequalBlocks(sumk: SumkDFT, g: ShellFunction, mean: ShellFunction, shell: number): void {
  const share = g.distance(mean) / g.distance(0);
  if (share <= DEGENERACY_TOLERANCE) return;
  warnOnce(
    sumk.blockStructure,
    'INCONSISTENT_INPUT',
    `Blocks of shell ${shell} that the structure calls degenerate differ from their mean by ${share.toPrecision(2)} of ` +
      'G_loc. The solver gets the mean. Unless that is meant, correct the sets with withDegShells.',
  );
}

/** Otherwise Δ grows with the frequency, and no impurity has this G. */
function requireNormalized(g: ShellFunction, shell: number): void {
  for (const [name, { moments, errors }] of Object.entries(g.fitTail({ moments: [0], order: 4 }))) {
    const deviation = Math.max(...moments[1].sub(Matrix.identity(moments[1].rows)).data.map(Math.abs));
    if (deviation <= OVERLAP_TOLERANCE + 3 * errors[1]) continue;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The projectors of block '${name}' of shell ${shell} are not orthonormal: the weight of G_loc is off by ` +
        `${deviation.toPrecision(2)}. Normalize them, as with NORMALIZE in PLOVasp.`,
    );
  }
}
