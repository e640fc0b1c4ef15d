// Products of mode maps, and what they do to a product state. native/basis/mode_map.hpp defines their unitaries U.
// The image and the reversals of a map, without its phases, are its motion.
import { FERMION } from '../../expression/generator';
import { Indices } from '../../expression/indices';
import { type Complex, conjugate, times } from '../../linalg/complex';
import { type ElementarySpace, modeKey } from '../elementary-space';
import type { HilbertSpace } from '../hilbert-space';
import { packedPhases } from '../symmetries';
import type { ModeMap } from '../../runtime/addon';
import { range } from '../../runtime/range';
import type { GroupLaw } from './finite-group';
import { turnOf } from './turns';

const ONE = { re: 1, im: 0 };
const NO_PHASES = new Float64Array();

/** Without phases. It reverses every mode of the given algebras. */
export function motion(
  image: ArrayLike<number>,
  space?: HilbertSpace,
  reversed: readonly number[] = [],
): ModeMap {
  const isReversed = new Uint8Array(image.length);
  space?.elementarySpaces.forEach(
    ({ algebraId }, m) => (isReversed[m] = Number(reversed.includes(algebraId))),
  );
  return { image: Int32Array.from(image), isReversed, phases: NO_PHASES };
}

export function withoutPhases(map: ModeMap): ModeMap {
  return { ...map, phases: NO_PHASES };
}

export function hasPhases({ phases }: ModeMap): boolean {
  return phases.length > 0;
}

export function reversesModes({ isReversed }: ModeMap): boolean {
  return isReversed.includes(1);
}

export function isPermutation(map: ModeMap): boolean {
  return !hasPhases(map) && !reversesModes(map);
}

/** Whether it has neither phases nor an exchange of particles and holes. Such maps multiply as their motions do. */
export function isPlain(map: ModeMap, { elementarySpaces }: HilbertSpace): boolean {
  return !hasPhases(map) && !(elementarySpaces[0]?.algebraId === FERMION && map.isReversed[0]);
}

export function isReal({ phases }: ModeMap): boolean {
  return phases.every((part, k) => k % 2 === 0 || part === 0);
}

export function phaseOf({ phases }: ModeMap, position: number): Complex {
  return phases.length === 0 ? ONE : { re: phases[2 * position], im: phases[2 * position + 1] };
}

/** Up to this many modes, a key has one character for each. */
const MOST_IN_SHORT_KEY = 2 ** 13;

function keyOfCodes(codes: readonly number[]): string {
  return codes.length > MOST_IN_SHORT_KEY ? codes.join() : String.fromCharCode(...codes);
}

/** Equal for equal motions. */
export function motionKey({ image, isReversed }: ModeMap): string {
  const codes = new Array<number>(image.length);
  for (let m = 0; m < image.length; m++) codes[m] = 2 * image[m] + isReversed[m];
  return keyOfCodes(codes);
}

function keyOfProduct(a: ModeMap, { image, isReversed }: ModeMap): string {
  const codes = new Array<number>(image.length);
  for (let m = 0; m < image.length; m++)
    codes[m] = 2 * a.image[image[m]] + (isReversed[m] ^ a.isReversed[image[m]]);
  return keyOfCodes(codes);
}

/** U_a U_b, but for a constant phase. */
export function productOf(a: ModeMap, b: ModeMap): ModeMap {
  const image = new Int32Array(b.image.length);
  for (let m = 0; m < image.length; m++) image[m] = a.image[b.image[m]];
  const phaseThrough = (m: number) => {
    const second = phaseOf(a, b.image[m]);
    return times(phaseOf(b, m), b.isReversed[m] ? conjugate(second) : second);
  };
  return {
    image,
    isReversed: reversesModes(a)
      ? b.isReversed.map((own, m) => own ^ a.isReversed[b.image[m]])
      : b.isReversed,
    phases: hasPhases(a) ? packedPhases(range(image.length).map(phaseThrough)) : b.phases,
  };
}

/** U†, but for a constant phase. */
export function inverseOf(map: ModeMap): ModeMap {
  const sources = new Int32Array(map.image.length);
  map.image.forEach((target, source) => (sources[target] = source));
  const phaseBack = (m: number) => (map.isReversed[m] ? phaseOf(map, m) : conjugate(phaseOf(map, m)));
  return {
    image: sources,
    isReversed: Uint8Array.from(sources, (m) => map.isReversed[m]),
    phases: hasPhases(map) ? packedPhases(Array.from(sources, phaseBack)) : NO_PHASES,
  };
}

/** The complex conjugate of U's matrix. */
export function conjugateOf(map: ModeMap): ModeMap {
  return { ...map, phases: map.phases.map((part, k) => (k % 2 === 0 ? part : -part)) };
}

/** Maps with one motion count as one element. */
export function lawOfMaps(size: number): GroupLaw<ModeMap> {
  return { identity: motion(range(size)), multiply: productOf, keyOf: motionKey, keyOfProduct };
}

/** The cycles of the permutation, those of one mode included. */
export function cyclesOf({ image }: ModeMap): number[][] {
  const isSeen = new Uint8Array(image.length);
  const cycles: number[][] = [];
  for (let first = 0; first < image.length; first++) {
    const cycle: number[] = [];
    for (let m = first; !isSeen[m]; m = image[m]) {
      isSeen[m] = 1;
      cycle.push(m);
    }
    if (cycle.length > 0) cycles.push(cycle);
  }
  return cycles;
}

/** Those of U|occupations⟩. */
export function movedOccupations(
  map: ModeMap,
  space: HilbertSpace,
  occupations: readonly number[],
): number[] {
  const moved = [...occupations];
  space.elementarySpaces.forEach(({ dim }, m) => {
    moved[map.image[m]] = map.isReversed[m] ? dim - 1 - occupations[m] : occupations[m];
  });
  return moved;
}

/** The phase of U₁ U₂ … |occupations⟩, in turns. */
export function turnOn(
  maps: readonly ModeMap[],
  space: HilbertSpace,
  occupations: readonly number[],
): number {
  const fermions = range(space.size).filter((m) => space.elementarySpaces[m].algebraId === FERMION);
  let [turn, state] = [0, occupations];
  for (const map of maps.toReversed()) {
    const { image, isReversed } = map;
    if (hasPhases(map)) state.forEach((n, m) => (turn += n * turnOf(phaseOf(map, m))));
    // The image of each creator passes the full modes of U|0⟩ below it, and the images of the later creators.
    for (const m of fermions) {
      if (state[m] === 0) continue;
      for (const other of fermions) {
        if (image[other] < image[m] && isReversed[other] !== Number(other > m && state[other] > 0))
          turn += 0.5;
      }
    }
    turn %= 1;
    state = movedOccupations(map, space, state);
  }
  return turn;
}

/** The first number among a mode's indices. */
export function siteOf({ indices }: ElementarySpace): number | undefined {
  return [...indices].find((index) => typeof index === 'number');
}

/** Takes each mode along with its site. Undefined unless that permutes the modes. */
export function mapOfSites(sites: readonly number[], space: HilbertSpace): ModeMap | undefined {
  const image = space.elementarySpaces.map((mode, m) => {
    const [indices, site] = [[...mode.indices], siteOf(mode)];
    if (site === undefined || sites[site] === undefined) return m;
    const target = space.positionOf(
      modeKey(mode, new Indices(...indices.with(indices.indexOf(site), sites[site]))),
    );
    return target !== undefined && space.elementarySpaces[target].dim === mode.dim ? target : -1;
  });
  return image.includes(-1) ? undefined : motion(image);
}
