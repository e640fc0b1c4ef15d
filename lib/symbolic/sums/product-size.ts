// Lower bounds on the size of products and powers, so that one that is too large is refused before it is formed.
import { limitExceeded, MAX_PAIRS, MAX_TERMS } from '../limits';
import type { Mark, TermAlgebra } from './term-algebra';
import { requireTermCount, type TermMap } from './term-map';

type Algebra = TermAlgebra<unknown, unknown>;
type Terms = TermMap<unknown>;

const USE_AUTOMATIC_ORDER = 'Products are not ordered unless asked: use normalForm or autoNormalForm.';

export function requireProductSize(count: number, isOrdered: boolean): void {
  requireTermCount(count, isOrdered ? undefined : USE_AUTOMATIC_ORDER);
}

export function requirePairs(count: number): void {
  if (count <= MAX_PAIRS) return;
  throw limitExceeded(
    `This multiplies more than ${MAX_PAIRS} pairs of terms. Use a lower power, or smaller parts.`,
  );
}

/** Those of each term; none if the algebra cannot tell what ordering does. */
function marksOf(algebra: Algebra, terms: Terms, isOrdered: boolean): Mark[][] {
  return terms.entries().flatMap(({ term }) => {
    const marks = algebra.marksOf(term, isOrdered);
    return marks ? [marks] : [];
  });
}

/** Unordered, terms that begin differently can be read off a product from the left. */
function countBeginnings(algebra: Algebra, terms: Terms): number {
  const beginnings = new Set(terms.entries().map(({ term }) => algebra.firstFactor(term)));
  beginnings.delete(undefined);
  return beginnings.size;
}

/** Terms that differ in modes which no earlier factor has can be read off a product from the right. */
function sizeByNewModes(factors: readonly Mark[][][]): number {
  const earlier = new Set<string>();
  const isNew = ({ mode }: Mark) => !earlier.has(mode);
  return factors.reduce((size, terms) => {
    const surviving = terms.filter((marks) => marks.every((mark) => mark.square !== 'zero' || isNew(mark)));
    const kinds = new Set(
      surviving.map((marks) =>
        marks
          .filter(isNew)
          .map(({ key }) => key)
          .sort()
          .join(),
      ),
    );
    for (const marks of terms) for (const { mode } of marks) earlier.add(mode);
    return size * Math.max(1, kinds.size);
  }, 1);
}

/** The terms with a mode, or a factor, that no other term of their sum has. */
function countLoners(terms: readonly Mark[][], by: 'mode' | 'key'): number {
  const owners = new Map<string, Mark[] | undefined>();
  for (const marks of terms) {
    for (const { [by]: name } of marks)
      owners.set(name, owners.has(name) && owners.get(name) !== marks ? undefined : marks);
  }
  return new Set([...owners.values()].filter(Boolean)).size;
}

/** A degree d such that the size of the k-th power grows at least as k^d; 0 if it may run out of states. */
function leastDegree(terms: readonly Mark[][]): number {
  const marks = terms.flat();
  if (marks.length === 0 || marks.some(({ square }) => square !== 'longer')) return 0;
  const count = (by: 'mode' | 'key') => new Set(marks.map((mark) => mark[by])).size;
  // A constant brings in the lower powers, and so does a mode with both a and a†.
  const hasLowerPowers = terms.some(({ length }) => length === 0) || count('mode') < count('key');
  return Math.max(1, countLoners(terms, 'key') - (hasLowerPowers ? 0 : 1));
}

/** Refuses a product of these factors, from left to right, that is sure to be too large. */
export function requireProduct(algebra: Algebra, factors: readonly Terms[], isOrdered: boolean): void {
  if (!(factors.reduce((most, { size }) => most * size, 1) > MAX_TERMS)) return;
  const marks = factors.map((terms) => marksOf(algebra, terms, isOrdered));
  // Of two factors, the same pair of terms can come in both orders.
  const otherBound = isOrdered
    ? Math.floor((countLoners(marks[0], 'mode') * countLoners(marks[1], 'mode')) / 2)
    : factors.reduce((size, terms) => size * Math.max(1, countBeginnings(algebra, terms)), 1);
  requireProductSize(Math.max(sizeByNewModes(marks), otherBound), isOrdered);
}

/** Foresees the work of base^exponent from the sizes of its lower powers. */
export class PowerForecast {
  /** By exponent. */
  private readonly sizes: number[];
  private readonly degree: number;
  /** A power beyond this one that is not 0 never becomes 0. */
  private readonly lastToVanish: number;
  private pairs = 0;

  constructor(
    algebra: Algebra,
    private readonly base: Terms,
    private readonly exponent: number,
    private readonly isOrdered: boolean,
  ) {
    if (!isOrdered) requireProductSize(countBeginnings(algebra, base) ** exponent, false);
    const terms = marksOf(algebra, base, isOrdered);
    const marks = terms.flat();
    this.sizes = [1, base.size];
    this.degree = leastDegree(terms);
    this.lastToVanish =
      terms.length === 0
        ? Infinity
        : new Set(marks.filter(({ square }) => square === 'zero').map(({ key }) => key)).size;
  }

  /** Takes the size of the next power, from the square on, and refuses if the rest is too much. */
  record(size: number): void {
    const done = this.sizes.push(size) - 1;
    const half = done >> 1;
    // On a doubly logarithmic scale, the slope rises towards the degree.
    const slope = Math.min(
      this.degree,
      Math.max(0, Math.log(size / this.sizes[half]) / Math.log(done / half)),
    );
    const sizeAt = (power: number) => size * (power / done) ** slope;
    // A term counts once more for every 16 factors that it may have.
    const pairsAt = (power: number) => sizeAt(power) * this.base.size * (1 + power / 16);
    let total = (this.pairs += pairsAt(done));
    for (let power = done + 1; power < this.exponent && done > this.lastToVanish; power++)
      total += pairsAt(power);
    requirePairs(total);
    requireProductSize(Math.floor(sizeAt(this.exponent)), this.isOrdered);
  }
}
