// Operators on the flavors of a shell, spin · norb + orbital, in a form that is quick to permute and compare. The key
// of c†_a₁ ⋯ c†_aₙ c_bₘ ⋯ c_b₁, with ascending a and b, holds the bits of the a above those of the b.
import { Expression } from '../../expression/expression';
import type { Generator } from '../../expression/generator';
import { GeneratorFermion, makeFermion } from '../../expression/ladder-generators';
import { ProductList } from '../../expression/product-list';
import type { Complex } from '../../linalg/complex';
import { FockspaceError } from '../../runtime/errors';
import { range } from '../../runtime/range';

export const MAX_FLAVORS = 14;

export type Terms = Map<number, Complex>;

const ALL_FLAVORS = range(MAX_FLAVORS);

export const creatorsOf = (key: number) => key >> MAX_FLAVORS;
export const annihilatorsOf = (key: number) => key & ((1 << MAX_FLAVORS) - 1);
export const adjointKey = (key: number) => (annihilatorsOf(key) << MAX_FLAVORS) | creatorsOf(key);
export const flavorsIn = (bits: number) => ALL_FLAVORS.filter((a) => (bits >> a) & 1);

/** That of c†_a c_b. */
export const oneBodyKey = (a: number, b: number) => (1 << (MAX_FLAVORS + a)) | (1 << b);

/** The key and the sign of such a product, if the a and the b are in any order. */
export function sortedProduct(creators: number[], annihilators: number[]): [key: number, sign: number] {
  let sign = 1;
  const bitsOf = (flavors: number[]) =>
    flavors.reduce((bits, a) => {
      for (let higher = bits >> a; higher !== 0; higher &= higher - 1) sign = -sign;
      return bits | (1 << a);
    }, 0);
  const key = (bitsOf(creators) << MAX_FLAVORS) | bitsOf(annihilators);
  return [key, sign];
}

export function addTerm(terms: Terms, key: number, { re, im }: Complex, factor = 1): void {
  const old = terms.get(key) ?? { re: 0, im: 0 };
  terms.set(key, { re: old.re + factor * re, im: old.im + factor * im });
}

export function largestTerm(terms: Terms): number {
  let largest = 0;
  for (const [key, { re, im }] of terms) if (key !== 0) largest = Math.max(largest, Math.hypot(re, im));
  return largest;
}

function termsOf(operator: Expression, flavorOf: (generator: Generator) => number): Terms {
  const terms: Terms = new Map();
  for (const [{ generators }, coefficient] of operator) {
    const flavors = generators.map(flavorOf);
    const creators = generators.filter((generator) => (generator as GeneratorFermion).dagger).length;
    const [key, sign] = sortedProduct(flavors.slice(0, creators), flavors.slice(creators).reverse());
    addTerm(terms, key, coefficient, sign);
  }
  return terms;
}

/** From a Hermitian operator on the modes ('up', orbital) and ('dn', orbital). */
export function readTerms(operator: Expression, norb: number, name: string): Terms {
  const terms = termsOf(operator, (generator) => {
    const [spin, orbital, ...more] = generator.indices.indices;
    const isKnown = (spin === 'up' || spin === 'dn') && range(norb).includes(orbital as number);
    if (generator instanceof GeneratorFermion && isKnown && more.length === 0)
      return (spin === 'up' ? 0 : norb) + (orbital as number);
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `${name} has ${generator.toString()}, which is not on the shell. Its modes are the fermions ('up', orbital) ` +
        `and ('dn', orbital), with the orbital from 0 to ${norb - 1}.`,
    );
  });
  const rounding = 1e-10 * largestTerm(terms);
  for (const [key, { re, im }] of terms) {
    const partner = terms.get(adjointKey(key)) ?? { re: 0, im: 0 };
    if (Math.hypot(re - partner.re, im + partner.im) <= rounding) continue;
    throw new FockspaceError('NOT_HERMITIAN', `${name} is not Hermitian. Add the conjugate of each term.`);
  }
  return terms;
}

/** On the modes 0, 1, ..., so that a flavor is the bit of a state. `dagger: false` exchanges c† and c. */
export function expressionOf(terms: Terms, dagger = true): Expression {
  const [left, right] = [dagger, !dagger].map((kind) => ALL_FLAVORS.map((a) => makeFermion(kind, a)));
  const products = new ProductList();
  for (const [key, coefficient] of terms) {
    const [creators, annihilators] = [flavorsIn(creatorsOf(key)), flavorsIn(annihilatorsOf(key)).reverse()];
    products.add(coefficient, [...creators.map((a) => left[a]), ...annihilators.map((b) => right[b])]);
  }
  return Expression.of(products.sum());
}

/** With c† and c exchanged. */
export function particleHoleImage(terms: Terms): Terms {
  return termsOf(expressionOf(terms, false), (generator) => generator.indices.indices[0] as number);
}
