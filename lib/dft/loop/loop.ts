import { onRootOf, readComm } from '../../runtime/communicator';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { EdSolver } from '../solvers/ed-solver';
import type { ShellSolution } from '../solvers/interface';
import { SumkDFT } from '../sumk/sumk-dft';
import { type Checkpoint, firstCheckpoint, saveIteration } from './checkpoint';
import { iterate, mixed, type Pass, readSigma } from './iteration';
import { type DftDmftOptions, readSettings, type Settings } from './options';
import { type DftDmftState, printable, type ShellState } from './result';

/** In electrons for each orbital: how far the impurity in its finite bath may be from the lattice. */
const BATH_TOLERANCE = 0.05;

/**
 * Single-shot DFT+DMFT: iterates until the Σ of each shell reproduces itself, in the block structure of `sumk`, which
 * then holds Σ, μ and the double counting. If that fails within `maxIterations`, the error's `cause` is the last state.
 *
 * @example
 * const band = Array.from({ length: 40 }, (_, k) => `${Math.cos((Math.PI * k) / 20)} 0`);
 * require('node:fs').writeFileSync('chain.hk', `40  1.0  1  1 1 0 1  1  1 1 0 1 0 0  1 1  ${band.join(' ')}`);
 * const sumk = new SumkDFT(await readHk('chain.hk'), { mesh: new MatsubaraMesh(10, 100) });
 * const { shells } = await solveDftDmft(sumk, { interaction: { U: 1 }, tolerance: 1e-2 });
 * shells[0].quasiparticleWeight;
 */
export async function solveDftDmft(sumk: SumkDFT, options: DftDmftOptions): Promise<DftDmftState> {
  if (!(sumk instanceof SumkDFT)) throw invalidArgument('a SumkDFT', 'sumk', sumk);
  const comm = readComm(options?.comm) ?? sumk.conditions({}).comm;
  const work = () => converge(sumk, readSettings(sumk, options, comm));
  return comm ? comm.supervise('solveDftDmft', work) : work();
}

async function converge(sumk: SumkDFT, settings: Settings): Promise<DftDmftState> {
  const { tolerance, run } = settings;
  let checkpoint = await firstCheckpoint(sumk, settings);
  settings.mixer.restore(checkpoint.mixer);

  for (let left = settings.maxIterations; ; left--) {
    const pass = await iterate(sumk, checkpoint.start, settings);
    if (settings.realMesh) pass.solutions.forEach(realSigmaOf);
    const { residual } = pass;
    const [converged, residuals] = [residual <= tolerance, [...checkpoint.residuals, residual]];
    const shells = converged ? await withRealAxis(sumk, pass, settings) : pass.shells;
    if (converged) await warnOfSmallBaths(sumk, pass, settings);
    const state = printable({
      converged,
      iterations: residuals.length,
      residual,
      residuals,
      chemicalPotential: pass.next.mu,
      shells,
    });
    // The checkpoint of a converged loop stays before its last iteration, so that a restart gives the same again.
    if (!converged) checkpoint = advanced(checkpoint, pass, settings);
    sumk.setSigma(pass.next.sigma);
    await onRootOf(run.comm, () => saveIteration(sumk, state, checkpoint, settings));
    run.onProgress?.({ stage: 'dmft', iteration: state.iterations, residual });
    await onRootOf(run.comm, () => settings.onIteration(state));
    run.signal?.throwIfAborted();
    if (converged) return state;
    if (left > 1) continue;
    throw new FockspaceError(
      'NOT_CONVERGED',
      `DFT+DMFT has not converged in ${state.iterations} iterations: the residual is ${residual.toExponential(1)} for a ` +
        `tolerance of ${tolerance}. Run it again to go on, with a smaller mixing factor if the residual does not fall.`,
      { cause: state },
    );
  }
}

function advanced(
  { identity, start, residuals, isGuess }: Checkpoint,
  { next, residual }: Pass,
  { mixer, mixesDelta }: Settings,
): Checkpoint {
  const output = [...next.sigma, ...next.occupations];
  const input = isGuess || mixesDelta ? output : mixed(mixer, [...start.sigma, ...start.occupations], output);
  const count = next.sigma.length;
  return {
    identity,
    start: { ...next, sigma: input.slice(0, count), occupations: input.slice(count) },
    residuals: [...residuals, residual],
    mixer: mixer.memory(),
    isGuess: false,
  };
}

async function warnOfSmallBaths(
  sumk: SumkDFT,
  { shells }: Pass,
  { impurities, run }: Settings,
): Promise<void> {
  const withBaths = impurities.filter(({ solver }) => solver instanceof EdSolver);
  if (withBaths.length === 0) return;
  const densities = await sumk.densityMatrix({ tolerance: Infinity, ...run });
  for (const { shell, layout } of withBaths) {
    const onLattice = Object.values(densities[shell]).reduce((sum, n) => sum + n.trace().re, 0);
    const { density } = shells[shell];
    if (Math.abs(density - onLattice) <= (BATH_TOLERANCE * layout.size) / 2) continue;
    warn(
      'UNRESOLVED',
      `Shell ${shell} has ${onLattice.toFixed(3)} electrons on the lattice, but ${density.toFixed(3)} on the impurity: ` +
        'the bath is too small for Δ. Raise nbath.',
    );
  }
}

async function withRealAxis(
  sumk: SumkDFT,
  { shells, solutions }: Pass,
  { impurities, realMesh, run }: Settings,
): Promise<readonly ShellState[]> {
  if (!realMesh) return shells;
  const all: ShellState[] = [];
  for (const [shell, solution] of solutions.entries()) {
    const sigma = readSigma(await realSigmaOf(solution, shell)(realMesh, run), realMesh, impurities[shell]);
    all.push({ ...shells[shell], realSigma: sumk.symmDegGf(sigma, { shell }) });
  }
  return all;
}

function realSigmaOf(solution: ShellSolution, shell: number): NonNullable<ShellSolution['realSigma']> {
  if (typeof solution.realSigma === 'function') return solution.realSigma.bind(solution);
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The solver of shell ${shell} gives no realSigma. Leave out realMesh.`,
  );
}
