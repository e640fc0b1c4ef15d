// What the symmetries make equal: elements of G, Fock states, and the terms of an observable.
import type { NativeMatrixPattern } from '../../runtime/addon';
import { imageOf, type Symmetry } from './symmetries';
import { addTerm, adjointKey, oneBodyKey, type Terms } from './terms';

/**
 * The terms of a symmetric Hermitian operator whose real, or imaginary, parts are ± that of this one, with their signs.
 * It is empty if that part vanishes.
 */
function orbitOf(start: number, isImaginary: boolean, symmetries: readonly Symmetry[]): Map<number, number> {
  const conjugation = isImaginary ? -1 : 1;
  const signs = new Map([[start, 1]]);
  for (const [key, own] of signs) {
    const images = symmetries.map((symmetry) => {
      const [image, sign] = imageOf(key, symmetry);
      return [image, symmetry.conjugates ? conjugation * sign : sign];
    });
    for (const [image, sign] of [...images, [adjointKey(key), conjugation]]) {
      if (signs.get(image) === -own * sign) return new Map();
      signs.set(image, own * sign);
    }
  }
  return signs;
}

export function matrixPattern(symmetries: readonly Symmetry[], flavors: number): NativeMatrixPattern {
  let count = 0;
  const [realParts, imaginaryParts] = [false, true].map((isImaginary) => {
    const codes = new Map<number, number>();
    return Int32Array.from({ length: flavors ** 2 }, (_, element) => {
      const key = oneBodyKey(Math.floor(element / flavors), element % flavors);
      if (!codes.has(key)) {
        const orbit = orbitOf(key, isImaginary, symmetries);
        if (orbit.size > 0) count++;
        for (const [member, sign] of orbit) codes.set(member, sign * count);
      }
      return codes.get(key) ?? 0;
    });
  });
  return { flavors, realParts, imaginaryParts };
}

/** The mean of the operator's images, which has the same average and less noise. */
export function symmetrized(terms: Terms, symmetries: readonly Symmetry[]): Terms {
  const result: Terms = new Map();
  for (const part of ['re', 'im'] as const) {
    const done = new Set<number>();
    for (const [key, value] of terms) {
      if (value[part] === 0 || done.has(key)) continue;
      const orbit = orbitOf(key, part === 'im', symmetries);
      let mean = 0;
      for (const [member, sign] of orbit) mean += (sign * (terms.get(member)?.[part] ?? 0)) / orbit.size;
      for (const [member, sign] of orbit) {
        addTerm(result, member, { re: 0, im: 0, [part]: sign * mean });
        done.add(member);
      }
    }
  }
  return result;
}

/** A number for each Fock state, which it shares with its images. */
export function stateOrbits(
  symmetries: readonly Symmetry[],
  flavors: number,
  hasParticleHoleSymmetry: boolean,
): Uint32Array {
  const permutations = symmetries
    .map(({ images }) => images)
    .filter((images) => images.some((image, a) => image !== a));
  const orbits = new Int32Array(2 ** flavors).fill(-1);
  let count = 0;
  for (let start = 0; start < orbits.length; start++) {
    if (orbits[start] >= 0) continue;
    const members = new Set([start]);
    for (const state of members) {
      orbits[state] = count;
      for (const images of permutations)
        members.add(images.reduce((bits, image, a) => bits | (((state >> a) & 1) << image), 0));
      if (hasParticleHoleSymmetry) members.add(orbits.length - 1 - state);
    }
    count++;
  }
  return Uint32Array.from(orbits);
}
