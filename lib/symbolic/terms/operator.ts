// Single operators, and words: their products.
import { compareIndices, compareLists, compareText, type Renaming, type SymbolicIndex } from './indices';

/** In normal order. */
export enum Kind {
  BosonCreate,
  FermionCreate,
  Raise,
  X,
  Y,
  Z,
  Lower,
  Majorana,
  FermionDestroy,
  BosonDestroy,
}

type Family = 'boson' | 'fermion' | 'majorana' | 'twoLevel';

/** All the operators of one name. */
export interface Species {
  readonly name: string;
  readonly family: Family;
  /** Equal for the species that anticommute with each other. */
  readonly group: string;
  /** Those of its group. */
  readonly names: readonly string[];
  /** Its place in the group. */
  readonly rank: number;
  /** γ² of a Majorana operator. */
  readonly square: number;
  readonly key: string;
}

export interface Operator {
  readonly kind: Kind;
  readonly species: Species;
  readonly indices: readonly SymbolicIndex[];
  readonly key: string;
}

export type Word = readonly Operator[];

export function makeGroup(names: readonly string[], family: Family, square = 1): Species[] {
  const group = `${names.join('&')}!${family[0]}${square === 1 ? '' : square}`;
  return names.map((name, rank) => {
    return { name, family, group, names, rank, square, key: `${group}${rank || ''}` };
  });
}

export function makeOperator(kind: Kind, species: Species, indices: readonly SymbolicIndex[]): Operator {
  return { kind, species, indices, key: `${kind}${species.key}(${indices.join()})` };
}

export function withKind({ species, indices }: Operator, kind: Kind): Operator {
  return makeOperator(kind, species, indices);
}

export function renameOperator(operator: Operator, rename: Renaming): Operator {
  const indices = operator.indices.map(rename);
  const isSame = indices.every((index, k) => index === operator.indices[k]);
  return isSame ? operator : makeOperator(operator.kind, operator.species, indices);
}

export const isCreator = ({ kind }: Operator): boolean => kind <= Kind.Raise;
export const isAnnihilator = ({ kind }: Operator): boolean =>
  kind === Kind.Lower || kind >= Kind.FermionDestroy;
export const isPauli = ({ kind }: Operator): boolean => kind >= Kind.X && kind <= Kind.Z;
export const isTwoLevel = ({ kind }: Operator): boolean => kind >= Kind.Raise && kind <= Kind.Lower;
export const isFermionic = ({ species }: Operator): boolean =>
  species.family === 'fermion' || species.family === 'majorana';

export function isOdd(word: Word): boolean {
  return word.filter(isFermionic).length % 2 === 1;
}

export function anticommute(a: Operator, b: Operator): boolean {
  return isFermionic(a) && a.species.group === b.species.group;
}

/** Whether some values of their symbols put the two on one mode. */
export function mayCoincide(a: Operator, b: Operator): boolean {
  if (a.species.key !== b.species.key || a.indices.length !== b.indices.length) return false;
  return a.indices.every(
    (i, k) => i === b.indices[k] || typeof i === 'string' || typeof b.indices[k] === 'string',
  );
}

/** Whether the two are on one mode whatever the values of their symbols. */
export function coincide(a: Operator, b: Operator): boolean {
  return a.species.key === b.species.key && compareIndices(a.indices, b.indices) === 0;
}

const ADJOINT_KINDS = [
  ...[Kind.BosonDestroy, Kind.FermionDestroy, Kind.Lower, Kind.X, Kind.Y, Kind.Z],
  ...[Kind.Raise, Kind.Majorana, Kind.FermionCreate, Kind.BosonCreate],
];

export function adjointWord(word: Word): Word {
  return word.map((operator) => withKind(operator, ADJOINT_KINDS[operator.kind])).reverse();
}

/** The order of operators, indices aside. */
export function compareTypes(a: Operator, b: Operator): number {
  return a.kind - b.kind || compareText(a.species.group, b.species.group) || a.species.rank - b.species.rank;
}

export function compareOperators(a: Operator, b: Operator): number {
  return a === b ? 0 : compareTypes(a, b) || compareIndices(a.indices, b.indices);
}

export function compareWords(a: Word, b: Word): number {
  return a.length - b.length || compareLists(a, b, compareOperators);
}

export function keyOfMode({ species, indices }: Operator): string {
  return `${species.key}(${indices.join()})`;
}

export function keyOfWord(word: Word): string {
  let key = '';
  for (const operator of word) key += operator.key;
  return key;
}
