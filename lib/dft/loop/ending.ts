// What the DFT loop does once, at its end: Σ on the real axis, and a look at the baths.
import { continueSigma } from '../../greens/continuation/real-sigma';
import { readSigma } from '../../impurity/shell-solver';
import { FockspaceError } from '../../runtime/errors';
import { warn } from '../../runtime/warnings';
import { EdSolver } from '../solvers/ed-solver';
import type { SumkDFT } from '../sumk/sumk-dft';
import { flippedFor } from './magnetism';
import type { Settings } from './options';
import type { ShellState } from './result';
import type { SolvedShell } from './shells';

/** In electrons for each orbital: how far the impurity in its finite bath may be from the lattice. */
const BATH_TOLERANCE = 0.05;

export async function warnOfSmallBaths(
  sumk: SumkDFT,
  shells: readonly ShellState[],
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

/** In each iteration, so that the first one says so. */
export function requireRealAxis({ solution, errors }: SolvedShell, shell: number): void {
  if (errors || typeof solution.realSigma === 'function') return;
  throw new FockspaceError(
    'INVALID_ARGUMENT',
    `The solver of shell ${shell} gives no realSigma. Leave out realMesh.`,
  );
}

/** A noisy Σ is continued as the mean that `shells` have, and not as the last solution. */
export async function withRealAxis(
  sumk: SumkDFT,
  shells: readonly ShellState[],
  solved: readonly SolvedShell[],
  { impurities, leaders, realMesh, run }: Settings,
): Promise<readonly ShellState[]> {
  if (!realMesh) return shells;
  const all = [...shells];
  for (const { shell, layout } of impurities.filter(({ shell }) => leaders[shell] === shell)) {
    const { sigma, errors } = shells[shell];
    const continued =
      solved[shell].errors && errors
        ? await continueSigma(layout.joined(sigma), layout.joined(errors.sigma), realMesh, run)
        : await solved[shell].solution.realSigma?.(realMesh, run);
    const blocks = layout.split(readSigma(continued, realMesh, layout.size));
    const realSigma = sumk.symmDegGf(blocks, { shell });
    for (const other of impurities.filter((each) => leaders[each.shell] === shell)) {
      const own = other.shell === shell ? realSigma : flippedFor(other, impurities[shell], realSigma);
      all[other.shell] = { ...shells[other.shell], realSigma: own };
    }
  }
  return all;
}
