// The sectors of the charges that a Hamiltonian conserves.
import type { Expression } from '../expression/expression';
import { SPIN } from '../expression/generator';
import type { Basis } from '../loperator/basis';
import { conservedForms, toConservedCharge } from '../loperator/conserved-charges';
import type { ElementarySpace } from '../loperator/elementary-space';
import type { FixedQuantity } from '../loperator/fix';
import { type HilbertSpace, requireNarrow } from '../loperator/hilbert-space';
import type { LinearForm } from '../loperator/integer-lattice';
import { sector } from '../loperator/sector';
import { FockspaceError } from '../runtime/errors';

/** A charge that would split the space into more sectors than this is left unfixed. */
const MAX_SECTORS = 1024;

/** A space, split into `size` sectors by the values of some forms. */
export interface Partition {
  readonly space: HilbertSpace;
  readonly forms: readonly LinearForm[];
  readonly size: number;
}

export interface ChargeSector {
  readonly partition: Partition;
  /** Of the forms, in occupations. */
  readonly values: readonly number[];
  readonly dim: number;
  readonly makeBasis: () => Basis;
}

/** `last` is the occupation of the last mode in one of its states, and `before` leads to those of the others. */
type Tally = { values: number[]; dim: number; last?: number; before?: Tally };

/** With values that are required, there may be this many on the way. */
const MAX_PARTIAL_SECTORS = 100_000;

/**
 * The values that the forms take together, and on how many states. Undefined if they are too many. `canGoOn` tells
 * whether those of the modes up to k are worth keeping.
 */
function tallySectors(
  forms: readonly LinearForm[],
  modes: readonly ElementarySpace[],
  canGoOn?: (values: readonly number[], k: number) => boolean,
): Tally[] | undefined {
  let tallies: Tally[] = [{ values: forms.map(() => 0), dim: 1 }];
  for (const [k, { dim: occupations }] of modes.entries()) {
    const most = canGoOn && k + 1 < modes.length ? MAX_PARTIAL_SECTORS : MAX_SECTORS;
    // Occupations that differ by a period give the same values.
    const moduli = new Set(forms.map(({ weights, modulus }) => (weights[k] === 0 ? 1 : modulus || Infinity)));
    const period = [...moduli].reduce((product, modulus) => product * modulus, 1);
    const next = new Map<string, Tally>();
    for (const before of tallies) {
      for (let n = 0; n < Math.min(occupations, period); n++) {
        const values = forms.map(
          ({ weights, modulus }, f) => (before.values[f] + weights[k] * n) % (modulus || Infinity),
        );
        if (canGoOn?.(values, k) === false) continue;
        const key = values.join();
        const dim = before.dim * Math.max(1, Math.ceil((occupations - n) / period));
        next.set(key, { values, dim: dim + (next.get(key)?.dim ?? 0), last: n, before });
        if (next.size > most) return undefined;
      }
    }
    tallies = [...next.values()];
  }
  return tallies;
}

/** The occupations of one state from each sector in which the first forms have these values. Undefined if too many. */
export function samplesOfSectors(
  forms: readonly LinearForm[],
  required: readonly number[],
  modes: readonly ElementarySpace[],
): number[][] | undefined {
  // By form and by k: the least and the most that the modes after k can add.
  const ranges = required.map((_, f) =>
    [Math.min, Math.max].map((pick) => {
      const extremes = modes.map(({ dim }, m) => pick(0, forms[f].weights[m] * (dim - 1)));
      return modes.map((__, k) => extremes.slice(k + 1).reduce((sum, x) => sum + x, 0));
    }),
  );
  const canGoOn = (values: readonly number[], k: number) =>
    required.every((value, f) => {
      const [missing, [least, most]] = [value - values[f], ranges[f]];
      if (forms[f].modulus) return missing === 0 || most[k] > 0;
      return missing >= least[k] && missing <= most[k];
    });
  const tallies = tallySectors(forms, modes, required.length > 0 ? canGoOn : undefined);
  return tallies
    ?.filter(({ values }) => required.every((value, f) => values[f] === value))
    .map((tally) => {
      const occupations: number[] = [];
      for (let step = tally; step.before; step = step.before) occupations.push(step.last as number);
      return occupations.reverse();
    });
}

