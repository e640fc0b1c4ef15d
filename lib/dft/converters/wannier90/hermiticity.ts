// H(k) is Hermitian if t(−R) = t(R)†. Sorted, the R vectors meet their opposites from the two ends of the list.
import { Line } from '../../../io/text-reader';
import { FockspaceError } from '../../../runtime/errors';
import type { Conversion } from '../conversion';
import { FARTHEST_CELL, type Hoppings, type HrFile } from './hr-file';

/** Checks that each R comes once, that R = 0 is there, and that t(−R) = t(R)† within `tolerance`. */
export async function requireHermitian(
  conversion: Conversion,
  hr: HrFile,
  tolerance: number,
): Promise<Hoppings> {
  const { pace } = conversion;
  const { size, count, vectors, values } = hr;
  // Odd in R, exact, and ascending in the order in which Wannier90 writes.
  const keyOf = (r: number): number =>
    (vectors[3 * r] * 2 * FARTHEST_CELL + vectors[3 * r + 1]) * 2 * FARTHEST_CELL + vectors[3 * r + 2];
  const order = new Uint32Array(count).map((_, r) => r);
  if (order.some((r) => r > 0 && keyOf(r) < keyOf(r - 1))) order.sort((a, b) => keyOf(a) - keyOf(b) || a - b);

  let origin = -1;
  let opposite = count - 1;
  for (let n = 0; n < count; n++) {
    const r = order[n];
    if (n > 0 && keyOf(r) === keyOf(order[n - 1])) {
      throw lineOf(hr, r).error(`${nameOf(hr, r)} was already listed on line ${hr.lines[order[n - 1]]}`);
    }
    if (keyOf(r) === 0) origin = r;
    while (opposite > 0 && keyOf(order[opposite]) > -keyOf(r)) opposite--;
    compare(hr, r, keyOf(order[opposite]) === -keyOf(r) ? order[opposite] : undefined, tolerance);
    if (pace.isDue) await pace.rest('checking', n);
  }
  if (origin < 0) throw lineOf(hr, count - 1).error('the list of R vectors ends without R = (0, 0, 0)');
  return { size, count, vectors, values, origin };
}

function compare(hr: HrFile, r: number, opposite: number | undefined, tolerance: number): void {
  const { size, values } = hr;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const at = 2 * ((r * size + i) * size + j);
      let [re, im] = [values[at], values[at + 1]];
      if (opposite !== undefined) {
        const mirror = 2 * ((opposite * size + j) * size + i);
        re -= values[mirror];
        im += values[mirror + 1];
      }
      if (re * re + im * im <= tolerance * tolerance) continue;
      const element = `the element ${i + 1} ${j + 1} at ${nameOf(hr, r)}`;
      const cause =
        opposite === undefined
          ? `${element} is not 0, but −R is not listed. Add it`
          : `${element} differs by ${Math.hypot(re, im).toPrecision(2)} from the conjugate of ${j + 1} ${i + 1} at −R ` +
            `(from line ${hr.lines[opposite]}). Correct it, or raise w90zero`;
      throw new FockspaceError('NOT_HERMITIAN', lineOf(hr, r).describe(`H is not Hermitian: ${cause}`));
    }
  }
}

function lineOf(hr: HrFile, r: number): Line {
  return new Line(hr.file, hr.lines[r], '');
}

function nameOf({ vectors }: HrFile, r: number): string {
  return `R = (${vectors.subarray(3 * r, 3 * r + 3).join(', ')})`;
}
