// Models of spinless fermions or of bosons. Sums run over every value of each index: over (i,j) and (j,i),
// and over i = j. No conjugate is implied.
import type { Expression } from '../expression/expression';
import { conjugate, times } from '../linalg/complex';
import { readOptions } from '../runtime/options';
import { type CouplingMatrix, type CouplingVector, readCouplings } from './couplings';
import { ModelSum, SYMMETRIC_CANCELS } from './model-sum';
import { bosons, PARTICLE_OPTIONS, type ParticleOptions, particles, type SiteLabels } from './sites';

/**
 * H = +Σ_ij t_ij O†_i O_j, with O = c or a. The sum runs over both (i,j) and (j,i), and over i = j, so t must
 * be Hermitian for H to be. The usual hopping -t needs negative entries.
 *
 * @example
 * tightBinding([[0, -1], [-1, 0]]).toString(); // '-cDag(0)*c(1) - cDag(1)*c(0)'
 */
export function tightBinding(t: CouplingMatrix, options?: ParticleOptions): Expression {
  const { length, entries } = readCouplings(t, 't', ['N', 'N']);
  const site = particles(length, readOptions(options, PARTICLE_OPTIONS, 'tightBinding'));
  const H = new ModelSum();
  for (const [z, i, j] of entries) H.add(z, site[i].create, site[j].destroy);
  return H.expression();
}

/**
 * H = +Σ_i ε_i O†_i O_i, with O = c or a.
 *
 * @example
 * dispersion([2], { statistics: 'boson' }).toString(); // '2*aDag(0)*a(0)'
 */
export function dispersion(eps: CouplingVector, options?: ParticleOptions): Expression {
  const { length, entries } = readCouplings(eps, 'eps', ['N']);
  const site = particles(length, readOptions(options, PARTICLE_OPTIONS, 'dispersion'));
  const H = new ModelSum();
  for (const [z, i] of entries) H.add(z, site[i].n);
  return H.expression();
}

/**
 * H = Σ_ij (Δ_ij c_i c_j - Δ*_ij c†_i c†_j). The sum runs over both (i,j) and (j,i), so a symmetric Δ gives 0
 * and an antisymmetric one counts each pair twice.
 *
 * @example
 * pairing([[0, 0], [1, 0]]).toString(); // 'cDag(0)*cDag(1) + c(1)*c(0)'
 */
export function pairing(delta: CouplingMatrix, options?: { indices?: SiteLabels }): Expression {
  const { length, entries } = readCouplings(delta, 'delta', ['N', 'N']);
  const site = particles(length, readOptions(options, ['indices'], 'pairing'));
  const H = new ModelSum();
  for (const [z, i, j] of entries) {
    H.add(z, site[i].destroy, site[j].destroy);
    H.add(times(-1, conjugate(z)), site[i].create, site[j].create);
  }
  return H.nonzeroExpression('pairing', SYMMETRIC_CANCELS);
}

/**
 * H = +Σ_i U_i a†_i a†_i a_i a_i = Σ_i U_i n_i (n_i - 1), without a factor 1/2.
 *
 * @example
 * boseHubbardInt([2]).toString(); // '2*aDag(0)^2*a(0)^2'
 */
export function boseHubbardInt(U: CouplingVector, options?: { indices?: SiteLabels }): Expression {
  const { length, entries } = readCouplings(U, 'U', ['N']);
  const site = bosons(length, readOptions(options, ['indices'], 'boseHubbardInt').indices, 'indices');
  const H = new ModelSum();
  for (const [z, i] of entries) H.add(z, site[i].create, site[i].n, site[i].destroy);
  return H.expression();
}

/**
 * H = +½ Σ_ijkl U_ijkl O†_i O†_j O_l O_k, with O = c or a. Each index takes every value, and l comes before k.
 *
 * @example
 * quarticInt([[[[4]]]], { statistics: 'boson' }).toString(); // '2*aDag(0)^2*a(0)^2'
 */
export function quarticInt(U: readonly (readonly CouplingMatrix[])[], options?: ParticleOptions): Expression {
  const { length, entries } = readCouplings(U, 'U', ['N', 'N', 'N', 'N']);
  const site = particles(length, readOptions(options, PARTICLE_OPTIONS, 'quarticInt'));
  const H = new ModelSum();
  for (const [z, i, j, k, l] of entries) {
    H.add(times(0.5, z), site[i].create, site[j].create, site[l].destroy, site[k].destroy);
  }
  return H.nonzeroExpression(
    'quarticInt',
    'only the part of U that is antisymmetric in i, j and in k, l acts on fermions, ' +
      'and only the symmetric part on bosons. Check statistics and the order of the indices',
  );
}
