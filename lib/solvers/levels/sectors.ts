// The sectors of the conserved charges that `fix` allows. With a total spin, the charges are Sz and those that a
// multiplet has as a whole.
import { FERMION } from '../../expression/generator';
import type { Basis, Conditions } from '../../loperator/basis';
import { formsKeptBy } from '../../loperator/conserved-charges';
import { toCharges } from '../../loperator/fix';
import type { HilbertSpace } from '../../loperator/hilbert-space';
import type { LinearForm } from '../../loperator/integer-lattice';
import type { Shifts } from '../../loperator/mode-classes';
import { sectorWith } from '../../loperator/sector';
import type { ModeMap, NativeSymmetry } from '../../runtime/addon';
import { FockspaceError } from '../../runtime/errors';
import { fixedValue } from '../../loperator/symmetry/fixed-part';
import { hasPhases } from '../../loperator/symmetry/mode-maps';
import type { TotalSpin } from '../../loperator/symmetry/spin-rotation';
import type { TermList } from '../../loperator/symmetry/term-list';
import { emptySector } from '../arguments';
import { type Quantity, quantityOf, reduced, samplesOfSectors } from '../charge-sectors';

/** A product state, by its occupations. It also stands for its sector. */
export type Sample = readonly number[];

export function valueOn(sample: Sample, { weights, modulus }: LinearForm): number {
  return reduced(
    weights.reduce((sum, weight, m) => sum + weight * sample[m], 0),
    modulus,
  );
}

function areProportional(a: LinearForm, b: LinearForm): boolean {
  const m = a.weights.findIndex(Boolean);
  const [x, y] = [a.weights[m], b.weights[m]];
  return (
    a.modulus + b.modulus === 0 && y !== 0 && a.weights.every((weight, k) => weight * y === b.weights[k] * x)
  );
}

/** Moves of one particle between modes of one kind. Only their total is conserved under these. */
function movesAmongLikeModes({ elementarySpaces: modes }: HilbertSpace): Shifts[] {
  return modes.flatMap(({ algebraId, dim }, m): Shifts[] => {
    const like = modes.findIndex((mode) => mode.algebraId === algebraId && mode.dim === dim);
    return like < m
      ? [
          [
            [like, -1],
            [m, 1],
          ],
        ]
      : [];
  });
}

export class AllowedSectors {
  readonly space: HilbertSpace;
  readonly samples: readonly Sample[];
  /** Those of `fix` come first. */
  readonly forms: readonly LinearForm[];
  /** Whether every conserved charge is fixed. Some stay free if they would make too many sectors. */
  readonly isComplete: boolean;
  private readonly quantities: Quantity[];

  /** `terms` are those of H, and with a total spin also of S₊. */
  constructor(
    terms: TermList,
    private readonly conditions: Conditions,
    private readonly spin: TotalSpin | undefined,
  ) {
    const { space } = terms;
    const modes = space.elementarySpaces;
    const charges = toCharges(conditions.fix, modes);
    const given = charges.map(({ weights, modulus }) => ({ weights: [...weights], modulus }));
    const shifts = terms.distinctShifts().map((entry) => entry.shifts);
    const choices = [
      () => formsKeptBy(shifts, modes).forms,
      () => formsKeptBy([...shifts, ...movesAmongLikeModes(space)], modes).forms,
      () => [],
    ];
    for (const [attempt, own] of choices.entries()) {
      const further = [...(spin ? [spin.form] : []), ...own()];
      const forms = [
        ...given,
        ...further.filter((form) => !given.some((known) => areProportional(form, known))),
      ];
      const samples = samplesOfSectors(
        forms,
        charges.map(({ value }) => value),
        modes,
      );
      if (!samples) continue;
      if (samples.length === 0) throw emptySector();
      [this.space, this.samples, this.forms, this.isComplete] = [space, samples, forms, attempt === 0];
      this.quantities = forms.map((form) =>
        form === spin?.form
          ? { operator: spin.sz, valueAt: (value) => spin.szAt(value) }
          : quantityOf(form, modes),
      );
      return;
    }
    throw new FockspaceError('LIMIT_EXCEEDED', 'Sz takes too many values. Fix it.');
  }

  /** 0 without a total spin. */
  szOf(sample: Sample): number {
    return this.spin ? this.spin.szAt(valueOn(sample, this.spin.form)) : 0;
  }

  /** The number of fermions, if the charges fix it. */
  electronsIn(sample: Sample): number | undefined {
    const weights = this.space.elementarySpaces.map(({ algebraId }) => Number(algebraId === FERMION));
    const charges = this.forms.map((form) => ({
      ...form,
      weights: Float64Array.from(form.weights),
      value: valueOn(sample, form),
    }));
    return fixedValue(weights, charges);
  }

  /** The same for all the sectors that S₊ joins. */
  ladderKeyOf(sample: Sample): string {
    return this.valuesOf(sample, -this.szOf(sample)).join();
  }

  /** Whether the map takes sectors to sectors, and multiplies with others of its kind up to a constant in each. */
  admits(map: ModeMap): boolean {
    if (this.isComplete) return true;
    const keepsForm = ({ weights, modulus }: LinearForm) =>
      [1, -1].some((sign) =>
        weights.every(
          (weight, m) =>
            reduced(weights[map.image[m]] - (map.isReversed[m] ? -sign : sign) * weight, modulus) === 0,
        ),
      );
    return !hasPhases(map) && this.forms.slice(0, this.conditions.fix.length).every(keepsForm);
  }

  /** Of the sector to which S₊ leads in `steps` steps. */
  basisOf(sample: Sample, steps: number, symmetries: readonly NativeSymmetry[]): Basis {
    const fix = this.valuesOf(sample, steps).map((value, f) => {
      if (steps === 0 && f < this.conditions.fix.length) return this.conditions.fix[f];
      const { valueAt, ...quantity } = this.quantities[f];
      return { ...quantity, value: valueAt(value) };
    });
    return sectorWith(this.space, { ...this.conditions, fix, symmetries });
  }

  private valuesOf(sample: Sample, steps: number): number[] {
    return this.forms.map((form) =>
      reduced(valueOn(sample, form) + steps * (this.spin?.shiftOf(form) ?? 0), form.modulus),
    );
  }
}
