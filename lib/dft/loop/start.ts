// Where the DFT loop starts.
import { constantOn, matricesOf } from '../../impurity/dmft/driver/functions';
import type { ShellFunction } from '../../impurity/dmft/driver/scheme';
import { toBlockFunction } from '../sumk/blocks';
import { toSolverBlocks } from '../sumk/shell-structure';
import type { SumkDFT } from '../sumk/sumk-dft';
import { withMoments } from './magnetism';
import type { Settings } from './options';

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
  return {
    mu: present.mu,
    sigma: withMoments(sigma, settings),
    occupations,
    fields: [],
    solverStates: impurities.map(() => []),
  };
}
