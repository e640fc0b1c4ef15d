// Sums of terms, in which like terms are gathered by a key.
import { requireHeap } from '../../runtime/heap';
import { HeapWatch } from '../heap';
import { formatCount, limitExceeded, MAX_TERMS } from '../limits';
import type { Coefficient } from './coefficient';

export interface Entry<Term> {
  readonly key: string;
  readonly term: Term;
  readonly coefficient: Coefficient;
}

/** A rough size of an entry, by the length of its key. */
export function bytesOfEntry(keyLength: number): number {
  return 300 + 6 * keyLength;
}

export function requireTermCount(count: number, remedy = 'Work on smaller parts.'): void {
  if (count <= MAX_TERMS) return;
  throw limitExceeded(
    `The result would have ${formatCount(count)} terms or more, but the limit is ${MAX_TERMS}. ${remedy}`,
  );
}

/** A sum under construction. */
export class Collector<Term> {
  private readonly map = new Map<string, Entry<Term>>();
  private readonly heap = new HeapWatch();

  constructor(private readonly keyOf: (term: Term) => string) {}

  add(term: Term, coefficient: Coefficient): this {
    if (coefficient.isZero) return this;
    const key = this.keyOf(term);
    const known = this.map.get(key);
    const total = known ? known.coefficient.add(coefficient) : coefficient;
    if (total.isZero) this.map.delete(key);
    else this.map.set(key, { key, term, coefficient: total });
    if (!known) {
      requireTermCount(this.map.size);
      this.heap.grow(bytesOfEntry(key.length));
    }
    return this;
  }

  entries(): Entry<Term>[] {
    return [...this.map.values()];
  }

  /** Ends the collecting. */
  finish(): TermMap<Term> {
    return new TermMap(this.map);
  }
}

const NO_SLOTS: ReadonlySet<string> = new Set();

interface Difference<Term> {
  readonly later: TermMap<Term>;
  /** What `later` has changed, as it was before. */
  readonly earlier: [string, Entry<Term> | undefined][];
}

/**
 * A finished sum. To keep `H = H.add(term)` linear, an addition takes over the Map and leaves behind what it
 * changed, from which the earlier sum is rebuilt if it is used again.
 */
export class TermMap<Term> {
  /** The slots of the sums that have lost their index on the way to these terms. */
  vanishedSums = NO_SLOTS;
  private state: Map<string, Entry<Term>> | Difference<Term>;
  private count: number;
  private unpack?: () => TermMap<Term>;

  constructor(
    map: Map<string, Entry<Term>>,
    private readonly heap = new HeapWatch(),
  ) {
    this.state = map;
    this.count = map.size;
  }

  /** A sum that is kept in another form until its terms are read. */
  static deferred<Term>(size: number, unpack: () => TermMap<Term>): TermMap<Term> {
    const sum = new TermMap<Term>(new Map());
    sum.count = size;
    sum.unpack = unpack;
    return sum;
  }

  get size(): number {
    return this.count;
  }

  /** For a sum that has just been made. */
  inherit(slots: ReadonlySet<string>): this {
    if (slots.size > 0 && slots !== this.vanishedSums)
      this.vanishedSums = new Set([...this.vanishedSums, ...slots]);
    return this;
  }

  /** In no particular order. */
  entries(): Entry<Term>[] {
    return [...this.map().values()];
  }

  get(key: string): Coefficient | undefined {
    return this.map().get(key)?.coefficient;
  }

  plus(added: readonly Entry<Term>[]): TermMap<Term> {
    const isTakenOver = this.size > 16 + 2 * added.length;
    const map = isTakenOver ? this.map() : new Map(this.map());
    const heap = isTakenOver ? this.heap : new HeapWatch();
    // Whatever can throw comes before the first change.
    const earlier = added.map(({ key }): [string, Entry<Term> | undefined] => [key, map.get(key)]);
    const totals = added.map((entry, k) => {
      const known = earlier[k][1];
      heap.grow(bytesOfEntry(entry.key.length));
      return known ? { ...known, coefficient: known.coefficient.add(entry.coefficient) } : entry;
    });
    requireTermCount(this.size + earlier.filter(([, known]) => !known).length);
    for (const total of totals) {
      if (total.coefficient.isZero) map.delete(total.key);
      else map.set(total.key, total);
    }
    const later = new TermMap(map, heap);
    if (isTakenOver) this.state = { later, earlier };
    return later;
  }

  private map(): Map<string, Entry<Term>> {
    if (this.unpack) [this.state, this.unpack] = [this.unpack().map(), undefined];
    if (this.state instanceof Map) return this.state;
    const path: Difference<Term>[] = [];
    let state: TermMap<Term>['state'] = this.state;
    for (; !(state instanceof Map); state = state.later.state) path.push(state);
    requireHeap(64 * state.size);
    const map = new Map(state);
    for (const { earlier } of path.reverse()) {
      for (const [key, entry] of earlier) {
        if (entry) map.set(key, entry);
        else map.delete(key);
      }
    }
    return (this.state = map);
  }
}
