// The equations for ⟨A†⟩ are left out as the conjugates of those for ⟨A⟩, which needs H = H†. The constant part of H
// is checked once. What the time-dependent parameters leave of H − H† is evaluated whenever they are.
import { type Complex, times } from '../../linalg/complex';
import { FockspaceError } from '../../runtime/errors';
import type { Budget } from '../limits';
import { MINUS_ONE } from '../sums/coefficient';
import { adjointOf, scaled } from '../terms/arithmetic';
import { normalOrder } from '../terms/normal-order';
import { keyOfWord } from '../terms/operator';
import { makeTerm, type Parameter, type Sum, type Term } from '../terms/term';
import { formatTerm } from '../text/notation';

const TOLERANCE = 1e-10;

const sizeOf = ({ re, im }: Complex) => Math.hypot(re, im);

/** The terms of H − H† that have one product of operators. */
interface Excess {
  readonly term: Term;
  readonly parts: { coefficient: Complex; slots: number[] }[];
}

export class HermiticityCheck {
  private readonly excesses = new Map<string, Excess>();
  /** Of the constant coefficients. */
  private readonly largest: number;

  /** `H` is in normal form, with time-dependent parameters only. `slotOf` places them among the arguments. */
  constructor(H: Sum, slotOf: (parameter: Parameter) => number, budget: Budget) {
    const fixed = H.filter(({ term }) => term.parameters.length === 0 && term.operators.length > 0);
    this.largest = fixed.reduce((most, { coefficient }) => Math.max(most, sizeOf(coefficient)), 0);
    for (const { term, coefficient } of normalOrder([...H, ...scaled(adjointOf(H), MINUS_ONE)], budget)) {
      if (term.operators.length === 0) continue;
      const key = keyOfWord(term.operators);
      const excess = this.excesses.get(key) ?? { term: makeTerm({ parameters: [] }, term), parts: [] };
      excess.parts.push({ coefficient, slots: term.parameters.map(slotOf) });
      this.excesses.set(key, excess);
    }
    for (const [key, excess] of this.excesses) {
      if (excess.parts.some(({ slots }) => slots.length > 0)) continue;
      this.requireZero(excess, new Float64Array(0), 'With these parameters');
      this.excesses.delete(key);
    }
  }

  /** `z` holds the real and imaginary part of each slot. */
  requireAt(time: number, z: Float64Array): void {
    for (const excess of this.excesses.values()) this.requireZero(excess, z, `At time ${time}`);
  }

  private requireZero({ term, parts }: Excess, z: Float64Array, when: string): void {
    const total = { re: 0, im: 0 };
    let scale = this.largest;
    for (const { coefficient, slots } of parts) {
      const value = slots.reduce(
        (x, slot) => times(x, { re: z[2 * slot], im: z[2 * slot + 1] }),
        coefficient,
      );
      total.re += value.re;
      total.im += value.im;
      if (slots.length > 0) scale = Math.max(scale, sizeOf(value));
    }
    if (sizeOf(total) <= TOLERANCE * scale) return;
    throw new FockspaceError(
      'NOT_HERMITIAN',
      `${when}, H − H† has the term ${formatTerm(term)}. Add hc, and write losses as lindblad.`,
    );
  }
}
