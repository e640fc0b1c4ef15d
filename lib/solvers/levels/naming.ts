// An irrep of a sector's group is named by what it contains of a group whose irreps have names: the symmetries of the
// lattice, or without one those that reverse no mode.
import { SPIN } from '../../expression/generator';
import type { Complex } from '../../linalg/complex';
import type { HilbertSpace } from '../../loperator/hilbert-space';
import type { Permutation } from '../../models/geometry';
import { Lattice } from '../../models/lattice';
import type { ModeMap } from '../../runtime/addon';
import { range } from '../../runtime/range';
import { namedTable } from '../../loperator/symmetry/character-table';
import { type FiniteGroup, TwistedGroup } from '../../loperator/symmetry/finite-group';
import {
  hasPhases,
  isPermutation,
  mapOfSites,
  motion,
  reversesModes,
  siteOf,
} from '../../loperator/symmetry/mode-maps';
import { siteCount } from '../../loperator/symmetry/search';
import { twistsOf } from './sector-group';
import type { Sample } from './sectors';

/** Three alike are as often the orbitals of an atom. */
const SMALLEST_RING = 4;

/** Elements of the sector's group, each with a number. */
type Values = readonly (readonly [number, Complex])[];

export interface Name {
  readonly name: string;
  readonly momentum?: readonly number[];
  /** The irrep is induced from one that has these characters. */
  readonly characters: Values;
  /** The eigenvalues of the translations at `momentum`. */
  readonly translations: Values;
}

/** The element that permutes the sites so, without phases. */
function elementFinder(group: FiniteGroup<ModeMap>, space: HilbertSpace) {
  const known = new Map<Permutation, number | undefined>();
  return (sites: Permutation) => {
    if (!known.has(sites)) {
      const map = mapOfSites(sites, space);
      const g = map && group.numberOf(map);
      known.set(sites, g !== undefined && !hasPhases(group.elements[g]) ? g : undefined);
    }
    return known.get(sites);
  };
}

/** The ring, if the shift of the sites by one is a symmetry, and they have no more symmetry than a ring's. */
export function ringOf(group: FiniteGroup<ModeMap>, space: HilbertSpace): Lattice | undefined {
  const size = siteCount(space);
  if (
    size < SMALLEST_RING ||
    elementFinder(group, space)(range(size).map((i) => (i + 1) % size)) === undefined
  )
    return undefined;
  const sites = space.elementarySpaces.map(siteOf);
  const moves = new Set(group.elements.map(({ image }) => Array.from(image, (m) => sites[m]).join()));
  return moves.size <= 2 * size ? Lattice.chain(size) : undefined;
}

/** Whether the group has any symmetry of the lattice that moves a mode. */
export function hasSymmetryOf(lattice: Lattice, group: FiniteGroup<ModeMap>, space: HilbertSpace): boolean {
  const elementOf = elementFinder(group, space);
  const irreps = lattice.namedIrreps((sites) => elementOf(sites) !== undefined);
  return irreps.some((irrep) => irrep.characters().some(([sites]) => elementOf(sites) !== 0));
}

export function namesOnLattice(lattice: Lattice, group: FiniteGroup<ModeMap>, space: HilbertSpace): Name[] {
  const elementOf = elementFinder(group, space);
  const numbered = (values: readonly (readonly [Permutation, Complex])[]): Values =>
    values.map(([sites, value]) => [elementOf(sites) as number, value]);
  return lattice
    .namedIrreps((sites) => elementOf(sites) !== undefined)
    .map((irrep) => ({
      name: irrep.name,
      momentum: irrep.momentum,
      characters: numbered(irrep.characters()),
      translations: numbered(irrep.translations()),
    }));
}

/** Those of `findSymmetries`. If the sector has another group than the permutations in `whole`, they get a tilde. */
export function namesFromTable(
  group: FiniteGroup<ModeMap>,
  whole: FiniteGroup<ModeMap>,
  space: HilbertSpace,
  sample: Sample,
): Name[] {
  const moving = group.subgroup((map) => !reversesModes(map));
  const isUsual =
    moving.elements.every(isPermutation) && moving.order === whole.elements.filter(isPermutation).length;
  const numbers = moving.elements.map((map) => group.numberOf(map) as number);
  return namedTable(new TwistedGroup(moving, twistsOf(moving, space, sample))).irreps.map(
    ({ name, characters }) => ({
      name: isUsual ? name : `~${name}`,
      characters: numbers.map((g, k) => [g, characters[k]]),
      translations: [],
    }),
  );
}

/** The flip of all spins, if the group has it without phases. */
export function flipIn(group: FiniteGroup<ModeMap>, space: HilbertSpace): number | undefined {
  const flip = group.numberOf(motion(range(space.size), space, [SPIN]));
  return flip && !hasPhases(group.elements[flip]) ? flip : undefined;
}
