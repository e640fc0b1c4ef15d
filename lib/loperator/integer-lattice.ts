// The linear forms that vanish on some integer vectors, exactly or modulo a number. They come from the Smith
// decomposition, by Hermite forms of the rows and of the columns in turn. As in Kannan and Bachem's algorithm, the
// Hermite form is reduced whenever it changes, which keeps the integers, and so the time, polynomial.
import { type IntegerRow, floorDivide, subtractMultiple } from './integer-rows';
import { shortBasis } from './short-basis';

export interface LinearForm {
  readonly weights: number[];
  /** 0: none. */
  readonly modulus: number;
}

/** The largest weight or modulus that a sector can fix. */
export const MAX_WEIGHT = 2 ** 32;

/** Particle numbers and multipole moments stay below it. Beyond it, a basis of shorter forms is looked for. */
const LARGE_WEIGHT = 10_000;

/** A modulus beyond MAX_WEIGHT is searched for factors up to this one. Larger ones would split no space usefully. */
const LARGEST_FACTOR = 1024n;

/** [g, x, y] with g = gcd(a, b) = x a + y b > 0. */
function bezout(a: bigint, b: bigint): [bigint, bigint, bigint] {
  let [x, y, nextX, nextY] = [1n, 0n, 0n, 1n];
  while (b !== 0n) {
    const quotient = a / b;
    [a, b] = [b, a - quotient * b];
    [x, nextX] = [nextX, x - quotient * nextX];
    [y, nextY] = [nextY, y - quotient * nextY];
  }
  return a < 0n ? [-a, -x, -y] : [a, x, y];
}

/** The rows of a Hermite form, each at the column of its pivot. */
type Pivots = (IntegerRow | undefined)[];

/** Adds a vector to the lattice, and returns whether that changed a row. */
function insert(pivots: Pivots, vector: IntegerRow): boolean {
  let row = vector;
  let hasChanged = false;
  for (let k = 0; k < row.length; k++) {
    if (row[k] === 0n) continue;
    const pivotRow = pivots[k];
    if (!pivotRow) {
      pivots[k] = row[k] < 0n ? row.map((x) => -x) : row;
      return true;
    }
    if (row[k] % pivotRow[k] === 0n) {
      subtractMultiple(row, row[k] / pivotRow[k], pivotRow);
      continue;
    }
    // A unimodular step that leaves the gcd in the pivot and 0 in the row.
    const [gcd, x, y] = bezout(pivotRow[k], row[k]);
    const [u, v] = [pivotRow[k] / gcd, row[k] / gcd];
    pivots[k] = row.map((entry, j) => x * pivotRow[j] + y * entry);
    row = row.map((entry, j) => u * entry - v * pivotRow[j]);
    hasChanged = true;
  }
  return hasChanged;
}

/** Brings the entries above each pivot into the range from 0 up to it. */
function reduceAbovePivots(pivots: Pivots): void {
  for (let top = pivots.length - 1; top >= 0; top--) {
    const row = pivots[top];
    if (!row) continue;
    for (let k = top + 1; k < pivots.length; k++) {
      const pivotRow = pivots[k];
      if (pivotRow && row[k] !== 0n) subtractMultiple(row, floorDivide(row[k], pivotRow[k]), pivotRow);
    }
  }
}

/** The Hermite normal form: rows with ascending, positive pivots, and entries above a pivot reduced by it. */
function hermiteForm(vectors: Iterable<IntegerRow>): IntegerRow[] {
  const pivots: Pivots = [];
  for (const vector of vectors) if (insert(pivots, vector)) reduceAbovePivots(pivots);
  return pivots.filter((row) => row !== undefined);
}

/** A row of a Hermite form, as Σ weight · vectors[k] over its pairs [k, weight]. */
export interface Combination {
  readonly row: readonly number[];
  readonly weights: readonly (readonly [number, number])[];
}

export function hermiteCombinations(vectors: readonly (readonly number[])[]): Combination[] {
  const pivots: Pivots = [];
  const needed = [...vectors.keys()].filter((k) => {
    const isNew = insert(pivots, vectors[k].map(BigInt));
    if (isNew) reduceAbovePivots(pivots);
    return isNew;
  });
  const size = vectors[0]?.length;
  return hermiteForm(
    needed.map((k) => [...vectors[k].map(BigInt), ...needed.map((other) => BigInt(other === k))]),
  )
    .map((entries) => entries.map(Number))
    .map((entries) => ({
      row: entries.slice(0, size),
      weights: needed.map((k, j) => [k, entries[size + j]] as const).filter(([, weight]) => weight !== 0),
    }))
    .filter(({ row }) => row.some(Boolean));
}

function largestWeight(forms: readonly IntegerRow[]): number {
  return forms.flat().reduce((largest, x) => Math.max(largest, Math.abs(Number(x))), 0);
}

function withSmallWeights(forms: IntegerRow[]): IntegerRow[] {
  if (largestWeight(forms) <= LARGE_WEIGHT) return forms;
  const shorter = shortBasis(forms);
  return largestWeight(shorter) < largestWeight(forms) ? shorter : forms;
}

/** The modulus, or if it is too large, a divisor of it that keeps its small factors, such as a parity. */
function usableDivisor(modulus: bigint): bigint {
  if (modulus <= MAX_WEIGHT) return modulus;
  let divisor = 1n;
  for (let factor = 2n; factor <= LARGEST_FACTOR; factor++) {
    while (modulus % (divisor * factor) === 0n && divisor * factor <= MAX_WEIGHT) divisor *= factor;
  }
  return divisor;
}

/**
 * Independent forms w with w · v ≡ 0 for every vector v; the exact ones first. They generate all such forms if
 * `isComplete`, which fails only where that takes numbers beyond MAX_WEIGHT. Row and column operations bring the
 * vectors to a diagonal d; column j of the column operations is then a form modulo d_j.
 */
export function invariantForms(
  vectors: Iterable<readonly number[]>,
  size: number,
): { forms: LinearForm[]; isComplete: boolean } {
  let rows = hermiteForm(Array.from(vectors, (vector) => vector.map(BigInt)));
  const rank = rows.length;
  let forms = Array.from({ length: size }, (_, j) => Array.from({ length: size }, (_, k) => BigInt(j === k)));
  for (;;) {
    // Column operations, as row operations on the transpose with the forms beside it.
    const columns = hermiteForm(forms.map((form, j) => [...rows.map((row) => row[j]), ...form]));
    forms = columns.map((column) => column.slice(rank));
    rows = hermiteForm(rows.map((_, r) => columns.map((column) => column[r])));
    if (rows.every((row, r) => row.every((x, k) => x === 0n || k === r))) break;
  }
  const exact = withSmallWeights(forms.slice(rank))
    .filter((form) => largestWeight([form]) <= MAX_WEIGHT)
    .map((form) => ({ weights: form.map(Number), modulus: 0 }));
  const moduli = rows.map((row, r) => usableDivisor(row[r]));
  const modular = moduli.flatMap((modulus, r) => {
    const weights = forms[r].map((x) => Number(x - modulus * floorDivide(x, modulus)));
    return modulus > 1n ? [{ weights, modulus: Number(modulus) }] : [];
  });
  const isComplete = exact.length === size - rank && moduli.every((modulus, r) => modulus === rows[r][r]);
  return { forms: [...exact, ...modular], isComplete };
}
