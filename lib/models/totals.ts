// Total particle number and spin. What lives on the sites is always stated, since an operator on the wrong
// modes would commute with every Hamiltonian and so go unnoticed.
import type { Expression } from '../expression/expression';
import { readOptions } from '../runtime/options';
import { requireChoice, requireInteger } from '../runtime/validate';
import { MAX_SITES } from './geometry';
import { Lattice } from './lattice';
import { type LocalOperator, ModelSum } from './model-sum';
import {
  ELECTRON_OPTIONS,
  type ElectronOptions,
  electrons,
  particles,
  type SiteLabels,
  type Spin,
  SPIN_OPTIONS,
  type SpinOptions,
  spins,
} from './sites';

function countOf(sites: Lattice | number): number {
  return sites instanceof Lattice ? sites.size : requireInteger(sites, 'sites', 0, MAX_SITES);
}

function total(operators: LocalOperator[]): Expression {
  const sum = new ModelSum();
  for (const operator of operators) sum.add(1, operator);
  return sum.expression();
}

function spinsOn(
  sites: Lattice | number,
  kind: string,
  options: (SpinOptions & ElectronOptions) | undefined,
  owner: string,
): Spin[] {
  return requireChoice(kind, 'kind', ['spins', 'electrons']) === 'spins'
    ? spins(countOf(sites), readOptions(options, SPIN_OPTIONS, `${owner} of spins`))
    : electrons(countOf(sites), readOptions(options, ELECTRON_OPTIONS, `${owner} of electrons`));
}

/**
 * N = Σ_i n_i, on a lattice or a number of sites. 'electrons' are labelled (i, 'up') and (i, 'dn'), or by
 * `indicesUp` and `indicesDn`; 'fermions' and 'bosons' (i), or by `indices`.
 *
 * @example
 * totalN(2, 'bosons').toString(); // 'aDag(0)*a(0) + aDag(1)*a(1)'
 */
export function totalN(
  sites: Lattice | number,
  kind: 'electrons' | 'fermions' | 'bosons',
  options?: ElectronOptions & { indices?: SiteLabels },
): Expression {
  const count = countOf(sites);
  const owner = `totalN of ${requireChoice(kind, 'kind', ['electrons', 'fermions', 'bosons'])}`;
  const statistics = kind === 'bosons' ? 'boson' : 'fermion';
  const site =
    kind === 'electrons'
      ? electrons(count, readOptions(options, ELECTRON_OPTIONS, owner))
      : particles(count, { indices: readOptions(options, ['indices'], owner).indices, statistics });
  return total(site.map(({ n }) => n));
}

/**
 * Sz = Σ_i Sz_i of 'spins' (with the options `indices` and `spin`), or ½ Σ_i (n_i↑ - n_i↓) of 'electrons' (with
 * `indicesUp` and `indicesDn`), on a lattice or a number of sites.
 *
 * @example
 * totalSz(2, 'spins').toString(); // 'Sz(0) + Sz(1)'
 */
export function totalSz(
  sites: Lattice | number,
  kind: 'spins' | 'electrons',
  options?: SpinOptions & ElectronOptions,
): Expression {
  return total(spinsOn(sites, kind, options, 'totalSz').map(({ vector }) => vector[2]));
}

/**
 * S² = (Σ_i S_i)² = S- S+ + Sz (Sz + 1), with the eigenvalues S(S + 1). The arguments are those of `totalSz`.
 *
 * @example
 * totalS2(1, 'spins').toString(); // '0.75'
 */
export function totalS2(
  sites: Lattice | number,
  kind: 'spins' | 'electrons',
  options?: SpinOptions & ElectronOptions,
): Expression {
  const site = spinsOn(sites, kind, options, 'totalS2');
  const raising = total(site.map(({ plus }) => plus));
  const z = total(site.map(({ vector }) => vector[2]));
  return raising
    .conj()
    .mul(raising)
    .add(z.mul(z.add(1)));
}
