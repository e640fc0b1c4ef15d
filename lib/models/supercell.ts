// The vectors after which a cluster repeats, in whole cells.
import { invalidArgument, requireArray, requireInteger } from '../runtime/validate';
import { dot, range } from './unit-cells';

/** One row for each direction: a vector after which the cluster repeats, in terms of the cell's own vectors. */
export type Supercell = readonly (readonly number[])[];

/** So that products of three stay exact. */
const LARGEST_ENTRY = 1000;

function determinantOf(matrix: Supercell): number {
  return matrix.length === 0 ? 1 : dot(matrix[0], cofactorsOf(matrix, 0));
}

function cofactorsOf(matrix: Supercell, row: number): number[] {
  const without = (column: number) => matrix.toSpliced(row, 1).map((entries) => entries.toSpliced(column, 1));
  return range(0, matrix.length).map((column) => (-1) ** (row + column) * determinantOf(without(column)));
}

/** The number of cells, and whole vectors with dual[d] · supercell[e] = cellCount δ_de. */
export function dualOf(supercell: Supercell): { cellCount: number; dual: number[][] } {
  const determinant = determinantOf(supercell);
  const dual = supercell.map((_, d) => cofactorsOf(supercell, d).map((x) => Math.sign(determinant) * x + 0));
  return { cellCount: Math.abs(determinant), dual };
}

export function readSupercell(given: Supercell, dimension: number): Supercell {
  const rows = requireArray(given, 'the supercell').map((row, d) =>
    requireArray(row, `supercell[${d}]`).map((x, e) =>
      requireInteger(x, `supercell[${d}][${e}]`, -LARGEST_ENTRY, LARGEST_ENTRY),
    ),
  );
  const isSquare = rows.length === dimension && rows.every((row) => row.length === dimension);
  if (isSquare && determinantOf(rows) !== 0) return rows;
  throw invalidArgument(`${dimension} independent vectors of ${dimension} integers`, 'the supercell', given);
}
