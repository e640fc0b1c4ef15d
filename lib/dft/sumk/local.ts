// The local quantities of the correlated shells, as spin blocks in their local frames.
import { readValue } from '../../greens/samples';
import { type Blocks, hermitianPart, mapValues, partOf, plus } from '../../greens/stacks';
import type { Plan } from '../../runtime/job';
import { range } from '../../runtime/range';
import { type BlockSpace, readSpace } from './block-structure';
import { densities } from './densities';
import { cutIntoBlocks } from './dropped-elements';
import { correlatedProjection, neededPoints, sumOverK } from './k-sums';
import { type Conditions, fieldOn } from './state';

/** Each takes the numbers of the correlated shells that are wanted. */
export type LocalQuantity = (conditions: Conditions, shells: readonly number[]) => Plan<Blocks[]>;

/** Σ_k w P G P† */
export const localGreens: LocalQuantity = function* (conditions, shells) {
  const { data, frames } = conditions;
  const sampling = neededPoints(conditions);
  const sums = yield* sumOverK(conditions, sampling, correlatedProjection(data.input));
  return shells.map((shell) =>
    mapValues(sums, ({ greens }) => sampling.complete(frames.local(shell, greens.shells))),
  );
};

/** Σ_k w P (H ∓ h) P† − μ − dc */
export const localLevels: LocalQuantity = function* (conditions, shells) {
  const { data, frames, mu, dc } = conditions;
  const sums = yield* sumOverK(
    conditions,
    { frequencies: new Float64Array(0) },
    correlatedProjection(data.input),
  );
  return shells.map((shell) =>
    mapValues(sums, ({ moments }, spin) => {
      const global = moments.shells.map((x) => plus(partOf(x, 1), -fieldOn(conditions, spin), partOf(x, 0)));
      const local = hermitianPart(frames.local(shell, global));
      const levels = plus(local, -1, readValue(mu, 'mu', local.dim));
      return dc ? plus(levels, -1, dc[shell][spin]) : levels;
    }),
  );
};

/** Σ_k w P n(k) P† */
export function localDensity(tolerance?: number): LocalQuantity {
  return function* (conditions, shells) {
    const bySpin = yield* densities(conditions, tolerance, correlatedProjection(conditions.data.input));
    return shells.map((shell) =>
      mapValues(bySpin, (n) => hermitianPart(conditions.frames.local(shell, n.shells))),
    );
  };
}

/** The option of the local quantities. */
export interface SpaceOption {
  /** `'solver'`, the default: solver blocks of each inequivalent shell. `'sumk'`: spin blocks of each correlated one. */
  readonly space?: BlockSpace;
}

/** A quantity in the blocks that the caller asks for. */
export function* inSpace(
  conditions: Conditions,
  quantity: LocalQuantity,
  { space }: SpaceOption,
  name: string,
): Plan<Blocks[]> {
  const { corrShells, inequivToCorr } = conditions.data.input;
  if (readSpace(space) === 'sumk') return yield* quantity(conditions, range(corrShells.length));
  const shells = yield* quantity(conditions, inequivToCorr);
  return shells.map((blocks, i) => cutIntoBlocks(conditions.structure, i, blocks, name));
}
