import type { Entry, TermMap } from './term-map';

/** One factor of a term, as far as the size of products depends on it. */
export interface Mark {
  readonly key: string;
  /** Factors on different modes never turn into anything else. */
  readonly mode: string;
  readonly square: 'longer' | 'number' | 'zero';
}

/** What one kind of sum knows about its terms. */
export interface TermAlgebra<Term, View> {
  readonly identity: Term;
  keyOf(this: void, term: Term): string;
  multiply(this: void, left: Term, right: Term): Term;
  adjoint(entries: Entry<Term>[]): TermMap<Term>;
  /** Of left, or of left · right. */
  normalForm(left: TermMap<Term>, right?: TermMap<Term>): TermMap<Term>;
  /** Whether automatic ordering is off for now. */
  isSuspended(): boolean;
  /** Tells apart products that begin with different non-commuting factors. */
  firstFactor(term: Term): string | undefined;
  /** Undefined if there is no telling what ordering does. */
  marksOf(term: Term, isOrdered: boolean): Mark[] | undefined;
  compare(left: Term, right: Term): number;
  view(term: Term): View;
  format(this: void, term: Term): string;
}
