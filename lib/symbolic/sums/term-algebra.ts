import type { Entry, TermMap } from './term-map';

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
  compare(left: Term, right: Term): number;
  view(term: Term): View;
  format(this: void, term: Term): string;
}
