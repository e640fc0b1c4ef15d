// A sum has no letter and no range of its own. It takes the range of the slots that its index stands in, where
// a slot is one position among the indices of a name.
import { FockspaceError } from '../../runtime/errors';
import { readOptions } from '../../runtime/options';
import { invalidArgument, requireInteger } from '../../runtime/validate';
import { warn } from '../../runtime/warnings';
import type { Budget } from '../limits';
import { sumIndex, sumNumber, type SymbolicIndex } from '../terms/indices';
import type { Operator } from '../terms/operator';
import { operatorsOf, type Parameter, type Sum, type Term } from '../terms/term';
import { type NamedSlot, readSlot } from '../terms/vanished-sums';
import { formatTerm } from '../text/notation';
import { readRecord } from './parameters';

/** n stands for 0, …, n − 1. `from` and `to` are both included. */
export type IndexRange = number | { readonly from: number; readonly to: number };

/** One range for all indices, or ranges by the name of an operator or parameter; an array has one per position. */
export type IndexRanges = IndexRange | Readonly<Record<string, IndexRange | readonly IndexRange[]>>;

export interface Interval {
  readonly from: number;
  readonly to: number;
}

type Factor = Operator | Pick<Parameter, 'name' | 'indices'>;
type Slot = readonly [factor: Factor, position: number];

/** The key in `ranges` for sums whose index does not occur. */
const IDLE_SUMS = '#';

const nameOf = (factor: Factor) => ('species' in factor ? factor.species.name : factor.name);
const keyOf = ([factor, position]: Slot) => `${nameOf(factor)} ${position}`;
const describe = ({ from, to }: Interval) => `${from}…${to}`;
const distinct = (list: readonly Interval[]) => [...new Map(list.map((r) => [describe(r), r])).values()];

function readInterval(range: unknown, name: string): Interval {
  if (typeof range === 'number') return { from: 0, to: requireInteger(range, name, 0) - 1 };
  if (typeof range !== 'object' || range === null || Array.isArray(range)) {
    throw invalidArgument('a count or { from, to }', name, range);
  }
  const { from, to } = readOptions(range as Interval, ['from', 'to'], name);
  const start = requireInteger(from, `${name}.from`);
  return { from: start, to: requireInteger(to, `${name}.to`, start - 1) };
}

function slotOf({ name, position, indexCount }: NamedSlot): Slot {
  return [{ name, indices: new Array<number>(indexCount).fill(0) }, position];
}

function sizeOf({ name, position }: NamedSlot, range: Interval): { subject: string; size: number } {
  return { subject: `index ${position + 1} of ${name}`, size: countAssignments([range]) };
}

/** Two sizes that differ, in words. */
function findMismatch(sizes: readonly { subject: string; size: number }[]): string | undefined {
  const other = sizes.find(({ size }) => size !== sizes[0].size);
  return other && `${sizes[0].subject} has ${sizes[0].size} values, and ${other.subject} has ${other.size}`;
}

/** The slots of a term, by the index in them. */
function slotsOf(term: Term): Map<SymbolicIndex, Slot[]> {
  const slots = new Map<SymbolicIndex, Slot[]>();
  for (const factor of [...term.parameters, ...operatorsOf(term)]) {
    factor.indices.forEach((index, position) => {
      if (!slots.get(index)?.push([factor, position])) slots.set(index, [[factor, position]]);
    });
  }
  return slots;
}

export function countAssignments(ranges: readonly Interval[]): number {
  return ranges.reduce((count, { from, to }) => (to < from ? 0 : count * (to - from + 1)), 1);
}

/** The last value varies fastest. `visit` must not keep the array. */
export function forEachAssignment(
  ranges: readonly Interval[],
  budget: Budget,
  visit: (values: readonly number[]) => void,
): void {
  const count = countAssignments(ranges);
  budget.spend(count);
  const values = ranges.map(({ from }) => from);
  for (let done = 0; done < count; done++) {
    visit(values);
    for (let k = values.length - 1; k >= 0 && ++values[k] > ranges[k].to; k--) values[k] = ranges[k].from;
  }
}

export class Ranges {
  readonly areGiven: boolean;
  private readonly uniform?: Interval;
  private readonly byName = new Map<string, Interval | Interval[]>();
  /** For a slot without a range, those of the slots with which it shares an index somewhere. */
  private readonly inferred = new Map<string, Interval[]>();
  private readonly summedSlots = new Set<string>();
  private hasWarned = false;

  constructor(ranges: IndexRanges | undefined, model: Sum) {
    this.areGiven = ranges !== undefined;
    if (ranges === undefined) return;
    const isObject = typeof ranges === 'object' && ranges !== null && !Array.isArray(ranges);
    if (!isObject || 'from' in ranges || 'to' in ranges) {
      this.uniform = readInterval(ranges, 'ranges');
    } else {
      for (const [name, range] of readRecord(ranges, 'ranges')) {
        const read = (one: unknown) => readInterval(one, `ranges.${name}`);
        this.byName.set(name, Array.isArray(range) ? Array.from(range, read) : read(range));
      }
    }
    for (const { term } of model) {
      for (const [index, slots] of slotsOf(term)) {
        if (typeof index === 'number') continue;
        const known = this.declaredFor(slots);
        for (const key of slots.map(keyOf)) {
          if (sumNumber(index)) this.summedSlots.add(key);
          this.inferred.set(key, distinct([...(this.inferred.get(key) ?? []), ...known]));
        }
      }
    }
  }

