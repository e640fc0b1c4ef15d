import type { Generator } from './generator';
import { generatorOf } from './modes';
import type { Polynomial } from './polynomial';

/** The terms of an expression, in canonical order, as flat arrays. */
export interface TermTable {
  /** Those that occur, in canonical order. */
  generators: readonly Generator[];
  /** Term k has the factors from offsets[k] up to, but without, offsets[k + 1]. */
  offsets: Uint32Array;
  /** Positions in `generators`, from left to right. */
  factors: Uint32Array;
  /** re, im of each term. */
  coefficients: Float64Array;
}

export function tableOf(polynomial: Polynomial): TermTable {
  const { offsets, symbols } = polynomial.words();
  const positions = new Uint32Array(4 * polynomial.modes.length);
  for (const symbol of symbols) positions[symbol] = 1;
  const occurring: [number, Generator][] = [];
  positions.forEach((occurs, symbol) => {
    if (occurs) occurring.push([symbol, generatorOf(symbol, polynomial.modes)]);
  });
  occurring.sort(([, a], [, b]) => a.compare(b));
  occurring.forEach(([symbol], position) => (positions[symbol] = position));

  const coefficients = new Float64Array(2 * polynomial.size);
  for (let term = 0; term < polynomial.size; term++) {
    const { re, im } = polynomial.coefficient(term);
    coefficients[2 * term] = re;
    coefficients[2 * term + 1] = im;
  }
  return {
    generators: occurring.map(([, generator]) => generator),
    offsets: offsets.slice(),
    factors: new Uint32Array(symbols).map((symbol) => positions[symbol]),
    coefficients,
  };
}
