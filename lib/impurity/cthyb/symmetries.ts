// The symmetries of an impurity and its bath that take each flavor to ± another, with or without time reversal.
// A backtracking search assigns the images one by one. The signs obey linear equations modulo 2, which it keeps in
// echelon form. It looks for one symmetry for each image of a flavor that leaves the lower flavors in place, and
// those generate the group.
import { range } from '../../runtime/range';
import { annihilatorsOf, creatorsOf, flavorsIn, sortedProduct } from './terms';

export interface Symmetry {
  readonly images: readonly number[];
  /** The bits of the flavors that change their sign. */
  readonly signs: number;
  readonly conjugates: boolean;
}

/** For each key, complex numbers that a symmetry must keep, in units of what counts as equal. None is all zero. */
export type Invariants = ReadonlyMap<number, readonly number[]>;

/** A search gives up after so many assignments. A symmetry that it misses only costs precision. */
const MOST_STEPS = 5000;

/** Twice the bits of the signs in a product, plus 1 if it is −1. Entry a has the one whose highest flavor is a. */
type Equations = readonly (number | undefined)[];

const highestBit = (bits: number) => 31 - Math.clz32(bits);
const parityOf = (bits: number) => flavorsIn(bits).length % 2;
const signedFlavors = (key: number) => creatorsOf(key) ^ annihilatorsOf(key);

function permuted(key: number, images: readonly number[]): [key: number, sign: number] {
  const imagesOf = (bits: number) => flavorsIn(bits).map((a) => images[a]);
  return sortedProduct(imagesOf(creatorsOf(key)), imagesOf(annihilatorsOf(key)));
}

/** What a symmetry makes of a product. */
export function imageOf(key: number, { images, signs }: Symmetry): [key: number, sign: number] {
  const [image, sign] = permuted(key, images);
  return [image, parityOf(signedFlavors(key) & signs) === 1 ? -sign : sign];
}

/** Is false if the equation contradicts the others. */
function addEquation(equations: (number | undefined)[], equation: number): boolean {
  while (equation > 1) {
    const lead = highestBit(equation >> 1);
    const known = equations[lead];
    if (known === undefined) equations[lead] = equation;
    equation ^= known ?? equation;
  }
  return equation === 0;
}

/** The solution in which, of the flavors that lead no equation, just those of `signs` change their sign. */
function solution(equations: Equations, signs: number): number {
  equations.forEach((equation, a) => {
    if (equation !== undefined) signs |= (parityOf((equation >> 1) & signs) ^ (equation & 1)) << a;
  });
  return signs;
}

class Search {
  /** The keys by their highest flavor. */
  readonly #keys: number[][];
  #steps = 0;

  constructor(
    private readonly invariants: Invariants,
    private readonly flavors: number,
  ) {
    this.#keys = range(flavors).map(() => []);
    for (const key of invariants.keys())
      this.#keys[highestBit(creatorsOf(key) | annihilatorsOf(key))].push(key);
  }

  /** A symmetry whose images begin like this. */
  find(start: readonly number[], conjugates: boolean): Symmetry | undefined {
    this.#steps = 0;
    return this.#extend([], [], start, conjugates);
  }

  #extend(
    images: number[],
    equations: Equations,
    start: readonly number[],
    conjugates: boolean,
  ): Symmetry | undefined {
    if (images.length === this.flavors) return { images, signs: solution(equations, 0), conjugates };
    const candidates = images.length < start.length ? [start[images.length]] : range(this.flavors);
    for (const image of candidates) {
      if (images.includes(image) || ++this.#steps > MOST_STEPS) continue;
      const [longer, more] = [[...images, image], [...equations]];
      if (!this.#keys[images.length].every((key) => this.#keeps(key, longer, conjugates, more))) continue;
      const found = this.#extend(longer, more, start, conjugates);
      if (found) return found;
    }
    return undefined;
  }

  #keeps(key: number, images: number[], conjugates: boolean, equations: (number | undefined)[]): boolean {
    const [image, sign] = permuted(key, images);
    const [own, other] = [this.invariants.get(key), this.invariants.get(image)];
    if (!own || !other) return false;
    const factor = [1, -1].find((s) =>
      own.every((x, k) => Math.abs(s * (conjugates && k % 2 === 1 ? -x : x) - (other[k] ?? 0)) < 1),
    );
    return factor !== undefined && addEquation(equations, 2 * signedFlavors(key) + Number(factor !== sign));
  }
}

function signChanges(invariants: Invariants, flavors: number): Symmetry[] {
  const equations: (number | undefined)[] = [];
  for (const key of invariants.keys()) addEquation(equations, 2 * signedFlavors(key));
  const images = range(flavors);
  return images
    .filter((a) => equations[a] === undefined)
    .map((a) => ({ images, signs: solution(equations, 1 << a), conjugates: false }));
}

/** Generators of the group. */
export function findSymmetries(invariants: Invariants, flavors: number): Symmetry[] {
  const search = new Search(invariants, flavors);
  const found: Symmetry[] = [];
  for (const a of range(flavors).reverse()) {
    const reached = new Set([a]);
    for (let b = a + 1; b < flavors; b++) {
      const symmetry = reached.has(b) ? undefined : search.find([...range(a), b], false);
      if (!symmetry) continue;
      found.push(symmetry);
      for (const flavor of reached) found.forEach(({ images }) => reached.add(images[flavor]));
    }
  }
  const reversal = search.find([], true);
  return [...signChanges(invariants, flavors), ...found, ...(reversal ? [reversal] : [])];
}
