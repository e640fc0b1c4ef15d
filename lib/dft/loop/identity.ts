// What a checkpoint of the DFT loop belongs to.
import { inspect } from 'node:util';
import { hashOf, type Identity, settingsOf } from '../../impurity/dmft/driver/identity';
import type { DftData } from '../data/types';
import { EdSolver } from '../solvers/ed-solver';
import { resolvedDoubleCounting } from '../sumk/double-counting';
import type { SumkDFT } from '../sumk/sumk-dft';
import type { Settings } from './options';

export function identityOf(sumk: SumkDFT, settings: Settings): Identity {
  const { impurities, quantity, mixing, precision, moments, leaders } = settings;
  const hasSpinFlips = leaders.some((leader, shell) => leader !== shell);
  return {
    data: hashOf(dataOfLoop(sumk.data)),
    blockStructure: hashOf(sumk.blockStructure.shells),
    hField: hashOf(sumk.hField),
    interaction: hashOf(impurities.map(({ interaction }) => interaction.toString())),
    doubleCounting: hashOf(
      impurities.map((each) => [resolvedDoubleCounting(each.doubleCounting), each.updatesOccupation]),
    ),
    solver: hashOf(impurities.map(({ solver }) => settingsOf(solver))),
    mixing: hashOf({ quantity, ...mixing }),
    precision: hashOf(precision),
    ...(moments && { moments: hashOf(moments) }),
    ...(hasSpinFlips && { spinFlips: hashOf(leaders) }),
  };
}

/** The text by which a checkpoint of version 1 names its settings, as they were spelled. It says little of the data. */
export function firstVersionIdentity(sumk: SumkDFT, { impurities, quantity, givenMixing }: Settings): string {
  return JSON.stringify([
    quantity,
    givenMixing,
    sumk.hField,
    [sumk.data.input.nK, sumk.data.input.densityRequired],
    impurities.map(({ interaction, doubleCounting, updatesOccupation, solver }) => [
      interaction.toString(),
      doubleCounting,
      updatesOccupation,
      solver instanceof EdSolver ? inspect(solver) : solver.constructor?.name,
    ]),
  ]);
}

function dataOfLoop({ input, symmCorr }: DftData): object {
  const { SP, SO, corrShells, corrToInequiv, inequivToCorr, nOrbitals, bzWeights, hopping, projMat } = input;
  return {
    ...{ SP, SO, corrShells, corrToInequiv, inequivToCorr, nOrbitals, bzWeights, hopping, projMat },
    density: input.densityRequired - input.chargeBelow,
    rotations: input.useRotations ? [input.rotMat, input.rotMatTimeInv] : [],
    symmetries: input.symmOp ? symmCorr : [],
  };
}
