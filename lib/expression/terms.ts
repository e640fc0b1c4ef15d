// Reads the terms of a polynomial.
import type { Complex } from '../linalg/complex';
import type { Generator } from './generator';
import { compareModes, generatorOf } from './modes';
import { Monomial } from './monomial';
import type { Polynomial } from './polynomial';

export function* termsOf(
  polynomial: Polynomial,
  start = 0,
  end = polynomial.size,
): IterableIterator<[Monomial, Complex]> {
  const { offsets, symbols } = polynomial.words();
  const generators = new Map<number, Generator>();
  for (let term = start; term < end; term++) {
    const factors: Generator[] = [];
    for (let at = offsets[term]; at < offsets[term + 1]; at++) {
      let generator = generators.get(symbols[at]);
      if (!generator) generators.set(symbols[at], (generator = generatorOf(symbols[at], polynomial.modes)));
      factors.push(generator);
    }
    yield [new Monomial(factors), polynomial.coefficient(term)];
  }
}

/** Whether no coefficient differs by more than `tolerance`, an absent term counting as 0. */
export function areEqual(a: Polynomial, b: Polynomial, tolerance: number): boolean {
  const left = a.words();
  const right = b.words();
  const compareTerms = (i: number, j: number): number => {
    const length = left.offsets[i + 1] - left.offsets[i];
    let order = length - (right.offsets[j + 1] - right.offsets[j]);
    for (let k = 0; order === 0 && k < length; k++) {
      const x = left.symbols[left.offsets[i] + k];
      const y = right.symbols[right.offsets[j] + k];
      if ((x & 3) === (y & 3) && compareModes(a.modes[x >>> 2], b.modes[y >>> 2]) === 0) continue;
      order = generatorOf(x, a.modes).compare(generatorOf(y, b.modes));
    }
    return order;
  };
  const absent = { re: 0, im: 0 };
  for (let i = 0, j = 0; i < a.size || j < b.size;) {
    const order = i === a.size ? 1 : j === b.size ? -1 : compareTerms(i, j);
    const x = order <= 0 ? a.coefficient(i++) : absent;
    const y = order >= 0 ? b.coefficient(j++) : absent;
    if (Math.hypot(x.re - y.re, x.im - y.im) > tolerance) return false;
  }
  return true;
}
