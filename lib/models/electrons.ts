// Models of electrons, with n_i = n_i↑ + n_i↓ and s_i = ½ Σ c†_iσ τ_σσ' c_iσ'.
import type { Expression } from '../expression/expression';
import { times } from '../linalg/complex';
import { readOptions } from '../runtime/options';
import { type CouplingMatrix, type CouplingVector, isNested, readCouplings } from './couplings';
import { ANTISYMMETRIC_CANCELS, ModelSum } from './model-sum';
import { bosons, ELECTRON_OPTIONS, type ElectronOptions, electrons, type SiteLabels, spins } from './sites';

/**
 * H = +2 Σ_i b_i · s_i, for b of shape N × 3. A plain vector holds z components: H = Σ_i b_i (n_i↑ - n_i↓).
 *
 * @example
 * zeeman([1]).equals(n(0, 'up').sub(n(0, 'dn'))); // true
 */
export function zeeman(b: CouplingMatrix | CouplingVector, options?: ElectronOptions): Expression {
  const { length, entries } = readCouplings(b, 'b', isNested(b) ? ['N', 3] : ['N']);
  const site = electrons(length, readOptions(options, ELECTRON_OPTIONS, 'zeeman'));
  const H = new ModelSum();
  for (const [z, i, axis = 2] of entries) H.add(times(2, z), site[i].vector[axis]);
  return H.expression();
}

/**
 * H = +Σ_i U_i n_i↑ n_i↓.
 *
 * @example
 * hubbardInt([4]).equals(n(0, 'up').mul(n(0, 'dn')).mul(4)); // true
 */
export function hubbardInt(U: CouplingVector, options?: ElectronOptions): Expression {
  const { length, entries } = readCouplings(U, 'U', ['N']);
  const site = electrons(length, readOptions(options, ELECTRON_OPTIONS, 'hubbardInt'));
  const H = new ModelSum();
  for (const [z, i] of entries) H.add(z, site[i].up.n, site[i].dn.n);
  return H.expression();
}

/**
 * H = +½ Σ_ij V_ij n_i n_j. The sum runs over both (i,j) and (j,i), so with the ½ a symmetric V counts each
 * bond once. The diagonal gives V_ii (n_i↑ n_i↓ + n_i/2).
 *
 * @example
 * extendedHubbardInt([[0, 1], [1, 0]]).size; // 4
 */
export function extendedHubbardInt(V: CouplingMatrix, options?: ElectronOptions): Expression {
  const { length, entries } = readCouplings(V, 'V', ['N', 'N']);
  const site = electrons(length, readOptions(options, ELECTRON_OPTIONS, 'extendedHubbardInt'));
  const H = new ModelSum();
  for (const [z, i, j] of entries) H.add(times(0.5, z), site[i].n, site[j].n);
  return H.nonzeroExpression('extendedHubbardInt', ANTISYMMETRIC_CANCELS);
}

/**
 * H = +Σ_ij J_ij (s_i · s_j - n_i n_j / 4), without projecting out double occupancy. The sum runs over both
 * (i,j) and (j,i), so a symmetric J counts each bond twice.
 *
 * @example
 * tJInt(Lattice.chain(4).couplings(0.4)).size; // 16
 */
export function tJInt(J: CouplingMatrix, options?: ElectronOptions): Expression {
  const { length, entries } = readCouplings(J, 'J', ['N', 'N']);
  const site = electrons(length, readOptions(options, ELECTRON_OPTIONS, 'tJInt'));
  const H = new ModelSum();
  for (const [z, i, j] of entries) {
    H.addDot(z, site[i].vector, site[j].vector);
    H.add(times(-0.25, z), site[i].n, site[j].n);
  }
  return H.nonzeroExpression('tJInt', ANTISYMMETRIC_CANCELS);
}

/**
 * H = +Σ_i J_i s_i · S_i, with local spins S_i of size `spin` (default 1/2). J > 0 is antiferromagnetic.
 *
 * @example
 * kondoInt([1], { spin: 1 }).size; // 4
 */
export function kondoInt(
  J: CouplingVector,
  options?: ElectronOptions & { indicesSpin?: SiteLabels; spin?: number },
): Expression {
  const given = readOptions(options, [...ELECTRON_OPTIONS, 'indicesSpin', 'spin'], 'kondoInt');
  const { length, entries } = readCouplings(J, 'J', ['N']);
  const site = electrons(length, given);
  const moment = spins(length, { indices: given.indicesSpin, spin: given.spin }, 'indicesSpin');
  const H = new ModelSum();
  for (const [z, i] of entries) H.addDot(z, site[i].vector, moment[i].vector);
  return H.expression();
}

/**
 * H = +Σ_i g_i n_i (a†_i + a_i). g is not conjugated.
 *
 * @example
 * holsteinInt([0.5, 0.5]).size; // 8
 */
export function holsteinInt(
  g: CouplingVector,
  options?: ElectronOptions & { indicesBoson?: SiteLabels },
): Expression {
  const given = readOptions(options, [...ELECTRON_OPTIONS, 'indicesBoson'], 'holsteinInt');
  const { length, entries } = readCouplings(g, 'g', ['N']);
  const site = electrons(length, given);
  const phonon = bosons(length, given.indicesBoson);
  const H = new ModelSum();
  for (const [z, i] of entries) H.add(z, site[i].n, [...phonon[i].create, ...phonon[i].destroy]);
  return H.expression();
}
