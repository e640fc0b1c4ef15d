// A family is a set of sectors that the symmetries relate: mode maps, time reversal, and S₊. One of them has every
// level of the others, so only that one is solved.
import { BOSON, FERMION, SPIN } from '../../expression/generator';
import type { ModeMap } from '../../runtime/addon';
import { movedOccupations } from '../../loperator/symmetry/mode-maps';
import { namedHalves } from '../../loperator/symmetry/spin-rotation';
import type { TermList } from '../../loperator/symmetry/term-list';
import { type AllowedSectors, type Sample, valueOn } from './sectors';

export interface Family {
  /** Of the sector with the smallest |Sz|. */
  readonly sample: Sample;
  readonly sz: number;
  readonly members: readonly Sample[];
  /** The charges that tell it from the other families, as 'N=3,5 Sz=±1/2'. */
  readonly label: string;
}

export function halfIntegerText(x: number): string {
  return Number.isInteger(x) ? `${x}` : `${2 * x}/2`;
}

interface NamedCharge {
  readonly name: string;
  readonly valueOn: (sample: Sample) => number;
}

/** N, Nb and Sz, as far as the terms conserve them. */
function namedCharges(terms: TermList): NamedCharge[] {
  const modes = terms.space.elementarySpaces;
  const [ups, downs] = namedHalves(terms.space);
  const counting = (algebraId: number) => modes.map((mode) => Number(mode.algebraId === algebraId));
  const sz = counting(SPIN).map(
    (weight, m) => weight + (Number(ups.includes(m)) - Number(downs.includes(m))) / 2,
  );
  const lowestSz = -valueOn(
    modes.map(({ dim }) => (dim - 1) / 2),
    { weights: counting(SPIN), modulus: 0 },
  );
  const shifts = terms.distinctShifts().filter(({ term }) => terms.terms[term].operator === 0);
  return [
    { name: 'N', weights: counting(FERMION), offset: 0 },
    { name: terms.space.hasAlgebra(FERMION) ? 'Nb' : 'N', weights: counting(BOSON), offset: 0 },
    { name: 'Sz', weights: sz, offset: lowestSz },
  ]
    .filter(({ weights }) =>
      shifts.every((entry) => entry.shifts.reduce((sum, [m, shift]) => sum + weights[m] * shift, 0) === 0),
    )
    .map(({ name, weights, offset }) => ({
      name,
      valueOn: (sample) => offset + valueOn(sample, { weights, modulus: 0 }),
    }));
}

function textOf({ name, valueOn: valueOf }: NamedCharge, members: readonly Sample[]): string {
  const values = [...new Set(members.map(valueOf))].sort((a, b) => a - b);
  const isMirrored = values.length === 2 && values[0] === -values[1];
  return `${name}=${isMirrored ? `±${halfIntegerText(values[1])}` : values.map(halfIntegerText).join()}`;
}

/** `maps` generate the symmetries. With `joinsLadders`, sectors that differ in Sz alone are one family. */
export function familiesOf(
  sectors: AllowedSectors,
  terms: TermList,
  maps: readonly ModeMap[],
  joinsLadders: boolean,
): Family[] {
  const keyOf = (sample: Sample) =>
    `${sectors.ladderKeyOf(sample)} ${joinsLadders ? '' : sectors.szOf(sample)}`;
  const orbits = new Map<string, Sample[]>();
  for (const sample of sectors.samples) {
    if (!orbits.has(keyOf(sample))) {
      const [members, reached] = [[] as Sample[], new Map([[keyOf(sample), sample]])];
      for (const [key, state] of reached) {
        orbits.set(key, members);
        for (const image of maps.map((map) => movedOccupations(map, sectors.space, state)))
          reached.set(keyOf(image), image);
      }
    }
    orbits.get(keyOf(sample))?.push(sample);
  }

  const charges = namedCharges(terms).filter(
    ({ name, valueOn: valueOf }) =>
      !(joinsLadders && name === 'Sz') && new Set(sectors.samples.map(valueOf)).size > 1,
  );
  const families = [...new Set(orbits.values())].map((members) => {
    const distance = (sample: Sample) => Math.abs(sectors.szOf(sample) - 0.1);
    const sample = members.reduce((best, member) => (distance(member) <= distance(best) ? member : best));
    return {
      sample,
      sz: sectors.szOf(sample),
      members,
      label: charges.map((charge) => textOf(charge, members)).join(' '),
    };
  });
  // Other charges go by number. They stand in the quantum numbers of the states.
  return families.map((family) => {
    const alike = families.filter(({ label }) => label === family.label);
    return alike.length === 1
      ? family
      : { ...family, label: `${family.label} Q${alike.indexOf(family) + 1}`.trim() };
  });
}
