// The irreducible characters of a finite group, also where it acts up to phases. This is Burnside's method.
// The class sums C span the operators that commute with every U_g. So do the projectors onto the irreps,
//   P = (d / |G|) Σ_g conj(χ(g)) U_g,
// and these are the eigenvectors of the multiplication by any combination of the C. A random one parts them all.
import { type Complex, conjugate, times } from '../../linalg/complex';
import { ComplexArray } from '../../linalg/complex-array';
import { eighSync } from '../../linalg/dense-eigen';
import type { TwistedGroup } from './finite-group';
import { isWholeTurn, phaseAt } from './turns';

export interface Irrep {
  readonly dimension: number;
  /** tr U_g, for each element. */
  readonly characters: readonly Complex[];
}

const ZERO = { re: 0, im: 0 };

/** Σ exp(2πi turn) U_g over a class, as the turn of each g. */
type ClassSum = Map<number, number>;

/** Undefined if the phases leave no sum that commutes with the group. All characters then vanish on the class. */
function classSumOf(first: number, twisted: TwistedGroup): ClassSum | undefined {
  const { generators } = twisted.group;
  const sum = new Map([[first, 0]]);
  for (const [member, turn] of sum) {
    for (const generator of generators) {
      const [image, imageTurn] = [
        twisted.group.conjugate(member, generator),
        turn + twisted.twistOfConjugate(member, generator),
      ];
      if (!isWholeTurn((sum.get(image) ?? imageTurn) - imageTurn)) return undefined;
      if (!sum.has(image)) sum.set(image, imageTurn);
    }
  }
  return sum;
}

/** Numbers from 0 to 1, the same in every run. */
export function randomNumbers(): () => number {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** Multiplication by z + z† for a random z, on the normalized class sums. */
function multiplicationMatrix(sums: readonly ClassSum[], twisted: TwistedGroup): Complex[][] {
  const { group } = twisted;
  const random = randomNumbers();
  const z = group.elements.map(() => ({ size: 0, turn: 0 }));
  for (const sum of sums) {
    const [size, turn] = [(0.5 + random()) / sum.size, random()];
    for (const [member, own] of sum) z[member] = { size, turn: turn + own };
  }
  const matrix = sums.map((row) => {
    const [first] = row.keys();
    return sums.map((column) => {
      let [re, im] = [0, 0];
      for (const [member, own] of column) {
        const factor = group.product(first, group.inverse(member));
        const angle = 2 * Math.PI * (z[factor].turn + own + twisted.twist(factor, member));
        re += z[factor].size * Math.cos(angle);
        im += z[factor].size * Math.sin(angle);
      }
      return times({ re, im }, Math.sqrt(row.size / column.size));
    });
  });
  return matrix.map((row, i) =>
    row.map(({ re, im }, j) => ({ re: re + matrix[j][i].re, im: im - matrix[j][i].im })),
  );
}

function withoutNoise(x: number): number {
  return Math.abs(x - Math.round(x)) < 1e-9 ? Math.round(x) + 0 : x;
}

export function irrepsOf(twisted: TwistedGroup): Irrep[] {
  const { group } = twisted;
  const sums = group.conjugacyClasses().flatMap(([first]) => classSumOf(first, twisted) ?? []);
  return eighSync(multiplicationMatrix(sums, twisted), { threads: 1 }).eigenvectors.map((vector) => {
    const weights =
      vector instanceof ComplexArray ? [...vector] : Array.from(vector, (re) => ({ re, im: 0 }));
    // The first sum is the identity, whose character is positive.
    const unit = times(weights[0], 1 / Math.hypot(weights[0].re, weights[0].im));
    const characters = group.elements.map(() => ZERO);
    sums.forEach((sum, c) => {
      const first = times(times(conjugate(weights[c]), unit), Math.sqrt(group.order / sum.size));
      const tidy = { re: withoutNoise(first.re), im: withoutNoise(first.im) };
      for (const [member, turn] of sum) characters[member] = turn === 0 ? tidy : times(tidy, phaseAt(-turn));
    });
    return { dimension: Math.round(characters[0].re), characters };
  });
}

/** How often the irrep of a subgroup occurs in `irrep`, from its character at each of its elements. */
export function multiplicityOf(part: readonly (readonly [number, Complex])[], irrep: Irrep): number {
  const overlap = part.reduce(
    (sum, [g, { re, im }]) => sum + re * irrep.characters[g].re + im * irrep.characters[g].im,
    0,
  );
  return Math.round(overlap / part.length);
}
