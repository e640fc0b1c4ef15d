// U matrices from a few numbers: Kanamori's U and J, or Slater's integrals.
import { type Numbers, requireNumbers } from '../../linalg/numbers';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireChoice, requireFinite, requireInteger } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import { CUBIC_BASES, type CubicBasis, sphericalToCubic } from './cubic-bases';
import { kanamoriElements, slaterElements } from './elements';
import { UMatrix } from './u-matrix';

/** For each l: F², F⁴, ... as multiples of F², and the weight of each in J. */
const ATOMIC_SHELLS = [
  { ratios: [], weights: [] },
  { ratios: [1], weights: [1 / 5] },
  { ratios: [1, 0.63], weights: [1 / 14, 1 / 14] },
  { ratios: [1, 451 / 675, 1001 / 2025], weights: [286 / 6435, 195 / 6435, 250 / 6435] },
];

function warnOfOneOrbital(subject: string): void {
  warn(
    'NO_EFFECT',
    `${subject} no effect on the interaction of a single orbital, which is U n↑ n↓. Give U alone.`,
  );
}

/**
 * U_aaaa = U, U_abab = Up and U_abba = U_aabb = J, for real orbitals. By default Up = U − 2J.
 *
 * @example
 * uMatrixKanamori(3, 4, 0.65).parallelSpin().get(0, 1).re; // U − 3J = 2.05
 */
export function uMatrixKanamori(
  orbitals: number,
  U: number,
  J: number,
  options?: { readonly Up?: number },
): UMatrix {
  const standard = requireFinite(U, 'U') - 2 * requireFinite(J, 'J');
  const Up = requireFinite(readOptions(options, ['Up'], 'uMatrixKanamori').Up ?? standard, 'Up');
  if (orbitals === 1 && (J !== 0 || options?.Up !== undefined)) warnOfOneOrbital('J and Up have');
  return UMatrix.fromElements(orbitals, kanamoriElements(orbitals, { U, Up: [Up], J, Jx: J, Jp: J }));
}

/**
 * The Slater integrals [F⁰, F², ..., F²ˡ] of a shell with the mean U and J, for the usual atomic ratios:
 * F⁴/F² = 0.63 for l = 2, and F⁴/F² = 451/675 and F⁶/F² = 1001/2025 for l = 3.
 *
 * @example
 * slaterIntegrals(1, 4, 0.5); // [4, 2.5]
 */
export function slaterIntegrals(l: number, U: number, J: number): number[] {
  const { ratios, weights } = ATOMIC_SHELLS[requireInteger(l, 'l', 0, 3)];
  const F2 = requireFinite(J, 'J') / ratios.reduce((sum, ratio, k) => sum + ratio * weights[k], 0);
  if (l === 0 && J !== 0) warnOfOneOrbital('J has');
  return [requireFinite(U, 'U'), ...ratios.map((ratio) => ratio * F2)];
}

/**
 * The full Coulomb matrix of the integrals [F⁰, F², ..., F²ˡ]: U_abcd = Σ_k Fᵏ cᵏ(a, c) cᵏ(d, b), with Gaunt's cᵏ.
 * `basis` is `'spherical'` by default, with m = −l..l, or one of `sphericalToCubic`.
 *
 * @example
 * uMatrixSlater(slaterIntegrals(2, 4, 0.7), { basis: 'triqs' }).get(0, 0, 0, 0).re; // U + 8J/7 = 4.8
 */
export function uMatrixSlater(F: Numbers, options?: { readonly basis?: 'spherical' | CubicBasis }): UMatrix {
  const given = readOptions(options, ['basis'], 'uMatrixSlater');
  const basis = requireChoice(given.basis ?? 'spherical', 'basis', ['spherical', ...CUBIC_BASES]);
  const integrals = requireNumbers(F, 'F');
  const l = integrals.length - 1;
  if (l < 0 || l > 3) throw invalidArgument('from 1 to 4 Slater integrals', 'F', F);
  const elements = slaterElements(
    l,
    Array.from(integrals, (integral, halfK) => [integral, halfK] as const),
  );
  const spherical = UMatrix.fromElements(2 * l + 1, elements);
  return basis === 'spherical' ? spherical : spherical.transform(sphericalToCubic(l, { basis }));
}