  /** The range that the caller gave to a slot. */
  declared(factor: Factor, position: number): Interval | undefined {
    const range = this.uniform ?? this.byName.get(nameOf(factor));
    if (!Array.isArray(range)) return range;
    if (range.length === factor.indices.length) return range[position];
    const expected = `one range for each of its ${factor.indices.length} indices, as a count or { from, to },`;
    throw invalidArgument(expected, `ranges.${nameOf(factor)}`, range.map(describe));
  }

  requireOf(factor: Factor, position: number): Interval {
    return this.choose(
      this.candidatesFor([[factor, position]]),
      () => `index ${position + 1} of ${nameOf(factor)}`,
      nameOf(factor),
    );
  }

  /** Whether each sum of the term has exactly one range. */
  cover(term: Term): boolean {
    return this.slotsOfSums(term).every((slots) => this.candidatesFor(slots).length === 1);
  }

  /** The range of each sum. */
  ofSums(term: Term): Interval[] {
    return this.slotsOfSums(term).map((slots, k) => {
      const name = slots.length > 0 ? nameOf(slots[slots.length - 1][0]) : `'${IDLE_SUMS}'`;
      return this.choose(this.candidatesFor(slots), () => `${sumIndex(k + 1)} in ${formatTerm(term)}`, name);
    });
  }

  /** The normal form takes every index to lie within the sums that it meets. */
  requireInside(operator: Operator): void {
    operator.indices.forEach((index, position) => {
      if (typeof index !== 'number' || !this.summedSlots.has(keyOf([operator, position]))) return;
      const range = this.declared(operator, position);
      if (!range || (index >= range.from && index <= range.to)) return;
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `The index ${index} of ${nameOf(operator)} lies outside its range, ${describe(range)}. ` +
          'A count n stands for 0…n−1; write { from, to } for any other range.',
      );
    });
  }

  /** Sums without an index were merged as if they all had one size, so they must have it. Implied sizes only warn. */
  requireOneSize(vanishedSums: ReadonlySet<string>): void {
    if (!this.areGiven || vanishedSums.size === 0) return;
    const idle = this.byName.has(IDLE_SUMS) ? this.candidatesFor([]).at(0) : undefined;
    const slots = [...vanishedSums].map(readSlot);
    const sizes = slots
      .filter(({ isImplied }) => !isImplied)
      .map((named) => {
        const slot = slotOf(named);
        return sizeOf(
          named,
          idle && this.candidatesFor([slot]).length === 0 ? idle : this.requireOf(...slot),
        );
      });
    if (idle) sizes.push({ subject: `'${IDLE_SUMS}'`, size: countAssignments([idle]) });
    const mismatch = findMismatch(sizes);
    if (mismatch) {
      throw new FockspaceError(
        'INVALID_ARGUMENT',
        `Ordering has left sums without an index, and has taken them all to be of one size. But ${mismatch}. ` +
          'Give these sums a parameter with their index, or substitute the ranges before the expression is ordered.',
      );
    }
    const implied = slots
      .filter(({ isImplied }) => isImplied)
      .flatMap((named) => this.impliedRanges(named).map((range) => sizeOf(named, range)));
    const doubt = findMismatch([...implied, ...sizes]);
    if (!doubt || this.hasWarned) return;
    this.hasWarned = true;
    warn(
      'INCONSISTENT_INPUT',
      'Terms of a sum that lack its index, as the 1 in ∑_i (n_i + 1), were added or cancelled as if all such sums ' +
        `had one size. But ${doubt}. Give these terms a parameter with the index, and give it its value together ` +
        'with the ranges.',
    );
  }

  /** The name may be a mere letter, which need not have a range. */
  private impliedRanges(named: NamedSlot): Interval[] {
    const range = this.byName.get(named.name);
    return Array.isArray(range) && range.length !== named.indexCount
      ? []
      : this.candidatesFor([slotOf(named)]);
  }

  private slotsOfSums(term: Term): Slot[][] {
    const slots = term.sums > 0 ? slotsOf(term) : undefined;
    return Array.from({ length: term.sums }, (_, k) => slots?.get(sumIndex(k + 1)) ?? []);
  }

  private declaredFor(slots: readonly Slot[]): Interval[] {
    return distinct(slots.flatMap((slot) => this.declared(...slot) ?? []));
  }

  private candidatesFor(slots: readonly Slot[]): Interval[] {
    if (this.uniform) return [this.uniform];
    if (slots.length === 0)
      return distinct([this.byName.get(IDLE_SUMS) ?? [...this.byName.values()]].flat(2));
    const declared = this.declaredFor(slots);
    return declared.length > 0
      ? declared
      : distinct(slots.flatMap((slot) => this.inferred.get(keyOf(slot)) ?? []));
  }

  private choose(candidates: readonly Interval[], subject: () => string, name: string): Interval {
    if (candidates.length === 1) return candidates[0];
    const problem =
      candidates.length === 0 ? 'is not given' : `could be ${candidates.map(describe).join(' or ')}`;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      `The range of ${subject()} ${problem}. Give it one in the option ranges, as in { ${name}: 4 }.`,
    );
  }
}
