// The interaction of a U matrix as an operator: all of its terms, or those of some shape.
import type { Expression } from '../../expression/expression';
import { ModelSum } from '../model-sum';
import { ELECTRON_OPTIONS, type ElectronOptions, electrons } from '../sites';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { requireUMatrix, UMatrix } from './u-matrix';

/** A change of basis leaves this share of the largest element where 0 is meant, which would hide conserved charges. */
const ROUNDING = 1e-13;

/**
 * H = ½ Σ_ab Σ_s (U_ab n_as n_bs + U′_ab n_as n_b,−s), with the two-index matrices of `U`.
 * The modes are ('up', a) and ('dn', a), as in the impurity solvers.
 *
 * @example
 * hIntDensity(uMatrixKanamori(3, 4, 0.65)).size; // 15
 */
export function hIntDensity(U: UMatrix, options?: ElectronOptions): Expression {
  const labels = readOptions(options, ELECTRON_OPTIONS, 'hIntDensity');
  return interactionOf(requireUMatrix(U, 'U'), { densityOnly: true, ...labels });
}

/**
 * `hIntDensity` with the spin flips U_abba and the pair hoppings U_aabb.
 *
 * @example
 * hIntKanamori(uMatrixKanamori(3, 4, 0.65)).size; // 27
 */
export function hIntKanamori(U: UMatrix, options?: ElectronOptions): Expression {
  const labels = readOptions(options, ELECTRON_OPTIONS, 'hIntKanamori');
  const kept = new UMatrix(requireUMatrix(U, 'U').dim, (a, b, c, d) =>
    (a === c && b === d) || (a === d && b === c) || (a === b && c === d) ? U.at(a, b, c, d) : 0,
  );
  return interactionOf(kept, labels);
}

/**
 * H = ½ Σ_abcd Σ_st U_abcd c†_as c†_bt c_dt c_cs, with every term.
 *
 * @example
 * hIntSlater(uMatrixSlater(slaterIntegrals(2, 4, 0.7))).size; // 117
 */
export function hIntSlater(U: UMatrix, options?: ElectronOptions): Expression {
  const labels = readOptions(options, ELECTRON_OPTIONS, 'hIntSlater');
  return interactionOf(requireUMatrix(U, 'U'), labels);
}

interface InteractionOptions extends ElectronOptions {
  readonly densityOnly?: boolean;
  /** Whether U is a matrix of spin-orbitals, the first half of which get the labels of spin up. */
  readonly includesSpin?: boolean;
}

/** H = Σ_{i<j} Σ_{k<l} ½ (U_ijkl + U_jilk − U_ijlk − U_jikl) c†_i c†_j c_l c_k, over spin-orbitals. */
export function interactionOf(U: UMatrix, options: InteractionOptions): Expression {
  const orbitals = range(options.includesSpin ? U.dim / 2 : U.dim);
  const { indicesUp = orbitals.map((a) => ['up', a]), indicesDn = orbitals.map((a) => ['dn', a]) } = options;
  const sites = electrons(orbitals.length, { indicesUp, indicesDn });
  const modes = [...sites.map(({ up }) => up), ...sites.map(({ dn }) => dn)];
  const pairs = range(modes.length).flatMap((j) => range(j).map((i) => [i, j]));
  const element = options.includesSpin ? U.at.bind(U) : U.atSpinOrbitals.bind(U);
  const noise = ROUNDING * U.largest();
  const withoutNoise = (x: number) => (Math.abs(x) > noise ? x : 0);
  const H = new ModelSum();
  for (const [i, j] of pairs) {
    for (const [k, l] of options.densityOnly ? [[i, j]] : pairs) {
      const [ijkl, jilk] = [element(i, j, k, l), element(j, i, l, k)];
      const [ijlk, jikl] = [element(i, j, l, k), element(j, i, k, l)];
      const re = withoutNoise((ijkl.re + jilk.re - ijlk.re - jikl.re) / 2);
      const im = withoutNoise((ijkl.im + jilk.im - ijlk.im - jikl.im) / 2);
      if (re === 0 && im === 0) continue;
      H.add({ re, im }, modes[i].create, modes[j].create, modes[l].destroy, modes[k].destroy);
    }
  }
  return H.expression();
}
