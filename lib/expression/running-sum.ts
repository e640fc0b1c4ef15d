// Makes `H = H.add(term)` linear. An addition only links the new part to the sum before it. The chain is
// summed when its terms are needed, or once it is as large as the polynomial that it started from. Every
// route adds the same numbers in the same order, so when that happens does not change the result.
import { addAll } from './arithmetic';
import { Polynomial } from './polynomial';
import { Tally } from './tally';

const SHORTEST_FULL_CHAIN = 2048;
// A loop that asks for the size at every step would sum the whole chain each time. It gets a Tally instead.
const COUNTS_BEFORE_TALLY = 8;
const LARGEST_TALLY = 2e6; // it lives on the JavaScript heap

interface Link {
  before: RunningSum;
  part: Polynomial;
  sign: number;
}

interface Counts {
  size: number;
  isComplex: boolean;
}

export class RunningSum {
  private counts?: Counts;
  private tally?: Tally;
  /** How many sums in a row, up to this one, were worked out only to be counted. */
  private countedInARow = 0;

  private constructor(
    private state: Polynomial | Link,
    /** The terms summed already, and those waiting in the chain. */
    private settled: number,
    private waiting: number,
    /** No part of a coefficient is larger. */
    private bound: number,
  ) {}

  static of(polynomial: Polynomial): RunningSum {
    return new RunningSum(polynomial, polynomial.size, 0, polynomial.largestPart);
  }

  /** this + sign · other */
  plus(other: RunningSum, sign: number): RunningSum {
    if (sign > 0 && other.settled + other.waiting > this.settled + this.waiting) return other.plus(this, 1);
    const part = other.polynomial();
    if (part.size === 0) return this;
    const link = { before: this, part, sign };
    const sum = new RunningSum(link, this.settled, this.waiting + part.size, this.bound + part.largestPart);
    // An overflow is reported by the call that causes it.
    if (sum.bound > 1e308 || sum.waiting > Math.max(SHORTEST_FULL_CHAIN, sum.settled)) sum.polynomial();
    return sum;
  }

  polynomial(): Polynomial {
    if (this.state instanceof Polynomial) return this.state;
    const { start, links } = RunningSum.chainBack(this, () => false);
    const polynomial = addAll(
      [start.polynomial(), ...links.map((link) => link.part)],
      [1, ...links.map((link) => link.sign)],
    );
    this.state = polynomial;
    this.settled = polynomial.size;
    this.waiting = 0;
    this.bound = polynomial.largestPart;
    this.tally = undefined;
    return polynomial;
  }

  count(): Counts {
    if (this.state instanceof Polynomial) return this.state;
    if (this.counts) return this.counts;
    const { start, links } = RunningSum.chainBack(this, (sum) => sum.tally !== undefined);
    // Both pass to the newest sum, so that many sums that branch off one do not each build a tally.
    let { tally } = start;
    const { countedInARow } = start;
    start.tally = undefined;
    start.countedInARow = 0;

    const isWorthATally = countedInARow >= COUNTS_BEFORE_TALLY && start.settled > 64;
    if (!tally && !(isWorthATally && start.settled < LARGEST_TALLY)) {
      this.countedInARow = countedInARow + 1;
      return this.polynomial();
    }
    if (!tally) {
      tally = new Tally();
      tally.add(start.polynomial(), 1);
    }
    for (const { part, sign } of links) tally.add(part, sign);
    this.tally = tally;
    this.counts = { size: tally.size, isComplex: tally.isComplex };
    return this.counts;
  }

  /** The links, oldest first, since the nearest sum that is worked out or that `isStart` accepts. */
  private static chainBack(end: RunningSum, isStart: (sum: RunningSum) => boolean) {
    const links: Link[] = [];
    let start = end;
    for (; !(start.state instanceof Polynomial) && !isStart(start); start = start.state.before) {
      links.push(start.state);
    }
    return { start, links: links.reverse() };
  }
}
