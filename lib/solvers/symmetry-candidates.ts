// Guesses at the symmetries that relate sectors, from the labels and the hoppings. A wrong guess costs only the
// time to check it.
import type { Expression } from '../expression/expression';
import { FERMION, SPIN } from '../expression/generator';
import { termTable } from '../expression/term-table';
import { generatorActions } from '../loperator/generator-modes';
import type { HilbertSpace } from '../loperator/hilbert-space';
import { packedPhases } from '../loperator/symmetries';
import type { ModeMap } from '../runtime/addon';
import { range } from '../runtime/range';

/** What carries angular momentum, by positions in the space: a spin, or the two modes of an orbital. */
export type Moment = { readonly spin: number } | { readonly up: number; readonly down: number };

/** The spin is looked for among this many indices at each end of a label. */
const INDICES_AT_EACH_END = 2;

function positionsOf(space: HilbertSpace, algebraId: number): number[] {
  return range(space.size).filter((m) => space.elementarySpaces[m].algebraId === algebraId);
}

/** Ways to split the fermions into two lists, of up and of down spins, with the orbitals in the same order. */
function fermionHalves(space: HilbertSpace): number[][][] {
  const fermions = positionsOf(space, FERMION);
  const splitBy = (labelOf: (m: number, k: number) => unknown) => {
    const labels = fermions.map(labelOf);
    return Array.from(new Set(labels), (label) => fermions.filter((_, k) => labels[k] === label));
  };
  const places = range(2 * INDICES_AT_EACH_END).map((place) => place - INDICES_AT_EACH_END);
  const splits = [
    ...places.map((place) => splitBy((m) => space.elementarySpaces[m].indices.at(place))),
    splitBy((_, k) => k % 2),
    splitBy((_, k) => 2 * k < fermions.length),
  ].filter((parts) => parts.length === 2 && parts[0].length === parts[1].length);
  return [...new Map(splits.map((halves) => [halves.join(';'), halves])).values()];
}

/** Ways to read the modes as moments that rotate together. */
export function momentCandidates(space: HilbertSpace): Moment[][] {
  const spins = positionsOf(space, SPIN).map((spin) => ({ spin }));
  const orbitals = ([ups, downs]: number[][]) => ups.map((up, k) => ({ up, down: downs[k] }));
  const halves = fermionHalves(space);
  if (spins.length === 0) return halves.map(orbitals);
  // Beside spins, it matters which half is up.
  const oriented = halves.flatMap((pair) => [pair, pair.toReversed()]);
  return [...oriented.map((pair) => [...spins, ...orbitals(pair)]), spins];
}

/** It reverses all modes of one algebra. */
function signedMap(image: number[], reversed: number, negated: number[], space: HilbertSpace): ModeMap {
  return {
    image: Int32Array.from(image),
    isReversed: Uint8Array.from(space.elementarySpaces, ({ algebraId }) => Number(algebraId === reversed)),
    phases: packedPhases(image.map((_, m) => ({ re: negated.includes(m) ? -1 : 1, im: 0 }))),
  };
}

/** Turning all moments over: about x, but for a phase that depends on the number of fermions, and about y. */
export function reversals(moments: readonly Moment[], space: HilbertSpace): ModeMap[] {
  const image = range(space.size);
  for (const moment of moments) {
    if ('up' in moment) [image[moment.up], image[moment.down]] = [moment.down, moment.up];
  }
  const aboutY = moments.map((moment) => ('up' in moment ? moment.down : moment.spin));
  return [[], aboutY].map((negated) => signedMap(image, SPIN, negated, space));
}

/** c† → ±c. A real hopping stays as it is if its two ends have opposite signs, and an imaginary one if equal ones. */
export function particleHoleMap(hamiltonian: Expression, space: HilbertSpace): ModeMap {
  const { offsets, factors, coefficients } = termTable(hamiltonian);
  const positions = generatorActions(hamiltonian).map(({ key }) => space.positionOf(key) as number);
  const fermions = positionsOf(space, FERMION);
  const links = new Map(fermions.map((m) => [m, [] as { to: number; sign: number }[]]));
  for (let k = 0; k + 1 < offsets.length; k++) {
    if (offsets[k + 1] - offsets[k] !== 2) continue;
    const [from, to] = [positions[factors[offsets[k]]], positions[factors[offsets[k] + 1]]];
    if (links.has(to)) links.get(from)?.push({ to, sign: coefficients[2 * k] === 0 ? 1 : -1 });
  }
  const signs = new Map<number, number>();
  const spreadFrom = (m: number, sign: number): void => {
    if (signs.has(m)) return;
    signs.set(m, sign);
    for (const link of links.get(m) ?? []) spreadFrom(link.to, sign * link.sign);
  };
  for (const m of fermions) spreadFrom(m, 1);
  const negated = fermions.filter((m) => signs.get(m) === -1);
  return signedMap(range(space.size), FERMION, negated, space);
}
