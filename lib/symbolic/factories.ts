import { readOptions } from '../runtime/options';
import { invalidArgument, requireArray, requireBoolean } from '../runtime/validate';
import type { Numeric } from './sums/coefficient';
import { fromTerms, type SymbolicExpression, toSymbolic } from './symbolic-expression';
import {
  requireName,
  requireSymbolicIndex,
  requireSymbolicIndices,
  type SymbolicIndex,
} from './terms/indices';
import { Kind, makeGroup, makeOperator, type Species } from './terms/operator';
import { makeDelta, type Parameter, sumOf } from './terms/term';
import { operatorInBasis, requireBasis, type TwoLevelBasis } from './terms/two-level';

/** Gives the operator with these indices: `a()`, `a(1)`, `a('i', 2)`. */
export type OperatorFactory = (...indices: SymbolicIndex[]) => SymbolicExpression;

/** The annihilator and the creator. */
export type LadderFactories = [OperatorFactory, OperatorFactory];

export interface OperatorOptions {
  /** Brings whatever is made from these operators to normal form at once. Default: false. */
  readonly autoNormalForm?: boolean;
}

export interface TwoLevelOptions extends OperatorOptions {
  /** The operators in which the results are written. Default: `'xyz'`. */
  readonly basis?: TwoLevelBasis;
}

export interface MajoranaOptions extends OperatorOptions {
  /** γ²: 1, the default, or 0.5. */
  readonly square?: 1 | 0.5;
}

const MAX_GROUP_SIZE = 100;

function factory(kind: Kind, species: Species, options: TwoLevelOptions): OperatorFactory {
  const { autoNormalForm = false, basis = 'xyz' } = options;
  requireBoolean(autoNormalForm, 'autoNormalForm');
  requireBasis(basis);
  return (...indices) =>
    fromTerms(operatorInBasis(makeOperator(kind, species, requireSymbolicIndices(indices)), basis), {
      autoNormalForm,
    });
}

function requireNames(names: readonly string[]): string[] {
  if (Array.isArray(names) && (names.length === 0 || names.length > MAX_GROUP_SIZE)) {
    throw invalidArgument(`1 to ${MAX_GROUP_SIZE} names`, 'the group', names);
  }
  const list = requireArray(names, 'the names').map((name) => requireName(name, 'the name'));
  if (new Set(list).size < list.length) throw invalidArgument('different names', 'the group', names);
  return list;
}

/**
 * The bosons [a, a†] of this name, with [a_i, a†_j] = δ_ij. Different names commute.
 *
 * @example
 * const [a, aDag] = bosonOps('a');
 * normalForm(a().mul(aDag())).toString(); // '1 + a†() a()'
 */
export function bosonOps(name: string, options?: OperatorOptions): LadderFactories {
  const [species] = makeGroup(requireNames([name]), 'boson');
  const read = readOptions(options, ['autoNormalForm'], 'bosonOps');
  return [factory(Kind.BosonDestroy, species, read), factory(Kind.BosonCreate, species, read)];
}

function fermions(
  names: readonly string[],
  options: OperatorOptions | undefined,
  owner: string,
): LadderFactories[] {
  const read = readOptions(options, ['autoNormalForm'], owner);
  return makeGroup(requireNames(names), 'fermion').map((species) => [
    factory(Kind.FermionDestroy, species, read),
    factory(Kind.FermionCreate, species, read),
  ]);
}

/**
 * The fermions [f, f†] of this name, with {f_i, f†_j} = δ_ij. They commute with fermions of other names; use
 * `fermionGroup` for names that anticommute.
 *
 * @example
 * const [f, fDag] = fermionOps('f');
 * normalForm(anticommutator(f('i'), fDag('j'))).toString(); // 'δ[i,j]'
 */
export function fermionOps(name: string, options?: OperatorOptions): LadderFactories {
  return fermions([name], options, 'fermionOps')[0];
}

/**
 * A pair [f, f†] for each name. All anticommute with each other, and sort in the order of `names`.
 *
 * @example
 * const [[c, cDag], [d]] = fermionGroup(['c', 'd']);
 * normalForm(commutator(cDag(), d())).toString(); // '2 c†() d()'
 */
export function fermionGroup(names: readonly string[], options?: OperatorOptions): LadderFactories[] {
  return fermions(names, options, 'fermionGroup');
}

