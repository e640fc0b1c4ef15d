// The sectors of the charges that a Hamiltonian conserves.
import type { Expression } from '../expression/expression';
import { SPIN } from '../expression/generator';
import type { Basis } from '../loperator/basis';
import { conservedForms, toConservedCharge } from '../loperator/conserved-charges';
import type { ElementarySpace } from '../loperator/elementary-space';
import type { HilbertSpace } from '../loperator/hilbert-space';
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

type Tally = { values: number[]; dim: number };

/** The values that the forms take together, and on how many states. Undefined if they are too many. */
function tallySectors(forms: readonly LinearForm[], modes: readonly ElementarySpace[]): Tally[] | undefined {
  let tallies: Tally[] = [{ values: forms.map(() => 0), dim: 1 }];
  for (const [k, { dim: occupations }] of modes.entries()) {
    // Occupations that differ by a period give the same values.
    const moduli = new Set(forms.map(({ weights, modulus }) => (weights[k] === 0 ? 1 : modulus || Infinity)));
    const period = [...moduli].reduce((product, modulus) => product * modulus, 1);
    const next = new Map<string, Tally>();
    for (const before of tallies) {
      for (let n = 0; n < Math.min(occupations, period); n++) {
        const values = forms.map(
          ({ weights, modulus }, f) => (before.values[f] + weights[k] * n) % (modulus || Infinity),
        );
        const key = values.join();
        const dim = before.dim * Math.max(1, Math.ceil((occupations - n) / period));
        next.set(key, { values, dim: dim + (next.get(key)?.dim ?? 0) });
        if (next.size > MAX_SECTORS) return undefined;
      }
    }
    tallies = [...next.values()];
  }
  return tallies;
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

/** The largest comes first. `leading` gives conserved forms to fix before the others. */
export function chargeSectors(
  hamiltonian: Expression,
  bosonDim: number | undefined,
  leading: (modes: readonly ElementarySpace[]) => LinearForm[] = () => [],
): ChargeSector[] {
  const { space } = sector(hamiltonian, { bosonDim });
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
  const charges = forms.map((form) => toConservedCharge(form, modes));
  // A spin's occupation is Sz + S.
  const offsets = forms.map(({ weights }) =>
    modes.reduce(
      (sum, { algebraId, dim }, k) => (algebraId === SPIN ? sum + (weights[k] * (dim - 1)) / 2 : sum),
      0,
    ),
  );
  const fixFor = (values: readonly number[]) =>
    charges.map((charge, f) => ({ ...charge, value: reduced(values[f] - offsets[f], charge.modulo) }));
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
