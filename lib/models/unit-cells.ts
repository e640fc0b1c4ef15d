// Unit cells with nearest neighbours at distance 1. Coordinates along the cell's vectors are whole numbers of
// twelfths, so that sites and centres of symmetry compare exactly.
export const TWELFTHS = 12;

export interface UnitCell {
  /** Cartesian. */
  vectors: readonly (readonly number[])[];
  /** In twelfths. The origin is a point of the highest symmetry. */
  sites: readonly (readonly number[])[];
}

export function cubicCell(dimension: number): UnitCell {
  const axes = Array.from({ length: dimension }, (_, axis) => axis);
  return { vectors: axes.map((row) => axes.map((axis) => Number(axis === row))), sites: [axes.map(() => 0)] };
}

function hexagonalCell(side: number, ...sites: number[][]): UnitCell {
  return {
    vectors: [
      [side, 0],
      [side / 2, (side * Math.sqrt(3)) / 2],
    ],
    sites,
  };
}

export const TRIANGULAR_CELL = hexagonalCell(1, [0, 0]);
export const HONEYCOMB_CELL = hexagonalCell(Math.sqrt(3), [4, 4], [8, 8]);
export const KAGOME_CELL = hexagonalCell(2, [6, 6], [12, 6], [6, 12]);

/** Σ_d weights[d] · vectors[d] */
export function combine(vectors: readonly (readonly number[])[], weights: readonly number[]): number[] {
  return weights.map((_, axis) => weights.reduce((sum, weight, d) => sum + weight * vectors[d][axis], 0));
}

export function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, x, d) => sum + x * b[d], 0);
}

export function cartesian(cell: UnitCell, twelfths: readonly number[]): number[] {
  return combine(
    cell.vectors,
    twelfths.map((x) => x / TWELFTHS),
  );
}

/** Every list that takes its entry d from choices[d]. The first entry varies fastest. */
export function grid<T>(choices: readonly (readonly T[])[]): T[][] {
  return choices.reduce<T[][]>(
    (lists, values) => values.flatMap((value) => lists.map((list) => [...list, value])),
    [[]],
  );
}

export function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, k) => start + k);
}

export const MAX_SHELL = 20;
// Cells searched in each direction: enough for MAX_SHELL shells.
const REACH = [MAX_SHELL, 9, 5];

/**
 * For each site of the cell, the steps (in twelfths) to its neighbours of one shell on the infinite lattice.
 * Of a step and its reverse it lists the one whose last non-zero coordinate is positive.
 */
export function stepsOfShell(cell: UnitCell, shell: number): number[][][] {
  const reach = Math.min(shell + 1, REACH[cell.vectors.length - 1]);
  const shifts = grid(cell.vectors.map(() => range(-reach, reach + 1)));
  const steps = cell.sites.map((from) =>
    cell.sites
      .flatMap((to) => shifts.map((shift) => shift.map((cells, d) => TWELFTHS * cells + to[d] - from[d])))
      .filter((step) => (step.findLast((x) => x !== 0) ?? 0) > 0),
  );
  // On all of these lattices a squared distance is an integer.
  const squaredLength = (step: number[]) => Math.round(Math.hypot(...cartesian(cell, step)) ** 2);
  const distance = [...new Set(steps.flat().map(squaredLength))].sort((a, b) => a - b)[shell - 1];
  return steps.map((own) => own.filter((step) => squaredLength(step) === distance));
}
