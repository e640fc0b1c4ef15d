// Spinor Hamiltonians, in which orbital a with spin s has the index 2a + s.
import type { Conversion } from '../conversion';
import type { Hoppings } from './hr-file';

/** From all spins up followed by all spins down, in place. */
export async function interleaveSpins(
  { pace }: Conversion,
  { size, count, values }: Hoppings,
): Promise<void> {
  const source = (i: number): number => (i >> 1) + (i & 1) * (size / 2);
  const length = 2 * size ** 2;
  const copy = new Float64Array(length);
  for (let r = 0; r < count; r++) {
    copy.set(values.subarray(r * length, (r + 1) * length));
    for (let i = 0, to = r * length; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const from = 2 * (source(i) * size + source(j));
        values[to++] = copy[from];
        values[to++] = copy[from + 1];
      }
    }
    if (pace.isDue) await pace.rest('spin-orbit', r);
  }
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
