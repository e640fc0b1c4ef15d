// [magnetism] counts correlated shells, and the loop inequivalent ones. Equivalent shells with different moments become
// inequivalent, and those with opposite moments are tied by a spin flip.
import type { DftData, DftDmftOptions } from '../dft';
import { equivalenceOf } from '../dft/converters/shells';
import { FockspaceError } from '../runtime/errors';
import { requireInteger } from '../runtime/validate';
import type { DmftSettings } from './dmft-settings';

export interface MagneticShells {
  readonly data: DftData;
  /** For each inequivalent shell of `data`, that of the data as they were given. */
  readonly origins: readonly number[];
  readonly options: Pick<DftDmftOptions, 'moments' | 'spinFlips'>;
}

export function magneticShells(
  data: DftData,
  { moments, spinFlips = [] }: DmftSettings['magnetism'] = {},
): MagneticShells {
  const { input } = data;
  const count = input.corrShells.length;
  const refusal = (cause: string) =>
    new FockspaceError('INVALID_ARGUMENT', `moments in [magnetism] ${cause}.`);
  if (moments && moments.length !== count)
    throw refusal(`needs an entry for each of the ${count} correlated shells, but has ${moments.length}`);
  const keys = input.corrToInequiv.map((shell, c) => `${shell} ${moments?.[c]}`);
  const isSplit = new Set(keys).size > input.inequivToCorr.length;
  if (isSplit && input.symmOp) {
    throw refusal(
      'differ between shells that the symmetry operations of the DFT data map onto each other. Run DFT in the magnetic cell',
    );
  }
  const { corrToInequiv, inequivToCorr } = isSplit ? equivalenceOf(input.corrShells, keys) : input;
  const origins = inequivToCorr.map((c) => input.corrToInequiv[c]);
  const own = moments && inequivToCorr.map((c) => moments[c]);

  const opposite = origins.flatMap((origin, second) => {
    const first = origins.findIndex(
      (other, shell) => other === origin && own?.[shell] === -(own?.[second] ?? NaN),
    );
    return first >= 0 && first < second ? [[first, second]] : [];
  });
  const given = spinFlips.map((pair) =>
    pair.map((c) => corrToInequiv[requireInteger(c, 'a shell of spinFlips', 0, count - 1)]),
  );
  const pairs = new Map([...opposite, ...given].map(([a, b]) => [[a, b].sort().join(), [a, b] as const]));
  const options = { moments: own, spinFlips: [...pairs.values()] };
  if (!isSplit) return { data, origins, options };

  const inherited = <T>(list: readonly T[]) =>
    list.length === input.inequivToCorr.length ? origins.map((origin) => list[origin]) : list;
  const lists = { nReps: inherited(input.nReps), dimReps: inherited(input.dimReps), T: inherited(input.T) };
  return { data: { ...data, input: { ...input, ...lists, corrToInequiv, inequivToCorr } }, origins, options };
}

/** Where several sites could have ordered, but nothing let them. */
export function hintOfOrder({ input }: DftData, { magnetism, hField = 0 }: DmftSettings): string | undefined {
  if (input.SP || hField !== 0 || input.corrShells.length < 2 || magnetism?.moments?.some(Boolean))
    return undefined;
  const staggered = input.corrShells.map((_, c) => (c % 2 === 0 ? 1 : -1));
  return (
    'This is the paramagnet: without a starting moment, m stays 0 even where the sites would order. For an ' +
    `antiferromagnet, add [magnetism] with moments such as [${staggered.join(', ')}].`
  );
}
