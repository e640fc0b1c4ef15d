// The Coulomb interaction within one shell of an atom.
import type { Expression } from '../expression/expression';
import { requireScalar, type Scalar, times } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireInteger } from '../runtime/validate';
import { type CoulombElement, kanamoriElements, slaterElements } from './coulomb/elements';
import { type CouplingVector, readCouplings } from './couplings';
import { ModelSum } from './model-sum';
import { ELECTRON_OPTIONS, type Electron, type ElectronOptions, electrons } from './sites';
import { MAX_TOTAL_MOMENTUM } from './wigner';

const MAX_ORBITALS = 500;
const MAX_L = MAX_TOTAL_MOMENTUM / 4;
const SPINS = ['up', 'dn'] as const;

/**
 * The Kanamori interaction of M orbitals, numbered from 0. m≠p runs over both (m,p) and (p,m):
 *
 *     H = U Σ_m n_m↑ n_m↓ + Up Σ_{m≠p} n_m↑ n_p↓ + (Up - J) Σ_{m<p} Σ_σ n_mσ n_pσ
 *       + Jx Σ_{m≠p} c†_m↑ c†_p↓ c_m↓ c_p↑ + Jp Σ_{m≠p} c†_m↑ c†_m↓ c_p↓ c_p↑
 *
 * The defaults, Up = U - 2J and Jx = Jp = J, make it rotationally invariant. Give both Jx and Jp, or neither.
 *
 * @example
 * commutator(kanamoriInt(3, 4, 0.6), totalS2(3, 'electrons')).size; // 0
 */
export function kanamoriInt(
  M: number,
  U: Scalar,
  J: Scalar,
  options?: ElectronOptions & { Up?: Scalar; Jx?: Scalar; Jp?: Scalar },
): Expression {
  const given = readOptions(options, ['Up', 'Jx', 'Jp', ...ELECTRON_OPTIONS], 'kanamoriInt');
  const orbitals = electrons(requireInteger(M, 'M', 0, MAX_ORBITALS), given);
  if ((given.Jx === undefined) !== (given.Jp === undefined)) {
    throw new FockspaceError('INVALID_ARGUMENT', 'kanamoriInt takes both Jx and Jp, or neither.');
  }
  const intra = requireScalar(U, 'U');
  const hund = requireScalar(J, 'J');
  // U - 2J stays two terms, so that the core sees where it cancels.
  const inter = given.Up === undefined ? [intra, times(-2, hund)] : [requireScalar(given.Up, 'Up')];
  const spinFlip = given.Jx === undefined ? hund : requireScalar(given.Jx, 'Jx');
  const pairHop = given.Jp === undefined ? hund : requireScalar(given.Jp, 'Jp');

  const couplings = { U: intra, Up: inter, J: hund, Jx: spinFlip, Jp: pairHop };
  return operatorOf(kanamoriElements(orbitals.length, couplings), orbitals);
}

/**
 * The full Coulomb interaction of a shell of angular momentum L, in complex spherical harmonics, from the
 * unreduced Slater integrals F = [F⁰, F², ..., F²ᴸ]. The default labels are (m, 'up') and (m, 'dn') for
 * m = -L..L. Every m takes every value, q = m1 - m3, and W is the Wigner 3j symbol:
 *
 *     H = ½ Σ_{m1..m4} Σ_σσ' U(m1,m2,m3,m4) c†_m1σ c†_m2σ' c_m4σ' c_m3σ
 *     U = (2L+1)² Σ_k Fᵏ W(L k L; 0 0 0)² (-1)^(m1+m2+q) W(L k L; -m1 q m3) W(L k L; -m2 -q m4)
 *
 * @example
 * slaterInt([4, 8, 5]).size; // 117: for a d shell
 */
export function slaterInt(F: CouplingVector, options?: ElectronOptions): Expression {
  const { length, entries } = readCouplings(F, 'F', ['N']);
  const L = length - 1;
  if (L < 0 || L > MAX_L) throw invalidArgument(`from 1 to ${MAX_L + 1} Slater integrals`, 'F', F);
  const orbitals = electrons(2 * L + 1, readOptions(options, ELECTRON_OPTIONS, 'slaterInt'), -L);
  return operatorOf(slaterElements(L, entries), orbitals);
}

/** ½ Σ_abcd Σ_st U_abcd c†_as c†_bt c_dt c_cs. As U_abcd = U_badc, half of the terms are taken, without the ½. */
function operatorOf(elements: Iterable<CoulombElement>, orbitals: readonly Electron[]): Expression {
  const H = new ModelSum();
  for (const element of elements) {
    const { value, parallel = value } = element;
    const [a, b, c, d] = element.orbitals.map((k) => orbitals[k]);
    H.add(value, a.up.create, b.dn.create, d.dn.destroy, c.up.destroy);
    if (element.orbitals[0] >= element.orbitals[1]) continue;
    for (const s of SPINS) H.add(parallel, a[s].create, b[s].create, d[s].destroy, c[s].destroy);
  }
  return H.expression();
}
