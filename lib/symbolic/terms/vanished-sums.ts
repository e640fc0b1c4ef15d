// A contraction can leave a sum without its index: ∑_i [a_i, a†_i] = ∑ 1. Such sums are all written alike, so like
// terms merge whatever they ran over. The slots in which their indices stood are therefore kept beside the
// expression, and checked when the ranges become known. On the way they ride in the term as parameters, so that
// those of terms which cancel are forgotten.
//
// A sum can also be without its index from the start, as the second term of ∑_i (n_i + ½), or lose it with a parameter
// that gets a value. Its size is then only implied, by the slots in which the index stands elsewhere.
import type { Collector } from '../sums/term-map';
import { sumNumber, type SymbolicIndex } from './indices';
import { makeTerm, newCollector, operatorsOf, type Parameter, type Sum, type Term } from './term';

/** No caller's name begins with it, and it sorts before them all. */
const PREFIX = '#';

const isNote = ({ name }: Parameter) => name[0] === PREFIX;

const IMPLIED = 'implied';

export interface NamedSlot {
  readonly name: string;
  readonly position: number;
  readonly indexCount: number;
}

/** A slot, from its text in `vanishedSums`. */
export function readSlot(text: string): NamedSlot & { isImplied: boolean } {
  const [name, position, indexCount, kind] = text.split(' ');
  return { name, position: Number(position), indexCount: Number(indexCount), isImplied: kind === IMPLIED };
}

/** The text of a slot that implies the size of a sum. */
export function impliedBy({ name, position, indexCount }: NamedSlot): string {
  return `${name} ${position} ${indexCount} ${IMPLIED}`;
}

/** Where an index stands among the parameters and the operators of a term. */
export function slotsHolding(term: Term, index: SymbolicIndex): NamedSlot[] {
  const operators = operatorsOf(term).map(({ species, indices }) => ({ name: species.name, indices }));
  return [...term.parameters, ...operators].flatMap(({ name, indices }) =>
    indices.flatMap((other, position) =>
      other === index ? { name, position, indexCount: indices.length } : [],
    ),
  );
}

/** What a sum over `symbol` adds to `vanishedSums`. Where no term has the symbol, its own letter stands in. */
export function impliedSlots(symbol: string, sum: Sum): string[] {
  const byTerm = sum.map(({ term }) => slotsHolding(term, symbol));
  const isIdle = ({ term }: Sum[number], k: number) =>
    byTerm[k].length === 0 && !term.deltas.flat().includes(symbol);
  if (!sum.some(isIdle)) return [];
  const slots = byTerm.flat();
  return (slots.length > 0 ? slots : [{ name: symbol, position: 0, indexCount: 1 }]).map(impliedBy);
}

export function hasNotes({ parameters }: Term): boolean {
  return parameters.length > 0 && isNote(parameters[0]);
}

/** `after`, with a note of each slot of `before` whose sum no longer has an index, also once deltas are resolved. */
export function noteVanishedSums(before: Term, after: Term): Term {
  if (before.sums === 0) return after;
  // MAX_SUMS bits suffice. Bit 0 stands for the integers and the symbols.
  const bit = (index: SymbolicIndex) => 1 << sumNumber(index);
  const all = (2 << after.sums) - 1;
  let occurring = 1;
  for (const { indices } of after.parameters) for (const index of indices) occurring |= bit(index);
  if (occurring === all) return after;
  for (const { indices } of operatorsOf(after)) for (const index of indices) occurring |= bit(index);
  for (let known = 0; known !== occurring;) {
    known = occurring;
    for (const [i, j] of after.deltas) if (occurring & (bit(i) | bit(j))) occurring |= bit(i) | bit(j);
  }
  if (occurring === all) return after;
  const names = new Set(
    operatorsOf(before).flatMap(({ species, indices }) =>
      indices.flatMap((index, position) =>
        occurring & bit(index) ? [] : [`${PREFIX}${species.name} ${position} ${indices.length}`],
      ),
    ),
  );
  for (const { name } of after.parameters) names.delete(name);
  const notes = [...names].map((name): Parameter => ({ name, state: 'real', indices: [] }));
  return makeTerm({ parameters: [...notes, ...after.parameters] }, after);
}

/** The same for all the terms that replace one. */
export function replacementsOf(before: Term, sum: Sum): Sum {
  return before.sums === 0
    ? sum
    : sum.map(({ term, coefficient }) => ({ term: noteVanishedSums(before, term), coefficient }));
}

/** Moves the notes out of the terms, into `vanishedSums`. */
export function takeNotes(sum: Collector<Term>, vanishedSums: Set<string>): Collector<Term> {
  const result = newCollector();
  for (const { term, coefficient } of sum.entries()) {
    for (const { name } of term.parameters.filter(isNote)) vanishedSums.add(name.slice(PREFIX.length));
    result.add(makeTerm({ parameters: term.parameters.filter((p) => !isNote(p)) }, term), coefficient);
  }
  return result;
}
