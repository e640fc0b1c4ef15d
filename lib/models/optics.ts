// N spins or atoms coupled to M bosonic modes.
import type { Expression } from '../expression/expression';
import { conjugate, times } from '../linalg/complex';
import { readOptions } from '../runtime/options';
import { type CouplingMatrix, type CouplingVector, readCouplings } from './couplings';
import { ModelSum } from './model-sum';
import { bosons, type SiteLabels, spins } from './sites';

/** The labels of atoms and of cavity modes, by default (i) and (m), and the atoms' spin, by default 1/2. */
export interface CavityOptions {
  indicesAtom?: SiteLabels;
  indicesBoson?: SiteLabels;
  spin?: number;
}

/** Starts a model with Σ_m ω_m a†_m a_m. */
function freeModes(omega: CouplingVector, indicesBoson: SiteLabels | undefined) {
  const { length, entries } = readCouplings(omega, 'omega', ['N']);
  const mode = bosons(length, indicesBoson);
  const H = new ModelSum();
  for (const [z, m] of entries) H.add(z, mode[m].n);
  return { H, mode };
}

/** Starts a model with Σ_i ε_i Sz_i + Σ_m ω_m a†_m a_m. */
function cavity(
  eps: CouplingVector,
  omega: CouplingVector,
  g: CouplingMatrix,
  options: CavityOptions | undefined,
  owner: string,
) {
  const { indicesAtom, indicesBoson, spin } = readOptions(
    options,
    ['indicesAtom', 'indicesBoson', 'spin'],
    owner,
  );
  const { length, entries } = readCouplings(eps, 'eps', ['N']);
  const atom = spins(length, { indices: indicesAtom, spin }, 'indicesAtom');
  const { H, mode } = freeModes(omega, indicesBoson);
  for (const [z, i] of entries) H.add(z, atom[i].vector[2]);
  return { H, atom, mode, couplings: readCouplings(g, 'g', [length, mode.length]).entries };
}

/**
 * H = Σ_i (-ε_i Sz_i + Δ_i Sx_i) + Σ_m ω_m a†_m a_m + Σ_im Sz_i (λ_im a†_m + λ*_im a_m), with λ of shape N × M.
 * Note the minus before ε.
 *
 * @example
 * spinBoson([1], [0], [2], [[0]]).toString(); // '-Sz(0) + 2*aDag(0)*a(0)'
 */
export function spinBoson(
  eps: CouplingVector,
  delta: CouplingVector,
  omega: CouplingVector,
  lambda: CouplingMatrix,
  options?: { indicesSpin?: SiteLabels; indicesBoson?: SiteLabels; spin?: number },
): Expression {
  const { indicesSpin, indicesBoson, spin } = readOptions(
    options,
    ['indicesSpin', 'indicesBoson', 'spin'],
    'spinBoson',
  );
  const { length, entries } = readCouplings(eps, 'eps', ['N']);
  const site = spins(length, { indices: indicesSpin, spin }, 'indicesSpin');
  const { H, mode } = freeModes(omega, indicesBoson);
  for (const [z, i] of entries) H.add(times(-1, z), site[i].vector[2]);
  for (const [z, i] of readCouplings(delta, 'delta', [length]).entries) H.add(z, site[i].vector[0]);
  for (const [z, i, m] of readCouplings(lambda, 'lambda', [length, mode.length]).entries) {
    H.add(z, mode[m].create, site[i].vector[2]);
    H.add(conjugate(z), mode[m].destroy, site[i].vector[2]);
  }
  return H.expression();
}

/**
 * H = Σ_i ε_i Sz_i + Σ_m ω_m a†_m a_m + Σ_im g_im Sx_i (a†_m + a_m), with g of shape N × M. g is not conjugated.
 *
 * @example
 * rabi([1], [1], [[0.2]]).size; // 6
 */
export function rabi(
  eps: CouplingVector,
  omega: CouplingVector,
  g: CouplingMatrix,
  options?: CavityOptions,
): Expression {
  const { H, atom, mode, couplings } = cavity(eps, omega, g, options, 'rabi');
  for (const [z, i, m] of couplings) H.add(z, [...mode[m].create, ...mode[m].destroy], atom[i].vector[0]);
  return H.expression();
}

/**
 * H = Σ_i ε_i Sz_i + Σ_m ω_m a†_m a_m + Σ_im (g_im a†_m S-_i + g*_im a_m S+_i), with g of shape N × M. With
 * several atoms it is the Tavis-Cummings model.
 *
 * @example
 * jaynesCummings([1, 1], [1], [[0.1], [0.1]]).size; // 7
 */
export function jaynesCummings(
  eps: CouplingVector,
  omega: CouplingVector,
  g: CouplingMatrix,
  options?: CavityOptions,
): Expression {
  const { H, atom, mode, couplings } = cavity(eps, omega, g, options, 'jaynesCummings');
  for (const [z, i, m] of couplings) {
    H.add(z, mode[m].create, atom[i].minus);
    H.add(conjugate(z), mode[m].destroy, atom[i].plus);
  }
  return H.expression();
}
