// A block is the set of states on which a subgroup K has a one-dimensional character κ, which is what `sector` builds.
// It holds ⟨χ|κ⟩_K states of each multiplet of the irrep χ (Frobenius). If |G| / |K| is the dimension of χ, it holds
// one state of each such multiplet, and nothing else. Nearly every irrep of a space group has such a block.
import type { Complex } from '../../linalg/complex';
import { range } from '../../runtime/range';
import type { Irrep } from './characters';
import type { TwistedGroup } from './finite-group';
import { isWholeTurn, phaseAt, turnOf } from './turns';

export interface Block {
  readonly generators: readonly number[];
  /** κ at each element of K, in turns. */
  readonly turns: ReadonlyMap<number, number>;
}

export const WHOLE_BLOCK: Block = { generators: [], turns: new Map([[0, 0]]) };

/** The search for a small block starts in at most this many ways. */
const MOST_STARTS = 24;

/** Real arithmetic is about this much cheaper. */
const COST_OF_COMPLEX = 2.5;

export function isRealBlock({ generators, turns }: Block): boolean {
  return generators.every((g) => isWholeTurn(2 * (turns.get(g) as number)));
}

/** The part of the block on which U_g has this phase, which must be possible. */
export function narrowed(block: Block, g: number, turn: number, twisted: TwistedGroup): Block {
  if (block.turns.has(g)) return block;
  const generators = [...block.generators, g];
  const turns = new Map([...block.turns, [g, turn]]);
  for (const [k, own] of turns) {
    for (const s of generators) {
      const product = twisted.group.product(s, k);
      if (!turns.has(product)) turns.set(product, ((turns.get(s) as number) + own - twisted.twist(s, k)) % 1);
    }
  }
  return { generators, turns };
}

/** Whether U_g takes the block into itself. */
function keepsBlock(g: number, { generators, turns }: Block, twisted: TwistedGroup): boolean {
  return generators.every((s) => {
    const ofImage = turns.get(twisted.group.conjugate(s, g));
    return (
      ofImage !== undefined &&
      isWholeTurn(ofImage + twisted.twistOfConjugate(s, g) - (turns.get(s) as number))
    );
  });
}

/** The eigenspaces of a U_g that keeps the block. Its first power in K is a constant, whose roots these are. */
export function splitBy(g: number, block: Block, twisted: TwistedGroup): Block[] {
  let [power, order, turn] = [g, 1, 0];
  for (; !block.turns.has(power); order++) {
    turn += twisted.twist(g, power);
    power = twisted.group.product(g, power);
  }
  const constant = turn + (block.turns.get(power) as number);
  return range(order).map((j) => narrowed(block, g, (constant + j) / order, twisted));
}

/** The trace of U_g over the states that one multiplet has in the block. */
function traceIn({ turns }: Block, g: number, { characters }: Irrep, twisted: TwistedGroup): Complex {
  let [re, im] = [0, 0];
  for (const [k, turn] of turns) {
    const character = characters[twisted.group.product(g, k)];
    if (character.re === 0 && character.im === 0) continue;
    const phase = phaseAt(twisted.twist(g, k) - turn);
    re += phase.re * character.re - phase.im * character.im;
    im += phase.re * character.im + phase.im * character.re;
  }
  return { re: re / turns.size, im: im / turns.size };
}

/** How many states of one multiplet lie in the block. */
export function statesIn(block: Block, irrep: Irrep, twisted: TwistedGroup): number {
  return Math.round(traceIn(block, 0, irrep, twisted).re);
}

/** Whether the block holds one state of each multiplet of the irrep, given that it holds any, and nothing else. */
export function isExact(block: Block, { dimension }: Irrep, { group }: TwistedGroup): boolean {
  return block.turns.size * dimension === group.order;
}

/** One element of each coset g K but K itself. */
function cosetsOf({ turns }: Block, { group }: TwistedGroup): number[] {
  const isSeen = new Uint8Array(group.order);
  return range(group.order).filter((g) => {
    if (isSeen[g]) return false;
    for (const k of turns.keys()) isSeen[group.product(g, k)] = 1;
    return g !== 0;
  });
}

/** With every U_g that is a mere phase on the multiplet's states in the block. */
function saturated(block: Block, irrep: Irrep, twisted: TwistedGroup): Block {
  const states = statesIn(block, irrep, twisted);
  let result = block;
  for (const g of cosetsOf(block, twisted)) {
    if (result.turns.has(g)) continue;
    const trace = traceIn(block, g, irrep, twisted);
    if (Math.hypot(trace.re, trace.im) > states - 1e-7) result = narrowed(result, g, turnOf(trace), twisted);
  }
  return result;
}

/** Smaller blocks that hold fewer states of the multiplet, but some. */
function* partsOf(block: Block, irrep: Irrep, twisted: TwistedGroup): Iterable<Block> {
  if (statesIn(block, irrep, twisted) === 1) return;
  const tried = new Set<string>();
  for (const g of cosetsOf(block, twisted)) {
    if (!keepsBlock(g, block, twisted)) continue;
    const { re, im } = traceIn(block, g, irrep, twisted);
    const kind = [twisted.group.orderOf(g), Math.round(1e3 * re), Math.round(1e3 * im)].join();
    if (tried.has(kind)) continue;
    tried.add(kind);
    const parts = splitBy(g, block, twisted).filter((part) => statesIn(part, irrep, twisted) > 0);
    for (const part of parts.sort((a, b) => Number(isRealBlock(b)) - Number(isRealBlock(a))))
      yield saturated(part, irrep, twisted);
  }
}

/** The best block for an irrep, exact and else cheap, that a short search finds within `start`, which must hold some of its states. */
export function blockFor(irrep: Irrep, twisted: TwistedGroup, start = WHOLE_BLOCK): Block {
  const costOf = (block: Block) =>
    (isRealBlock(block) ? 1 : COST_OF_COMPLEX) * (twisted.group.order / block.turns.size) ** 2;
  const descend = (block: Block): Block => {
    const [part] = partsOf(block, irrep, twisted);
    return part ? descend(part) : block;
  };
  const top = saturated(start, irrep, twisted);
  let [best, starts] = [top, 0];
  for (const part of partsOf(top, irrep, twisted)) {
    const found = descend(part);
    const [isFoundExact, isBestExact] = [found, best].map((block) => isExact(block, irrep, twisted));
    if (isFoundExact === isBestExact ? costOf(found) < costOf(best) : isFoundExact) best = found;
    const isIdeal = isExact(best, irrep, twisted) && isRealBlock(best) === isRealBlock(top);
    if (isIdeal || ++starts === MOST_STARTS) break;
  }
  return best;
}
