// The interaction of a U matrix as an operator: all of its terms, or those of some shape.
import type { Expression } from '../../expression/expression';
import { ModelSum } from '../../models/model-sum';
import { ELECTRON_OPTIONS, type ElectronOptions, electrons } from '../../models/sites';
import { readOptions } from '../../runtime/options';
import { range } from '../../runtime/range';
import { invalidArgument } from '../../runtime/validate';
import { MAX_ORBITALS, requireUMatrix, UMatrix } from './u-matrix';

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
  return interactionOf(readMatrix(U).withSpin(), { densityOnly: true, ...labels });
}

/**
 * `hIntDensity` with the spin flips U_abba and the pair hoppings U_aabb.
 *
 * @example
 * hIntKanamori(uMatrixKanamori(3, 4, 0.65)).size; // 27
 */
export function hIntKanamori(U: UMatrix, options?: ElectronOptions): Expression {
  const labels = readOptions(options, ELECTRON_OPTIONS, 'hIntKanamori');
  const kept = new UMatrix(readMatrix(U).dim, (a, b, c, d) =>
    (a === c && b === d) || (a === d && b === c) || (a === b && c === d) ? U.get(a, b, c, d) : 0,
  );
  return interactionOf(kept.withSpin(), labels);
}

/**
 * H = ½ Σ_abcd Σ_st U_abcd c†_as c†_bt c_dt c_cs, with every term.
 *
 * @example
 * hIntSlater(uMatrixSlater(slaterIntegrals(2, 4, 0.7))).size; // 117
 */
export function hIntSlater(U: UMatrix, options?: ElectronOptions): Expression {
  const labels = readOptions(options, ELECTRON_OPTIONS, 'hIntSlater');
  return interactionOf(readMatrix(U).withSpin(), labels);
}

/** From the matrix of the spin-orbitals, the first half of which get the labels of spin up. */
export function interactionOf(V: UMatrix, options: ElectronOptions & { densityOnly?: boolean }): Expression {
  const orbitals = range(V.dim / 2);
  const { indicesUp = orbitals.map((a) => ['up', a]), indicesDn = orbitals.map((a) => ['dn', a]) } = options;
  const sites = electrons(orbitals.length, { indicesUp, indicesDn });
  const modes = [...sites.map(({ up }) => up), ...sites.map(({ dn }) => dn)];
  const pairs = range(V.dim).flatMap((j) => range(j).map((i) => [i, j]));
  const noise = ROUNDING * V.largest();
  const H = new ModelSum();
  for (const [i, j] of pairs) {
    for (const [k, l] of options.densityOnly ? [[i, j]] : pairs) {
      const elements = [V.get(i, j, k, l), V.get(j, i, l, k), V.get(i, j, l, k), V.get(j, i, k, l)];
      const [re, im] = (['re', 'im'] as const)
        .map((part) => (elements[0][part] + elements[1][part] - elements[2][part] - elements[3][part]) / 2)
        .map((x) => (Math.abs(x) > noise ? x : 0));
      H.add({ re, im }, modes[i].create, modes[j].create, modes[l].destroy, modes[k].destroy);
    }
  }
  return H.expression();
}

function readMatrix(U: UMatrix): UMatrix {
  if (requireUMatrix(U, 'U').dim <= MAX_ORBITALS / 2) return U;
  throw invalidArgument(`a matrix of at most ${MAX_ORBITALS / 2} orbitals`, 'U', U);
}
