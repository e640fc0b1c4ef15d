// Products of the generators of one spin, in a basis that a flip only permutes:
//   B(s, k) = (S₊)^s (Sz + s/2)^k, with S₋ for s < 0 and k ≤ 2S − |s|,  which a flip takes to (−1)^k B(−s, k).
// A fermion counts as a spin of 1/2 with Sz = n − 1/2, and the exchange of particles and holes as its flip.
import type { GeneratorKind } from '../../runtime/addon';

/** Coefficients of 1, x, x², … */
type Polynomial = number[];

function productOf(p: Polynomial, q: Polynomial): Polynomial {
  const product = new Array<number>(p.length + q.length - 1).fill(0);
  p.forEach((a, i) => q.forEach((b, j) => (product[i + j] += a * b)));
  return product;
}

/** The polynomial of least degree that agrees with p at `count` points, 1 apart and centred on 0. */
function reduced(p: Polynomial, count: number): Polynomial {
  if (p.length <= count) return p;
  let vanishing = [1];
  for (let j = 0; j < count; j++) vanishing = productOf(vanishing, [j - (count - 1) / 2, 1]);
  const rest = [...p];
  for (let degree = p.length - 1; degree >= count; degree--) {
    const leading = rest[degree];
    vanishing.forEach((a, i) => (rest[degree - count + i] -= leading * a));
  }
  return rest.slice(0, count);
}

export function shiftOf(word: readonly GeneratorKind[]): number {
  return word.reduce((shift, kind) => shift + Number(kind === 'raise') - Number(kind === 'lower'), 0);
}

/** The coefficient of B(shiftOf(word), k) for each k, on a mode with `dim` states. */
export function expandWord(word: readonly GeneratorKind[], dim: number): number[] {
  const [shift, spin] = [shiftOf(word), (dim - 1) / 2];
  if (Math.abs(shift) >= dim) return [];
  let polynomial = [1];
  // Sz is now x + offset. A step that is later retraced gives the square of its amplitude, S(S + 1) − m(m + 1).
  let offset = -shift / 2;
  const crossed = new Set<number>();
  for (const kind of word.toReversed()) {
    if (kind === 'z') {
      polynomial = productOf(polynomial, [offset, 1]);
      continue;
    }
    const below = kind === 'raise' ? offset++ : --offset;
    if (!crossed.delete(below)) crossed.add(below);
    else polynomial = productOf(polynomial, [spin * (spin + 1) - below * (below + 1), -2 * below - 1, -1]);
  }
  return reduced(polynomial, dim - Math.abs(shift));
}
