// The normal form of a sum. Terms are sorted in rounds: the corrections of one round are gathered, so that
// like ones merge, and are the work of the next.
import { FockspaceError } from '../../runtime/errors';
import type { Budget } from '../limits';
import { HALF, ONE } from '../sums/coefficient';
import type { Collector } from '../sums/term-map';
import { costOfCorrection, leastCorrections } from './contraction-count';
import { resolveDeltas } from './deltas';
import { sortWord } from './exchange';
import { labelSums } from './labelling';
import { isFermionic, isPauli, isTwoLevel, type Operator, type Word } from './operator';
import {
  countOperators,
  makeTerm,
  newCollector,
  operatorsOf,
  renameTerm,
  type Sum,
  type Summand,
  type Term,
} from './term';
import { hasNotes, noteVanishedSums, takeNotes } from './vanished-sums';

/** After this many corrections, it is worth counting how many more will come. */
const UNFORESEEN = 200;

type Defer = (correction: Summand) => void;

/** Sorts every word of a term. A coefficient of 0 means that only corrections remain. */
function sortTerm({ term, coefficient }: Summand, defer?: Defer): Summand {
  const words = [term.operators, ...term.averages, ...term.cumulants];
  const firstCumulant = 1 + term.averages.length;
  const termOf = (all: Word[], deltas?: Term['deltas']) =>
    makeTerm(
      {
        deltas,
        operators: all[0],
        averages: all.slice(1, firstCumulant),
        cumulants: all.slice(firstCumulant),
      },
      term,
    );
  for (let k = 0; k < words.length && !coefficient.isZero; k++) {
    const { word, weight } = sortWord(words[k], k >= firstCumulant, (correction, factor, deltas) =>
      defer?.({
        term: noteVanishedSums(term, termOf(words.with(k, correction), term.deltas.concat(deltas))),
        coefficient: coefficient.mul(factor),
      }),
    );
    words[k] = word;
    coefficient = coefficient.mul(weight);
  }
  const sorted = termOf(words);
  const isShorter = term.sums > 0 && countOperators(sorted) < countOperators(term);
  return { term: isShorter ? noteVanishedSums(term, sorted) : sorted, coefficient };
}

const leadingTerm = (term: Term) => sortTerm({ term, coefficient: ONE });

/** The canonical part of a term whose deltas are resolved. The rest is deferred. */
function settle(summand: Summand, defer: Defer): Summand | undefined {
  const sorted = sortTerm(summand, defer);
  if (sorted.coefficient.isZero) return undefined;
  const labelling = labelSums(sorted.term, leadingTerm);
  if (!labelling) return sorted;
  const term = renameTerm(sorted.term, labelling.rename);
  if (!labelling.isOdd) return sortTerm({ term, coefficient: sorted.coefficient }, defer);
  // T = −T + corrections, as in ∑ γ_i γ_j = −∑ γ_i γ_j + 2 ∑ 1.
  sortTerm({ term, coefficient: sorted.coefficient.mul(HALF) }, defer);
  return undefined;
}

/** Refuses a name that is used in two ways between which no exchange rule holds. */
class NameCheck {
  private readonly uses = new Map<string, Operator>();

  check(operator: Operator): void {
    if (!isTwoLevel(operator) && !isFermionic(operator)) return;
    const { name, family, key } = operator.species;
    const first = this.uses.get(family + name);
    if (!first) this.uses.set(family + name, operator);
    if (!first || (first.species.key === key && isPauli(first) === isPauli(operator))) return;
    throw new FockspaceError(
      'INVALID_ARGUMENT',
      isTwoLevel(operator)
        ? `The two-level system ${name} appears in both bases, 'xyz' and 'pm'. Declare it with one basis, ` +
            "or convert it with normalForm(expression, { basis: 'pm' })."
        : `The name ${name} is declared in two different ways. Give each species one group and one name.`,
    );
  }
}

/**
 * `summands` may be gone through twice. `isDropped` removes the terms that destroy the vacuum before they are
 * sorted, and is not asked about the sorted ones.
 */
export function collectNormalOrder(
  summands: Iterable<Summand>,
  budget: Budget,
  isDropped?: (term: Term) => boolean,
): Collector<Term> {
  const result = newCollector();
  const names = new NameCheck();
  const allowance = budget.remaining;
  let formed = 0;
  let isNoted = false;
  let pending = newCollector();
  const defer: Defer = ({ term, coefficient }) => {
    const cost = costOfCorrection(countOperators(term), term.sums);
    if (formed < UNFORESEEN && formed + cost >= UNFORESEEN && allowance < Infinity)
      budget.require(leastCorrections(summands, isDropped !== undefined, allowance) - formed);
    budget.spend(cost);
    formed += cost;
    const resolved = resolveDeltas(term);
    if (resolved && !isDropped?.(resolved)) pending.add(resolved, coefficient);
  };
  const place = (summand: Summand) => {
    const settled = settle(summand, defer);
    if (!settled) return;
    result.add(settled.term, settled.coefficient);
    isNoted ||= hasNotes(settled.term);
  };

  for (const { term, coefficient } of summands) {
    for (const operator of operatorsOf(term)) names.check(operator);
    const resolved = resolveDeltas(term);
    if (resolved && !isDropped?.(resolved)) place({ term: resolved, coefficient });
  }
  for (let round = pending.entries(); round.length > 0; round = pending.entries()) {
    pending = newCollector();
    round.forEach(place);
  }
  return isNoted ? takeNotes(result, budget.vanishedSums) : result;
}

export function normalOrder(summands: Iterable<Summand>, budget: Budget): Sum {
  return collectNormalOrder(summands, budget).entries();
}
