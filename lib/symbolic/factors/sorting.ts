// Sorts products with the core's rewriter, the one that orders the user-defined generators of an Expression.
// The core keeps integers; every other number stays exact in a table here.
import type { SortCallbacks } from '../../runtime/addon';
import { native } from '../../runtime/native';
import { HeapWatch } from '../heap';
import { limitExceeded, MAX_FACTORS } from '../limits';
import { Coefficient, I, ONE } from '../sums/coefficient';
import { Collector, requireTermCount, TermMap } from '../sums/term-map';
import { lettersOf, type Spelling, spellingOf } from './alphabet';

export interface Product {
  readonly term: Spelling;
  readonly coefficient: Coefficient;
}

export interface PairRules {
  /** Undefined if the two stay as they are. */
  replacementOf(left: number, right: number): readonly Product[] | undefined;
  exhausted(left: number, right: number): never;
  readonly maxSteps: number;
}

/** A sum as the core takes it, with the numbers that its units stand for. */
interface Packed {
  readonly records: Float64Array;
  readonly units: Units;
}

// A result stays packed until its terms are read, so a chain of products makes no object for each term.
const packedForms = new WeakMap<TermMap<Spelling>, Packed>();

class Units {
  private readonly units = [ONE, I];
  private readonly heap = new HeapWatch();

  encode(z: Coefficient): [count: number, unit: number] {
    if (z.imaginary === 0 && Number.isInteger(z.real)) return [z.re, 0];
    if (z.real === 0 && Number.isInteger(z.imaginary)) return [z.im, 1];
    this.heap.grow(500);
    return [1, this.units.push(z) - 1];
  }

  decode(count: number, unit: number): Coefficient {
    return count === 1 ? this.units[unit] : this.units[unit].mul(Coefficient.of(count));
  }

  /** A copy of the records, with their units entered in this table. */
  adopt({ records, units }: Packed): Float64Array {
    const copy = records.slice();
    for (let at = 0; at < copy.length; at += 3 + copy[at + 2]) {
      if (copy[at + 1] > 1) copy.set(this.encode(units.decode(copy[at], copy[at + 1])), at);
    }
    return copy;
  }

  pack(products: readonly Product[]): Float64Array {
    const records = new Float64Array(products.reduce((total, { term }) => total + 3 + term.length / 2, 0));
    let at = 0;
    for (const { term, coefficient } of products) {
      records.set([...this.encode(coefficient), term.length / 2], at);
      records.set(lettersOf(term), at + 3);
      at += 3 + term.length / 2;
    }
    return records;
  }
}

function callbacksFor(rules: PairRules, units: Units): SortCallbacks {
  // The core reads an answer before it asks again.
  const answer = new Float64Array(2);
  const arithmetic =
    (operation: 'add' | 'mul'): SortCallbacks['add'] =>
    (count, unit, otherCount, otherUnit) => {
      answer.set(units.encode(units.decode(count, unit)[operation](units.decode(otherCount, otherUnit))));
      return answer;
    };
  return {
    pair(left, right) {
      const replacement = rules.replacementOf(left, right);
      return replacement && units.pack(replacement);
    },
    add: arithmetic('add'),
    multiply: arithmetic('mul'),
    exhausted: (left, right) => rules.exhausted(left, right),
  };
}

export function newCollector(): Collector<Spelling> {
  return new Collector((spelling) => spelling);
}

export function requireLength(factors: number): void {
  if (factors > MAX_FACTORS) throw limitExceeded(`A product would have more than ${MAX_FACTORS} factors.`);
}

function unpack({ records, units }: Packed): TermMap<Spelling> {
  const spellings = spellingOf(new Uint32Array(records));
  const sum = newCollector();
  for (let at = 0; at < records.length; at += 3 + records[at + 2]) {
    sum.add(
      spellings.slice(2 * (at + 3), 2 * (at + 3 + records[at + 2])),
      units.decode(records[at], records[at + 1]),
    );
  }
  return sum.finish();
}

/** left · right, sorted. Without `right`, left sorted. */
export function sortedProduct(
  rules: PairRules,
  left: TermMap<Spelling>,
  right?: TermMap<Spelling>,
): TermMap<Spelling> {
  const units = new Units();
  const recordsOf = (sum: TermMap<Spelling>) => {
    const packed = packedForms.get(sum);
    return packed ? units.adopt(packed) : units.pack(sum.entries());
  };
  const records = native.multiplyFactorSums(
    recordsOf(left),
    right ? recordsOf(right) : Float64Array.of(1, 0, 0),
    callbacksFor(rules, units),
    rules.maxSteps,
  );
  let size = 0;
  for (let at = 0; at < records.length; at += 3 + records[at + 2], size++) requireLength(records[at + 2]);
  requireTermCount(size);
  // A table of its own lets go of the intermediate numbers.
  const kept = new Units();
  const packed = { records: kept.adopt({ records, units }), units: kept };
  const product = TermMap.deferred(size, unpack.bind(undefined, packed));
  packedForms.set(product, packed);
  return product;
}
