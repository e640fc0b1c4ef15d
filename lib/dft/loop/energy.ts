// E − E_DFT = Σ_k w tr H(k) ΔN(k) + Σ_c (⟨H_int⟩_c − E_dc,c), over all correlated shells c.
import { mapValues } from '../../greens/stacks';
import { matricesOf, packed } from '../../impurity/dmft/driver/functions';
import type { ShellFunction } from '../../impurity/dmft/driver/scheme';
import type { SumkDFT } from '../sumk/sumk-dft';
import type { Settings } from './options';
import type { DftDmftEnergy } from './result';
import type { SolvedShell } from './shells';

/**
 * The parts and their errors, as blocks of constant functions. `sumk` holds the Σ and the μ that the shells were solved
 * for. Of the errors only that of ⟨H_int⟩ is known here; the others show between the iterations.
 */
export async function energyOf(
  sumk: SumkDFT,
  solved: readonly SolvedShell[],
  { run }: Settings,
): Promise<{ value: ShellFunction; error: ShellFunction } | undefined> {
  if (solved.some(({ interactionEnergy }) => interactionEnergy === undefined)) return undefined;
  const overCell = (of: (shell: SolvedShell) => number | undefined) =>
    sumk.data.input.corrToInequiv.reduce((sum, shell) => sum + (of(solved[shell]) ?? 0), 0);
  // The search for μ has already judged the tail of Σ.
  const { bandEnergy: band } = await sumk.calcDensityCorrection({
    reference: 'fermi',
    tolerance: Infinity,
    ...run,
  });
  const interaction = overCell(({ interactionEnergy }) => interactionEnergy);
  const doubleCounting = sumk.dcEnerg.reduce((sum, energy) => sum + energy);
  const error = overCell(({ errors }) => errors?.interactionEnergy);
  return {
    value: packed({ total: band + interaction - doubleCounting, band, interaction, doubleCounting }),
    error: packed({ total: error, band: 0, interaction: error, doubleCounting: 0 }),
  };
}

export function partsOf(energy: ShellFunction): DftDmftEnergy {
  const { total, band, interaction, doubleCounting } = mapValues(matricesOf(energy), (x) => x.get(0, 0).re);
  return { total, band, interaction, doubleCounting };
}
