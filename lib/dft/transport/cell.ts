// The volume of the primitive cell, from the conventional one of case.struct.

/** How many primitive cells the conventional one holds, by Wien2k's name of the lattice. */
export const CELLS_IN_CONVENTIONAL: ReadonlyMap<string, number> = new Map(
  Object.entries({ P: 1, S: 1, H: 1, B: 2, CXY: 2, CYZ: 2, CXZ: 2, R: 3, F: 4 }),
);

/** The volume between three unit vectors at these angles; NaN if there are no such vectors. */
export function unitVolume(angles: Float64Array): number {
  const [a, b, c] = angles.map(Math.cos);
  return Math.sqrt(1 + 2 * a * b * c - a * a - b * b - c * c);
}