/** A form as an entry for `fix`, which counts a spin by its Sz, and not by its occupation Sz + S. */
export interface Quantity extends Omit<FixedQuantity, 'value'> {
  readonly valueAt: (valueOfForm: number) => number;
}

export function quantityOf(form: LinearForm, modes: readonly ElementarySpace[]): Quantity {
  const offset = modes.reduce(
    (sum, { algebraId, dim }, k) => (algebraId === SPIN ? sum + (form.weights[k] * (dim - 1)) / 2 : sum),
    0,
  );
  return { ...toConservedCharge(form, modes), valueAt: (value) => reduced(value - offset, form.modulus) };
}

/** For each sector, the values that further forms take in it. Undefined unless they are the same on all its states. */
export function valuesInSectors(
  { space, forms, size }: Partition,
  further: readonly LinearForm[],
): { values: number[]; further: number[] }[] | undefined {
  const tallies = tallySectors([...forms, ...further], space.elementarySpaces);
  if (tallies?.length !== size) return undefined;
  return tallies.map(({ values }) => ({
    values: values.slice(0, forms.length),
    further: values.slice(forms.length),
  }));
}

/** From 0 up to the modulus, if there is one. */
export function reduced(value: number, modulus = 0): number {
  return modulus ? ((value % modulus) + modulus) % modulus : value;
}

type Leading = (modes: readonly ElementarySpace[]) => LinearForm[];

/** The largest comes first. `leading` gives conserved forms to fix before the others. */
export function chargeSectors(
  hamiltonian: Expression,
  bosonDim: number | undefined,
  leading?: Leading,
): ChargeSector[] {
  const { space } = sector(hamiltonian, { bosonDim });
  const remedy =
    'Pass a basis: sector() takes any number of modes, if fix or limit leaves few enough states.';
  requireNarrow(space, 'Going through all sectors', remedy);
  return sectorsIn(space, hamiltonian, leading);
}

/** The same in a space of any width, for a caller that goes on to narrow the sectors. */
export function sectorsIn(
  space: HilbertSpace,
  hamiltonian: Expression,
  leading: Leading = () => [],
): ChargeSector[] {
  const modes = space.elementarySpaces;
  const forms: LinearForm[] = [];
  let tallies: Tally[] = [{ values: [], dim: space.dim }];
  for (const form of [...leading(modes), ...conservedForms(hamiltonian, modes)]) {
    const finer = tallySectors([...forms, form], modes);
    if (!finer) break;
    if (finer.length === tallies.length) continue;
    forms.push(form);
    tallies = finer;
  }
  const quantities = forms.map((form) => quantityOf(form, modes));
  const fixFor = (values: readonly number[]) =>
    quantities.map(({ valueAt, ...charge }, f) => ({ ...charge, value: valueAt(values[f]) }));
  const partition = { space, forms, size: tallies.length };
  return tallies
    .sort((a, b) => b.dim - a.dim)
    .map(({ values, dim }) => ({
      partition,
      values,
      dim,
      makeBasis: () => sector(space, { fix: fixFor(values) }),
    }));
}

/** All sectors, which together must have `count` states. */
export function sectorsWithStates(
  hamiltonian: Expression,
  bosonDim: number | undefined,
  count: number,
): ChargeSector[] {
  const sectors = chargeSectors(hamiltonian, bosonDim);
  const dim = sectors.reduce((total, sector) => total + sector.dim, 0);
  if (count <= dim) return sectors;
  throw new FockspaceError('INVALID_ARGUMENT', `count is ${count}, but the space has only ${dim} states.`);
}
