// What a Lattice needs to know of its sites.
import type { Complex } from '../linalg/complex';

export const MAX_SITES = 100_000;

/** A bond from site i to site j. */
export interface Bond {
  readonly i: number;
  readonly j: number;
  /** From i to j, across the boundary if the bond crosses it. Cartesian; empty without positions. */
  readonly displacement: readonly number[];
  /** The share of the twist: hopping along this bond is t e^(i·phase) c†_i c_j + h.c. */
  readonly phase: number;
}

/** Site k goes to site permutation[k]. */
export type Permutation = readonly number[];

export interface Geometry {
  readonly name: string;
  readonly size: number;
  /** Whether a boundary has a twist, or a listed bond a phase. */
  readonly isTwisted: boolean;
  positions(): number[][];
  bonds(shell: number): Bond[];
  /** One step along each periodic direction, and the number of steps that lead back. */
  translations(): { permutation: Permutation; period: number }[];
  /** Every operation but the identity, by name, those of the highest order first. */
  pointOperations(): Map<string, Permutation>;
}

/** e^(i·angle), exact at multiples of π/2 so that real problems stay real. */
export function phaseFactor(angle: number): Complex {
  const quarters = angle / (Math.PI / 2);
  const nearest = Math.round(quarters);
  if (Math.abs(quarters - nearest) > 4 * Number.EPSILON * Math.abs(nearest)) {
    return { re: Math.cos(angle), im: Math.sin(angle) };
  }
  const turn = ((nearest % 4) + 4) % 4;
  return { re: [1, 0, -1, 0][turn], im: [0, 1, 0, -1][turn] };
}
