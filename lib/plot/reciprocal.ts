// Wave vectors in Cartesian coordinates, for axes of true length.
import { requireTriple } from '../dft/converters/wannier90/k-points';
import { invalidArgument, requireArray } from '../runtime/validate';

/** The three lattice vectors, a row each. */
export type Cell = readonly (readonly number[])[];

export const dot = (a: readonly number[], b: readonly number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

const cross = (a: readonly number[], b: readonly number[]) =>
  a.map((_, i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

/** The map from k in units of the reciprocal lattice vectors to Σ_i k_i b_i. */
export function cartesianIn(cell: Cell): (k: readonly number[]) => number[] {
  const rows = requireArray(cell, 'cell').map((row, i) => requireTriple(row, `cell[${i}]`));
  const volume = rows.length === 3 ? dot(rows[0], cross(rows[1], rows[2])) : 0;
  if (!(Math.abs(volume) > 1e-9 * rows.reduce((product, row) => product * Math.hypot(...row), 1)))
    throw invalidArgument('three lattice vectors that span a volume', 'cell', cell);
  const reciprocal = rows.map((_, i) => cross(rows[(i + 1) % 3], rows[(i + 2) % 3]));
  return (k) =>
    k.map(
      (_, axis) =>
        ((2 * Math.PI) / volume) *
        dot(
          k,
          reciprocal.map((b) => b[axis]),
        ),
    );
}
