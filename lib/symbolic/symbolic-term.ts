// A term as callers see it: plain data of their own.
import type { SymbolicIndex } from './terms/indices';
import { Kind, type Word } from './terms/operator';
import type { Term } from './terms/term';

/** One operator of a term. */
export interface SymbolicOperator {
  readonly kind:
    | 'bosonCreate'
    | 'bosonDestroy'
    | 'fermionCreate'
    | 'fermionDestroy'
    | 'majorana'
    | 'tlsCreate'
    | 'tlsDestroy'
    | 'tlsX'
    | 'tlsY'
    | 'tlsZ';
  readonly name: string;
  readonly indices: SymbolicIndex[];
}

/** ∑ δ… parameters… ⟨…⟩… ⟨…⟩c… operators. The indices `'#1'` up to `'#sums'` are summed over. */
export interface SymbolicTerm {
  readonly sums: number;
  readonly deltas: [SymbolicIndex, SymbolicIndex][];
  readonly parameters: { name: string; state: 'real' | 'complex' | 'conjugate'; indices: SymbolicIndex[] }[];
  readonly averages: SymbolicOperator[][];
  readonly cumulants: SymbolicOperator[][];
  readonly operators: SymbolicOperator[];
}

const KIND_NAMES: Record<Kind, SymbolicOperator['kind']> = {
  [Kind.BosonCreate]: 'bosonCreate',
  [Kind.FermionCreate]: 'fermionCreate',
  [Kind.Raise]: 'tlsCreate',
  [Kind.X]: 'tlsX',
  [Kind.Y]: 'tlsY',
  [Kind.Z]: 'tlsZ',
  [Kind.Lower]: 'tlsDestroy',
  [Kind.Majorana]: 'majorana',
  [Kind.FermionDestroy]: 'fermionDestroy',
  [Kind.BosonDestroy]: 'bosonDestroy',
};

function viewWord(word: Word): SymbolicOperator[] {
  return word.map(({ kind, species, indices }) => ({
    kind: KIND_NAMES[kind],
    name: species.name,
    indices: [...indices],
  }));
}

export function viewTerm(term: Term): SymbolicTerm {
  return {
    sums: term.sums,
    deltas: term.deltas.map(([i, j]) => [i, j]),
    parameters: term.parameters.map(({ name, state, indices }) => ({ name, state, indices: [...indices] })),
    averages: term.averages.map(viewWord),
    cumulants: term.cumulants.map(viewWord),
    operators: viewWord(term.operators),
  };
}
