// H(k) is Hermitian if t(−R) = t(R)†.
import { FockspaceError } from '../../../runtime/errors';
import type { Conversion } from '../conversion';
import type { HoppingTable } from './hoppings';

/** The error for the first element at which t(−R) and t(R)† differ by more than `tolerance`, if there is one. */
export async function findAsymmetry(
  { pace }: Conversion,
  table: HoppingTable,
  tolerance: number,
): Promise<FockspaceError | undefined> {
  // In Wannier90's order, so that the message does not depend on that of the file.
  for (const [n, key] of Float64Array.from(table.keys).sort().entries()) {
    const r = table.find(key) as number;
    const cause = compare(table, r, table.find(-key), tolerance);
    if (cause) {
      return new FockspaceError('NOT_HERMITIAN', table.lineOf(r).describe(`H is not Hermitian: ${cause}`));
    }
    if (pace.isDue) await pace.rest('checking', n);
  }
  return undefined;
}

function compare(
  table: HoppingTable,
  r: number,
  opposite: number | undefined,
  tolerance: number,
): string | undefined {
  const { size, values } = table;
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
      const element = `the element ${i + 1} ${j + 1} at ${table.nameOf(r)}`;
      if (opposite === undefined) return `${element} is not 0, but −R is not listed. Add it`;
      return (
        `${element} differs by ${Math.hypot(re, im).toPrecision(2)} from the conjugate of ${j + 1} ${i + 1} at −R ` +
        `(from line ${table.lineOf(opposite).number}). Correct it, or raise w90zero`
      );
    }
  }
  return undefined;
}
