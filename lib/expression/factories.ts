import { requireScalar, type Scalar } from '../linalg/complex';
import { order } from './arithmetic';
import { Expression } from './expression';
import { type Index, Indices } from './indices';
import { GeneratorBoson, GeneratorFermion } from './ladder-generators';
import type { Mode } from './modes';
import { Polynomial } from './polynomial';
import { GeneratorSpin, requireSpin, SpinComponent } from './spin-generator';

type Factory = (...indices: Index[]) => Expression;

// The terms of an operator on one mode do not depend on which mode it is, so they are built once.
function blockOf(...records: number[]): Float64Array {
  return order(Float64Array.from(records), [new GeneratorSpin(1, SpinComponent.Z, [])]).block;
}

const RAISING = blockOf(1, 0, 1, 0);
const LOWERING = blockOf(1, 0, 1, 1);
const RAISING_LOWERING = blockOf(1, 0, 2, 0, 1);
const X = blockOf(0.5, 0, 1, 0, 0.5, 0, 1, 1);
const Y = blockOf(0, -0.5, 1, 0, 0, 0.5, 1, 1);
const Z = blockOf(1, 0, 1, 2);

function factory(block: Float64Array, modeOf: (indices: Indices) => Mode): Factory {
  return (...indices) => Expression.of(new Polynomial(block, [modeOf(new Indices(...indices))]));
}

const fermion = (indices: Indices) => new GeneratorFermion(true, indices);
const boson = (indices: Indices) => new GeneratorBoson(true, indices);

/**
 * The fermion creator c†, with {c_i, c†_j} = δ_ij.
 *
 * @example
 * cDag(0, 'up').mul(c(1, 'up')); // a hop between two sites
 */
export const cDag: Factory = factory(RAISING, fermion);

/**
 * The fermion annihilator c.
 *
 * @example
 * c(0).mul(c(0)).size; // 0
 */
export const c: Factory = factory(LOWERING, fermion);

/**
 * The fermion number n = c† c.
 *
 * @example
 * n(0, 'up').mul(n(0, 'dn')).mul(4); // a Hubbard interaction
 */
export const n: Factory = factory(RAISING_LOWERING, fermion);

/**
 * The boson creator a†, with [a_i, a†_j] = δ_ij.
 *
 * @example
 * aDag(0).mul(a(0)); // the boson number
 */
export const aDag: Factory = factory(RAISING, boson);

/**
 * The boson annihilator a.
 *
 * @example
 * commutator(a(0), aDag(0)).toString(); // '1'
 */
export const a: Factory = factory(LOWERING, boson);

/** The operators of a spin of one size. */
export interface SpinOperators {
  Sp: Factory;
  Sm: Factory;
  Sx: Factory;
  Sy: Factory;
  Sz: Factory;
}

/**
 * The operators of a spin s = 1/2, 1, 3/2, ..., with Sx = (S+ + S-)/2 and Sy = (S+ - S-)/2i.
 *
 * @example
 * const { Sp, Sm } = spin(1);
 * commutator(Sp(0), Sm(0)).toString(); // '2*spin(1).Sz(0)'
 */
export function spin(s: number): SpinOperators {
  requireSpin(s, 'spin');
  const mode = (indices: Indices) => new GeneratorSpin(s, SpinComponent.Z, indices);
  return {
    Sp: factory(RAISING, mode),
    Sm: factory(LOWERING, mode),
    Sx: factory(X, mode),
    Sy: factory(Y, mode),
    Sz: factory(Z, mode),
  };
}

const half = spin(0.5);

/**
 * S+ of a spin 1/2.
 *
 * @example
 * Sp(0).mul(Sm(0)).toString(); // '0.5 + Sz(0)'
 */
export const Sp: Factory = half.Sp;

/**
 * S- of a spin 1/2.
 *
 * @example
 * Sm(0).conj().equals(Sp(0)); // true
 */
export const Sm: Factory = half.Sm;

/**
 * Sx = (S+ + S-)/2 of a spin 1/2.
 *
 * @example
 * Sx(0).pow(2).toString(); // '0.25'
 */
export const Sx: Factory = half.Sx;

/**
 * Sy = (S+ - S-)/2i of a spin 1/2.
 *
 * @example
 * Sy(0).mul(Sy(1)).isComplex; // false
 */
export const Sy: Factory = half.Sy;

/**
 * Sz of a spin 1/2, with the eigenvalues ±1/2.
 *
 * @example
 * Sz(0).mul(Sz(1)); // an Ising bond
 */
export const Sz: Factory = half.Sz;

/**
 * x times the identity.
 *
 * @example
 * constant({ re: 0, im: 1 }).pow(2).toString(); // '-1'
 */
export function constant(x: Scalar): Expression {
  return new Expression(requireScalar(x, 'the argument of constant'));
}
