// The sectors in which an impurity is solved: all, or those that the caller lists.
import { FERMION } from '../../expression/generator';
import type { ElementarySpace } from '../../loperator/elementary-space';
import type { LinearForm } from '../../loperator/integer-lattice';
import { FockspaceError } from '../../runtime/errors';
import { invalidArgument, requireArray, requireInteger } from '../../runtime/validate';
import { type ChargeSector, chargeSectors } from '../../solvers/charge-sectors';
import type { Model } from './model';

/** The conserved numbers of some sectors: [N↑, N↓], [N↑ + N↓] or [N↑ − N↓], by the mode. */
export type SectorList = readonly (readonly number[])[];

const NUMBERS = { normal: '[N↑, N↓]', nonsu2: '[N↑ + N↓]', superc: '[N↑ − N↓]' };

export function readSectorList(
  list: SectorList | undefined,
  { mode, electrons }: Model,
): SectorList | undefined {
  if (list === undefined) return undefined;
  const ofSpin = electrons.all.length / 2;
  const [least, most] = { normal: [0, ofSpin], nonsu2: [0, 2 * ofSpin], superc: [-ofSpin, ofSpin] }[mode];
  if (requireArray(list, 'sectors').length === 0)
    throw invalidArgument('at least one sector', 'sectors', list);
  return Array.from(list, (numbers, k) => {
    if (!Array.isArray(numbers) || numbers.length !== (mode === 'normal' ? 2 : 1))
      throw invalidArgument(`${NUMBERS[mode]}, in the mode '${mode}',`, `sectors[${k}]`, numbers);
    return Array.from(numbers, (number: number) =>
      requireInteger(number, `a number in sectors[${k}]`, least, most),
    );
  });
}

/** Whether a list of [N↑, N↓] has each [N↓, N↑] too. */
export function treatsSpinsAlike(list: SectorList | undefined): boolean {
  const keys = new Set(list?.map((numbers) => numbers.join()));
  return list?.every((numbers) => keys.has(numbers.toReversed().join())) ?? true;
}

/** They are split further by any other charges of the Hamiltonian. */
export function sectorsOf(model: Model, list: SectorList | undefined): ChargeSector[] {
  const all = chargeSectors(model.outline, model.bosonDim, (modes) => leadingForms(model, modes));
  if (list === undefined) return all;
  const wanted = list.map(([first, second]) =>
    model.mode === 'normal' ? [first - second, first + second] : [first],
  );
  if (all[0].values.length < wanted[0].length)
    throw new FockspaceError(
      'LIMIT_EXCEEDED',
      'The model has too many sectors to list some. Use fewer bath levels.',
    );
  return all.filter(({ values }) =>
    wanted.some((leading) => leading.every((value, f) => values[f] === value)),
  );
}

/** N↑ − N↓ and N↑ + N↓, as far as they are conserved. */
function leadingForms({ electrons, mode }: Model, modes: readonly ElementarySpace[]): LinearForm[] {
  const signs = { normal: [-1, 1], superc: [-1], nonsu2: [1] }[mode];
  return signs.map((sign) => ({
    weights: modes.map(({ algebraId, indices }) =>
      algebraId !== FERMION ? 0 : electrons.find(indices).isDown ? sign : 1,
    ),
    modulus: 0,
  }));
}
