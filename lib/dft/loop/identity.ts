// What a checkpoint belongs to: everything on which one iteration depends, with the defaults filled in.
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { NdArray } from '../../io/nd-array';
import { widened } from '../../linalg/doubles';
import { Matrix } from '../../linalg/matrix';
import type { DftData } from '../data/types';
import { EdSolver } from '../solvers/ed-solver';
import { HubbardISolver } from '../solvers/hubbard-one';
import type { ShellSolver } from '../solvers/interface';
import { resolvedDoubleCounting } from '../sumk/double-counting';
import type { SumkDFT } from '../sumk/sumk-dft';
import type { Settings } from './options';

/** A hash of each part, under the name that a message gives it. */
export type Identity = Readonly<Record<string, string>>;

export function identityOf(sumk: SumkDFT, settings: Settings): Identity {
  const { impurities, mixing, precision } = settings;
  return {
    data: hashOf(dataOfLoop(sumk.data)),
    blockStructure: hashOf(sumk.blockStructure.shells),
    hField: hashOf(sumk.hField),
    interaction: hashOf(impurities.map(({ interaction }) => interaction.toString())),
    doubleCounting: hashOf(
      impurities.map((each) => [resolvedDoubleCounting(each.doubleCounting), each.updatesOccupation]),
    ),
    solver: hashOf(impurities.map(({ solver }) => settingsOf(solver))),
    mixing: hashOf(mixing),
    precision: hashOf(precision),
  };
}

/** The text by which a checkpoint of version 1 names its settings, as they were spelled. It says little of the data. */
export function firstVersionIdentity(sumk: SumkDFT, { impurities, mixing, givenMixing }: Settings): string {
  return JSON.stringify([
    mixing.quantity,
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

/** Of a caller's own solver, only the class is known. */
function settingsOf(solver: ShellSolver): unknown {
  const isOurs = solver instanceof EdSolver || solver instanceof HubbardISolver;
  return [solver.constructor?.name, isOurs ? solver.resolvedSettings() : {}];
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

/** The order of keys does not count, nor whether a real matrix is stored as a complex one. */
function hashOf(root: unknown): string {
  const hash = createHash('sha256');
  const text = JSON.stringify(root, (_, value: unknown) => {
    if (value instanceof Matrix) return [value.rows, ...widened(value.data, value.isComplex)];
    if (value instanceof NdArray) {
      // In pieces, since a hash takes at most 2 GiB at once.
      for (let at = 0; at < value.data.length; at += 2 ** 24)
        hash.update(value.data.subarray(at, at + 2 ** 24));
      return value.shape;
    }
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return hash.update(text).digest('hex');
}
