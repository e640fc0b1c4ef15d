// Phases as fractions of a full turn, which add where the phases multiply.
import type { Complex } from '../../linalg/complex';

/** Phases that come from characters or from long products are equal within this. */
const NOISE = 1e-7;

export function turnOf({ re, im }: Complex): number {
  return Math.atan2(im, re) / (2 * Math.PI);
}

/** The same phase, from −1/2 to 1/2. */
export function centred(turn: number): number {
  return turn - Math.round(turn);
}

export function isWholeTurn(turn: number): boolean {
  return Math.abs(centred(turn)) < NOISE;
}

/** exp(2πi turn), exact on the axes. */
export function phaseAt(turn: number): Complex {
  const quarters = 4 * centred(turn);
  if (Number.isInteger(quarters))
    return { re: [-1, 0, 1, 0, -1][quarters + 2], im: [0, -1, 0, 1, 0][quarters + 2] };
  return { re: Math.cos((Math.PI / 2) * quarters), im: Math.sin((Math.PI / 2) * quarters) };
}
