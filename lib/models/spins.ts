// Spin models. Sums run over both (i,j) and (j,i), and over i = j, so a symmetric J counts each bond twice;
// a Lattice's `couplings` lists each once.
import type { Expression } from '../expression/expression';
import { sum } from '../expression/operations';
import { times } from '../linalg/complex';
import { readOptions } from '../runtime/options';
import { invalidArgument } from '../runtime/validate';
import { type CouplingMatrix, type CouplingVector, readCouplings, readField } from './couplings';
import { ANTISYMMETRIC_CANCELS, ModelSum, SYMMETRIC_CANCELS } from './model-sum';
import { type Spin, SPIN_OPTIONS, type SpinOptions, spins } from './sites';

/** H -= Σ_i h_i · S_i */
function subtractField(H: ModelSum, h: CouplingMatrix | undefined, site: Spin[]): Expression {
  for (const [z, i, axis] of readField(h, 'h', [site.length, 3])) H.add(times(-1, z), site[i].vector[axis]);
  return H.nonzeroExpression('The Heisenberg model', ANTISYMMETRIC_CANCELS);
}

/**
 * H = -Σ_ij J_ij Sz_i Sz_j - Σ_i (hL_i Sz_i + hT_i Sx_i). J > 0 is ferromagnetic. The sum runs over both (i,j)
 * and (j,i), so a symmetric J counts each bond twice.
 *
 * @example
 * ising([[0, 1], [0, 0]], { hT: [2, 0] }).toString(); // '-Sp(0) - Sm(0) - Sz(0)*Sz(1)'
 */
export function ising(
  J: CouplingMatrix,
  options?: SpinOptions & { hL?: CouplingVector; hT?: CouplingVector },
): Expression {
  const given = readOptions(options, ['hL', 'hT', ...SPIN_OPTIONS], 'ising');
  const { length, entries } = readCouplings(J, 'J', ['N', 'N']);
  const site = spins(length, given);
  const H = new ModelSum();
  for (const [z, i, j] of entries) H.add(times(-1, z), site[i].vector[2], site[j].vector[2]);
  for (const [z, i] of readField(given.hL, 'hL', [length])) H.add(times(-1, z), site[i].vector[2]);
  for (const [z, i] of readField(given.hT, 'hT', [length])) H.add(times(-1, z), site[i].vector[0]);
  return H.nonzeroExpression('ising', ANTISYMMETRIC_CANCELS);
}

/**
 * H = -Σ_ij J_ij S_i · S_j - Σ_i h_i · S_i, with h of shape N × 3. J > 0 is ferromagnetic, so an
 * antiferromagnet needs J < 0. The sum runs over both (i,j) and (j,i), so a symmetric J counts each bond twice.
 *
 * @example
 * heisenberg(Lattice.chain(8).couplings(-1)).size; // 24: Σ S_i · S_(i+1) on a ring
 */
export function heisenberg(J: CouplingMatrix, options?: SpinOptions & { h?: CouplingMatrix }): Expression {
  const given = readOptions(options, ['h', ...SPIN_OPTIONS], 'heisenberg');
  const { length, entries } = readCouplings(J, 'J', ['N', 'N']);
  const site = spins(length, given);
  const H = new ModelSum();
  for (const [z, i, j] of entries) H.addDot(times(-1, z), site[i].vector, site[j].vector);
  return subtractField(H, given.h, site);
}

/**
 * H = -Σ_α Σ_ij Jα_ij Sα_i Sα_j - Σ_i h_i · S_i, for J = [Jx, Jy, Jz] and h of shape N × 3. J > 0 is
 * ferromagnetic. The sum runs over both (i,j) and (j,i), so a symmetric Jα counts each bond twice.
 *
 * @example
 * const ring = Lattice.chain(8);
 * anisotropicHeisenberg([-1, -1, -0.5].map((J) => ring.couplings(J))).isComplex; // false: an XXZ ring
 */
export function anisotropicHeisenberg(
  J: readonly CouplingMatrix[],
  options?: SpinOptions & { h?: CouplingMatrix },
): Expression {
  const given = readOptions(options, ['h', ...SPIN_OPTIONS], 'anisotropicHeisenberg');
  if (!Array.isArray(J) || J.length !== 3) throw invalidArgument('three matrices [Jx, Jy, Jz]', 'J', J);
  const { length } = readCouplings(J[0], 'J[0]', ['N', 'N']);
  const site = spins(length, given);
  const H = new ModelSum();
  for (const [z, axis, i, j] of readCouplings(J, 'J', [3, length, length]).entries) {
    H.add(times(-1, z), site[i].vector[axis], site[j].vector[axis]);
  }
  return subtractField(H, given.h, site);
}

/**
 * H = +Σ_ij J_ij (S_i · S_j)², for spins of size 1 unless `spin` says otherwise. The sum runs over both (i,j)
 * and (j,i), so a symmetric J counts each bond twice.
 *
 * @example
 * const ring = Lattice.chain(6);
 * heisenberg(ring.couplings(-1), { spin: 1 }).add(biquadraticSpinInt(ring.couplings(1 / 3))); // AKLT
 */
export function biquadraticSpinInt(J: CouplingMatrix, options?: SpinOptions): Expression {
  const { indices, spin = 1 } = readOptions(options, SPIN_OPTIONS, 'biquadraticSpinInt');
  const { length, entries } = readCouplings(J, 'J', ['N', 'N']);
  const site = spins(length, { indices, spin });
  return sum(
    entries.map(([z, i, j]) => {
      const dot = new ModelSum();
      dot.addDot(1, site[i].vector, site[j].vector);
      return dot.expression().pow(2).mul(z);
    }),
  );
}

/**
 * H = +Σ_ij D_ij · (S_i × S_j), for D of shape N × N × 3. The sum runs over both (i,j) and (j,i), so an
 * antisymmetric D counts each bond twice and a symmetric one cancels. The diagonal gives i D_ii · S_i, which is
 * not Hermitian.
 *
 * @example
 * const none = [0, 0, 0];
 * dzyaloshinskiiMoriya([[none, [0, 0, 2]], [none, none]]).toString(); // '1i*Sp(0)*Sm(1) - 1i*Sm(0)*Sp(1)'
 */
export function dzyaloshinskiiMoriya(D: readonly CouplingMatrix[], options?: SpinOptions): Expression {
  const { length, entries } = readCouplings(D, 'D', ['N', 'N', 3]);
  const site = spins(length, readOptions(options, SPIN_OPTIONS, 'dzyaloshinskiiMoriya'));
  const H = new ModelSum();
  for (const [z, i, j, axis] of entries) {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    H.add(z, site[i].vector[next], site[j].vector[last]);
    H.add(times(-1, z), site[i].vector[last], site[j].vector[next]);
  }
  return H.nonzeroExpression('dzyaloshinskiiMoriya', SYMMETRIC_CANCELS);
}
