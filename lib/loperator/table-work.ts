// The core turns the generators of a term on one mode into a table over that mode's states, on the calling thread.
// That takes (states × generators) steps for each distinct product, which a short text can make 10¹¹.
import type { TermTable } from '../expression/term-table';
import { FockspaceError } from '../runtime/errors';
import type { HilbertSpace } from './hilbert-space';

/** A few seconds. */
const MAX_STEPS = 2 ** 31;

/** `modeOf` holds the position in the space of each generator's mode. */
export function requireFewTableSteps(
  { offsets, factors }: TermTable,
  modeOf: readonly number[],
  space: HilbertSpace,
): void {
  const modes = space.elementarySpaces;
  if (modes.every(({ dim }) => dim * factors.length <= MAX_STEPS)) return;
  const counted = new Set<string>();
  let steps = 0;
  for (let term = 0; term + 1 < offsets.length; term++) {
    const products = new Map<number, number[]>();
    for (const generator of factors.subarray(offsets[term], offsets[term + 1])) {
      const product = products.get(modeOf[generator]) ?? [];
      product.push(generator);
      products.set(modeOf[generator], product);
    }
    for (const [position, product] of products) {
      const key = product.join();
      if (!counted.has(key)) steps += modes[position].dim * product.length;
      counted.add(key);
      if (steps <= MAX_STEPS) continue;
      throw new FockspaceError(
        'LIMIT_EXCEEDED',
        `The matrix elements on the ${modes[position].dim} states of ${modes[position].toString()} would take more ` +
          'than 2^31 steps to work out. Use lower powers, a smaller spin or a smaller bosonDim.',
      );
    }
  }
}
