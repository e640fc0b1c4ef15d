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

/** Tells which permutations count as symmetries. They must form a group. */
export type Keeps = (permutation: Permutation) => boolean;

/** An irrep of the symmetries of a lattice. It is induced from one of the little group of its momentum. */
export interface NamedIrrep {
  readonly name: string;
  readonly momentum?: readonly number[];
  /** On the little group, translations included. */
  characters(): [Permutation, Complex][];
  /** Generators of the translations, with their eigenvalues. */
  translations(): [Permutation, Complex][];
  /** Eigenvalues that select one state of each multiplet and nothing else, if there are such. */
  generators(): [Permutation, Complex][] | undefined;
}

/** A momentum that a finite lattice allows. */
export interface AllowedMomentum {
  /** That of its star, the momenta which the point group relates: Γ, X, M, K, R, or fractions as in `'k(1/4,0)'`. */
  readonly name: string;
  /** Cartesian, in the first Brillouin zone. */
  readonly k: number[];
  /** The integers that `translations` takes for it. */
  readonly momenta: number[];
  /** The point operations that keep it. */
  readonly littleGroup: string[];
  /** The names of the irreps of its star. */
  readonly irreps: string[];
}

/** One step along a periodic direction. For the momenta m, its eigenvalue is exp(−2πi weights · m / period). */
export interface Translation {
  readonly permutation: Permutation;
  readonly period: number;
  readonly weights: readonly number[];
}

export interface Geometry {
  readonly name: string;
  readonly size: number;
  /** Whether a boundary has a twist, or a listed bond a phase. */
  readonly isTwisted: boolean;
  positions(): number[][];
  bonds(shell: number): Bond[];
  translations(): Translation[];
  /** Every operation but the identity, by name, those of the highest order first. */
  pointOperations(): Map<string, Permutation>;
  /** Some symmetries that generate all. */
  generators(): Permutation[];
  allowedMomenta(): AllowedMomentum[];
  /** Of all symmetries, or of those that `keeps` admits. */
  irreps(keeps?: Keeps): NamedIrrep[];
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
