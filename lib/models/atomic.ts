// The Coulomb interaction within one shell of an atom.
import type { Expression } from '../expression/expression';
import { requireScalar, type Scalar, times } from '../linalg/complex';
import { FockspaceError } from '../runtime/errors';
import { readOptions } from '../runtime/options';
import { invalidArgument, requireInteger } from '../runtime/validate';
import { type CouplingVector, readCouplings } from './couplings';
import { ModelSum } from './model-sum';
import { ELECTRON_OPTIONS, type ElectronOptions, electrons } from './sites';
import { gauntCoefficients, MAX_TOTAL_MOMENTUM } from './wigner';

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

  const H = new ModelSum();
  orbitals.forEach((m, first) => {
    H.add(intra, m.up.n, m.dn.n);
    orbitals.forEach((p, second) => {
      if (first === second) return;
      for (const z of inter) H.add(z, m.up.n, p.dn.n);
      if (first < second) {
        for (const z of [...inter, times(-1, hund)]) for (const s of SPINS) H.add(z, m[s].n, p[s].n);
      }
      H.add(spinFlip, m.up.create, p.dn.create, m.dn.destroy, p.up.destroy);
      H.add(pairHop, m.up.create, m.dn.create, p.dn.destroy, p.up.destroy);
    });
  });
  return H.expression();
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
 * slaterInt([4, 8, 5]).size; // 117, for a d shell
 */
export function slaterInt(F: CouplingVector, options?: ElectronOptions): Expression {
  const { length, entries } = readCouplings(F, 'F', ['N']);
  const L = length - 1;
  if (L < 0 || L > MAX_L) throw invalidArgument(`from 1 to ${MAX_L + 1} Slater integrals`, 'F', F);
  const orbitals = electrons(2 * L + 1, readOptions(options, ELECTRON_OPTIONS, 'slaterInt'), -L);
  const H = new ModelSum();
  for (const [integral, half] of entries) {
    // U = Σ_k Fᵏ cᵏ(m1, m3) cᵏ(m4, m2)
    const gaunt = gauntCoefficients(L, 2 * half);
    for (const [i, first] of orbitals.entries()) {
      for (const [j, second] of orbitals.entries()) {
        for (let k = Math.max(0, i + j - 2 * L); k <= Math.min(2 * L, i + j); k++) {
          const l = i + j - k;
          const weight = times(integral, 0.5 * gaunt[i][k] * gaunt[l][j]);
          for (const s of SPINS) {
            for (const t of SPINS) {
              H.add(
                weight,
                first[s].create,
                second[t].create,
                orbitals[l][t].destroy,
                orbitals[k][s].destroy,
              );
            }
          }
        }
      }
    }
  }
  return H.expression();
}
