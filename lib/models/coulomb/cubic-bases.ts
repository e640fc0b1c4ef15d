// Real orbitals in terms of the spherical harmonics |m⟩, in the orders of several codes.
import type { Scalar } from '../../linalg/complex';
import { Matrix } from '../../linalg/matrix';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument, requireChoice, requireInteger } from '../../runtime/validate';

/** Whose order and phases of the real orbitals to take. */
export type CubicBasis = 'triqs' | 'vasp' | 'wannier90' | 'qe' | 'wien2k';

export const CUBIC_BASES = ['triqs', 'vasp', 'wannier90', 'qe', 'wien2k'] as const;

const R = Math.SQRT1_2;

const WIEN2K_D = [
  [0, 0, 1, 0, 0],
  [R, 0, 0, 0, R],
  [-R, 0, 0, 0, R],
  [0, R, 0, -R, 0],
  [0, R, 0, R, 0],
];

/**
 * T, whose row a holds the real orbital |a⟩ = Σ_m T_am |m⟩ for m = −l..l. `basis` is `'triqs'` by default.
 *
 * @example
 * sphericalToCubic(2, { basis: 'wannier90' }).toArray()[0]; // [0, 0, 1, 0, 0]: z², which is |0⟩
 */
export function sphericalToCubic(l: number, options?: { readonly basis?: CubicBasis }): Matrix {
  const { basis = 'triqs' } = readOptions(options, ['basis'], 'sphericalToCubic');
  requireInteger(l, 'l', 0, 3);
  if (requireChoice(basis, 'basis', CUBIC_BASES) !== 'wien2k' || l < 2) {
    return new Matrix(orderOf(l, basis).map((m) => realHarmonic(l, m)));
  }
  if (l !== 2) throw invalidArgument('at most 2', "l in the basis 'wien2k'", l);
  return new Matrix(WIEN2K_D);
}

/** m > 0 stands for the orbital with cos mφ, and m < 0 for that with sin |m|φ. */
function orderOf(l: number, basis: CubicBasis): number[] {
  const ascending = range(2 * l + 1).map((k) => k - l);
  if (basis === 'wannier90' || basis === 'qe') {
    return ascending.toSorted((a, b) => Math.abs(a) - Math.abs(b) || b - a);
  }
  if ((basis === 'triqs' || basis === 'wien2k') && l === 1) return [1, -1, 0];
  return basis === 'triqs' && l === 3 ? ascending.toReversed() : ascending;
}

function realHarmonic(l: number, m: number): Scalar[] {
  const row = new Array<Scalar>(2 * l + 1).fill(0);
  const [size, sign] = [Math.abs(m), (-1) ** m];
  if (m === 0) row[l] = 1;
  else if (m > 0) [row[l - size], row[l + size]] = [R, sign * R];
  else {
    row[l - size] = { re: 0, im: R };
    row[l + size] = { re: 0, im: -sign * R };
  }
  return row;
}