function majoranas(
  names: readonly string[],
  options: MajoranaOptions | undefined,
  owner: string,
): OperatorFactory[] {
  const { square = 1, autoNormalForm } = readOptions(options, ['square', 'autoNormalForm'], owner);
  if (square !== 1 && square !== 0.5) throw invalidArgument('1 or 0.5', 'square', square);
  const group = makeGroup(requireNames(names), 'majorana', square);
  return group.map((species) => factory(Kind.Majorana, species, { autoNormalForm }));
}

/**
 * The Majorana operators of this name, with γ† = γ and {γ_i, γ_j} = 2γ² δ_ij. They commute with other names.
 *
 * @example
 * const γ = majoranaOps('γ');
 * normalForm(γ(1).mul(γ(2)).mul(γ(1))).toString(); // '-γ(2)'
 */
export function majoranaOps(name: string, options?: MajoranaOptions): OperatorFactory {
  return majoranas([name], options, 'majoranaOps')[0];
}

/**
 * Majorana operators for each name, all of which anticommute with each other.
 *
 * @example
 * const [a, b] = majoranaGroup(['a', 'b'], { square: 0.5 });
 * normalForm(a(1).add(b(1)).pow(2)).toString(); // '1'
 */
export function majoranaGroup(names: readonly string[], options?: MajoranaOptions): OperatorFactory[] {
  return majoranas(names, options, 'majoranaGroup');
}

function twoLevel(name: string, options: TwoLevelOptions | undefined, owner: string) {
  const [species] = makeGroup(requireNames([name]), 'twoLevel');
  const read = readOptions(options, ['basis', 'autoNormalForm'], owner);
  return (kind: Kind) => factory(kind, species, read);
}

/**
 * The Pauli operators [σˣ, σʸ, σᶻ] of a two-level system, with σᵃσᵇ = δ_ab + i ε_abc σᶜ on one site.
 *
 * @example
 * const [x, y, z] = tlsxyzOps('σ');
 * normalForm(x().mul(y()).mul(z())).toString(); // '1i'
 */
export function tlsxyzOps(
  name: string,
  options?: TwoLevelOptions,
): [OperatorFactory, OperatorFactory, OperatorFactory] {
  const of = twoLevel(name, options, 'tlsxyzOps');
  return [of(Kind.X), of(Kind.Y), of(Kind.Z)];
}

/**
 * The ladder operators [σ⁻, σ⁺] of a two-level system, σ± = (σˣ ± iσʸ)/2.
 *
 * @example
 * const [minus, plus] = tlspmOps('σ', { basis: 'pm' });
 * normalForm(minus().mul(plus())).toString(); // '1 - σ⁺() σ⁻()'
 */
export function tlspmOps(name: string, options?: TwoLevelOptions): LadderFactories {
  const of = twoLevel(name, options, 'tlspmOps');
  return [of(Kind.Lower), of(Kind.Raise)];
}

function parameter(name: string, state: Parameter['state'], indices: SymbolicIndex[]): SymbolicExpression {
  const factor = { name: requireName(name, 'the name'), state, indices: requireSymbolicIndices(indices) };
  return fromTerms(sumOf({ parameters: [factor] }));
}

/**
 * A complex parameter. Its conjugate keeps the order of the indices.
 *
 * @example
 * param('g', 'i', 'j').conj().toString(); // 'g*(i,j)'
 */
export function param(name: string, ...indices: SymbolicIndex[]): SymbolicExpression {
  return parameter(name, 'complex', indices);
}

/**
 * A real parameter.
 *
 * @example
 * realParam('ω', 'i').conj().toString(); // 'ω(i)'
 */
export function realParam(name: string, ...indices: SymbolicIndex[]): SymbolicExpression {
  return parameter(name, 'real', indices);
}

/**
 * The Kronecker delta δ_ij.
 *
 * @example
 * normalForm(sumOver('j', delta('i', 'j').mul(param('g', 'j')))).toString(); // 'g(i)'
 */
export function delta(i: SymbolicIndex, j: SymbolicIndex): SymbolicExpression {
  const [first, second] = [requireSymbolicIndex(i), requireSymbolicIndex(j)];
  if (first === second) return scalar(1);
  if (typeof first === 'number' && typeof second === 'number') return scalar(0);
  return fromTerms(sumOf({ deltas: [makeDelta(first, second)] }));
}

/**
 * A number as a symbolic expression.
 *
 * @example
 * scalar(1).div(3).toString(); // '1/3'
 */
export function scalar(x: Numeric): SymbolicExpression {
  return toSymbolic(x, 'scalar');
}
