import { hermitianPart, mapValues, plus, stackOf } from '../../greens/stacks';
import { runAsync } from '../../runtime/job';
import { readOptions } from '../../runtime/options';
import { type BlockMatrix, toBlockMatrix } from '../sumk/blocks';
import { densities, type DensityOptions } from '../sumk/densities';
import { K_SUM_OPTIONS, storedSpin } from '../sumk/state';
import type { SumkDFT } from '../sumk/sumk-dft';
import { conditionsIn, projectionOf } from './projections';

/**
 * The density matrix within the atomic sphere of each shell of `case.parproj`, by spin: Σ_k w Σ_r P_r n(k) P_r† in
 * the local frame, plus the part from below the energy window.
 *
 * @example
 * async function chargeOfFirstShell(archive) {
 *   const [{ up, down }] = await partialCharges(await SumkDFT.open(archive));
 *   return up.add(down).trace().re;
 * }
 */
export async function partialCharges(sumk: SumkDFT, options?: DensityOptions): Promise<BlockMatrix[]> {
  const given = readOptions(options, ['tolerance', ...K_SUM_OPTIONS], 'partialCharges');
  const conditions = conditionsIn(sumk, given);
  const { data } = conditions;
  const { projection, frames } = projectionOf(data, 'wien2k');
  const bySpin = await runAsync(densities(conditions, given.tolerance, projection));
  return projection.shells.map((_, shell) =>
    toBlockMatrix(
      mapValues(bySpin, ({ shells }, spin) => {
        const within = hermitianPart(frames.local(shell, shells));
        const below = data.parproj?.densMatBelow[storedSpin(data.input, spin)][shell];
        return below ? plus(within, 1, stackOf(below)) : within;
      }),
    ),
  );
}
