// The lattice's half of an iteration: Σ → μ and G_loc → the levels and Δ of each shell.
import { GreensFunction } from '../../greens/greens-function';
import { constantOn, matricesOf } from '../../impurity/dmft/driver/functions';
import { isInGap, NOISY_TAIL } from '../../impurity/dmft/driver/gap';
import type { ShellFunction } from '../../impurity/dmft/driver/scheme';
import { Matrix } from '../../linalg/matrix';
import { FockspaceError } from '../../runtime/errors';
import type { SumkDFT } from '../sumk/sumk-dft';
import { warnOnce } from '../warn-once';
import type { Settings } from './options';
import type { Start } from './start';

/** How far the weight of G_loc may be from 1. */
const OVERLAP_TOLERANCE = 0.01;
/** The share of G_loc by which blocks that are degenerate may differ from their mean. */
const DEGENERACY_TOLERANCE = 0.01;

/** Gives `sumk` this Σ, its double counting and its μ. */
export async function putOnLattice(
  sumk: SumkDFT,
  start: Pick<Start, 'mu' | 'sigma' | 'occupations'>,
  isNoisy: boolean,
  { impurities, precision, run }: Settings,
): Promise<{ mu: number; gLoc: ShellFunction[]; hasGap: boolean }> {
  sumk.setSigma(start.sigma);
  for (const { shell, doubleCounting } of impurities)
    sumk.calcDc(matricesOf(start.occupations[shell]), doubleCounting);
  const { densityRequired, chargeBelow, corrShells } = sumk.data.input;
  const tolerance = isNoisy ? Math.max(precision, NOISY_TAIL) : undefined;
  const excessAt = async (mu: number) =>
    ((await sumk.totalDensity({ mu, tolerance, ...run })) - densityRequired + chargeBelow) /
    corrShells.length;
  const hasGap = isNoisy && (await isInGap(start.mu, excessAt));
  if (hasGap) sumk.setMu(start.mu);
  else await sumk.calcMu({ mu: start.mu, precision, tolerance, ...run });

  const unaveraged = (await sumk.extractGLoc(run)) as ShellFunction[];
  const gLoc = unaveraged.map((g, shell) => sumk.symmDegGf(g, { shell }));
  gLoc.forEach(requireNormalized);
  gLoc.forEach((g, shell) => warnOfUnequalBlocks(sumk, unaveraged[shell], g, shell));
  return { mu: sumk.chemicalPotential, gLoc, hasGap };
}

/** Δ = iω − levels − Σ − G_loc⁻¹ of each shell, and then its levels. */
export async function fieldsOf(
  sumk: SumkDFT,
  sigma: readonly ShellFunction[],
  gLoc: readonly ShellFunction[],
  { mesh, run }: Settings,
): Promise<ShellFunction[]> {
  const levels = (await sumk.effAtomicLevels(run)).map((h, shell) =>
    sumk.symmDegGf(constantOn(mesh, h), { shell }),
  );
  const deltas = gLoc.map((g, shell) =>
    g
      .map(({ dim }) => GreensFunction.frequency(mesh, dim))
      .sub(levels[shell])
      .sub(sigma[shell])
      .sub(g.inverse()),
  );
  return [...deltas, ...levels];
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

/** Whether the orbitals of the solvers are all that the bands have. */
export function areAllBandsCorrelated({ data: { input } }: SumkDFT, { impurities }: Settings): boolean {
  const rows = input.corrToInequiv.reduce((sum, shell) => sum + impurities[shell].layout.size, 0);
  return input.nOrbitals.data.every((bands) => (input.SO ? bands : 2 * bands) === rows);
}
