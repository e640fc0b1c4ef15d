// Spinor Hamiltonians, in which orbital a with spin s has the index 2a + s.
import { warn } from '../../../runtime/warnings';
import type { Conversion } from '../conversion';
import type { Hoppings } from './hoppings';

/** In eV: levels that differ by less may be the two spins of one orbital. */
const KRAMERS_SPLITTING = 0.02;

/** Without magnetism, both spins of an orbital have one level, which shows where the file has them. */
export function warnIfSpinsAreInBlocks({ size, values, origin }: Hoppings, file: string): void {
  const level = (i: number): number => values[2 * ((origin * size + i) * size + i)];
  let [interleaved, inBlocks] = [0, 0];
  for (let a = 0; a < size / 2; a++) {
    interleaved = Math.max(interleaved, Math.abs(level(2 * a) - level(2 * a + 1)));
    inBlocks = Math.max(inBlocks, Math.abs(level(a) - level(a + size / 2)));
  }
  if (inBlocks > KRAMERS_SPLITTING || interleaved <= KRAMERS_SPLITTING) return;
  warn(
    'AMBIGUOUS_INPUT',
    `The levels in ${file} repeat in its second half, as if all spins up came first. Spin is taken to run ` +
      "fastest. Set spinOrder to 'blocks', or to 'interleaved' if that is right.",
  );
}

/** t(R) ⊗ 1₂, with the coupling λ L·S added on each of the first `shells` t2g shells. */
export async function addSpinOrbit(
  conversion: Conversion,
  spinless: Hoppings,
  shells: number,
  [x, y, z]: readonly number[],
): Promise<Hoppings> {
  const { pace } = conversion;
  const { count, origin, size: half } = spinless;
  const size = 2 * half;
  const values = conversion.doubles(2 * count * size ** 2, 'H(R) with spin');
  const add = (r: number, i: number, j: number, re: number, im: number): void => {
    values[2 * ((r * size + i) * size + j)] += re;
    values[2 * ((r * size + i) * size + j) + 1] += im;
  };
  for (let r = 0, from = 0; r < count; r++) {
    for (let i = 0; i < size; i += 2) {
      for (let j = 0; j < size; j += 2, from += 2) {
        add(r, i, j, spinless.values[from], spinless.values[from + 1]);
        add(r, i + 1, j + 1, spinless.values[from], spinless.values[from + 1]);
      }
    }
    if (pace.isDue) await pace.rest('spin-orbit', r);
  }
  // [row, column, re, im] for the orbitals xz, yz, xy.
  const coupling = [
    [0, 2, 0, -z],
    [1, 3, 0, z],
    [0, 5, 0, x],
    [4, 1, 0, -x],
    [2, 5, -y, 0],
    [4, 3, y, 0],
  ];
  for (let first = 0; first < 6 * shells; first += 6) {
    for (const [i, j, re, im] of coupling) {
      add(origin, first + i, first + j, re / 2, im / 2);
      add(origin, first + j, first + i, re / 2, -im / 2);
    }
  }
  return { ...spinless, size, values };
}
