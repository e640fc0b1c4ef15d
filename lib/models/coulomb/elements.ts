// Kanamori's and Slater's interactions, as the elements of H = ½ Σ_abcd Σ_st U_abcd c†_as c†_bt c_dt c_cs.
// `kanamoriInt` and `slaterInt` turn these lists into operators, and `UMatrix` stores them.
import { type Scalar, times } from '../../linalg/complex';
import { gauntCoefficients } from '../wigner';

/** A summand of U_abcd. Each list has the symmetry U_abcd = U_badc. */
export interface CoulombElement {
  readonly orbitals: readonly [a: number, b: number, c: number, d: number];
  readonly value: Scalar;
  /** The value between parallel spins, if it is another. */
  readonly parallel?: Scalar;
}

interface KanamoriParameters {
  readonly U: Scalar;
  /** Its summands. */
  readonly Up: readonly Scalar[];
  readonly J: Scalar;
  readonly Jx: Scalar;
  readonly Jp: Scalar;
}

/** U_aaaa = U, U_abab = Up, U_aabb = Jp, and U_abba = Jx, or J between parallel spins. */
export function* kanamoriElements(
  count: number,
  { U, Up, J, Jx, Jp }: KanamoriParameters,
): Generator<CoulombElement> {
  for (let a = 0; a < count; a++) {
    yield { orbitals: [a, a, a, a], value: U };
    for (let b = 0; b < count; b++) {
      if (a === b) continue;
      for (const value of Up) yield { orbitals: [a, b, a, b], value };
      yield { orbitals: [a, b, b, a], value: Jx, parallel: J };
      yield { orbitals: [a, a, b, b], value: Jp };
    }
  }
}

/**
 * U_abcd = Σ_k Fᵏ cᵏ(a, c) cᵏ(d, b), with Gaunt's cᵏ, for the harmonics m = −l..l. It conserves m: a + b = c + d.
 * `integrals` holds Fᵏ with k/2.
 */
export function* slaterElements(
  l: number,
  integrals: Iterable<readonly [Scalar, ...number[]]>,
): Generator<CoulombElement> {
  const last = 2 * l;
  for (const [F, halfK] of integrals) {
    const gaunt = gauntCoefficients(l, 2 * halfK);
    for (let a = 0; a <= last; a++) {
      for (let b = 0; b <= last; b++) {
        for (let c = Math.max(0, a + b - last); c <= Math.min(last, a + b); c++) {
          const d = a + b - c;
          yield { orbitals: [a, b, c, d], value: times(times(F, gaunt[a][c]), gaunt[d][b]) };
        }
      }
    }
  }
}
