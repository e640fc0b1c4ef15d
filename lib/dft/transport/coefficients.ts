// From the transport distribution to the conductivity, the Seebeck coefficient and the thermal conductivity.
import { eighSync } from '../../linalg/dense-eigen';
import { Matrix } from '../../linalg/matrix';

// For velocities and volumes in atomic units, and energies in eV. The values are those of TRIQS DFTTools.
/** To 10⁴/(Ω cm). */
export const CONDUCTIVITY_UNIT = 3406.0014;
/** k_B/e in μV/K. */
const SEEBECK_UNIT = 86.17;
/** To W/(m K). */
const KAPPA_UNIT = 293178;

/** A direction that conducts less than this share of the best one does not conduct. */
const INSULATING = 1e-13;

const fermi = (x: number): number => 1 / (Math.exp(x) + 1);

/** [f(ω) − f(ω + Ω)]/(βΩ) in terms of x = βω and y = βΩ. This form does not cancel, and is f(ω) f(−ω) at Ω = 0. */
export function thermalWeight(x: number, y: number): number {
  return fermi(x) * fermi(-x - y) * (y === 0 ? 1 : -Math.expm1(-y) / y);
}

/** S = −A₀⁻¹A₁ and κ = A₂ − A₁A₀⁻¹A₁, from the nine components of each A_n. */
export function thermoelectric(moments: readonly (readonly number[])[]): {
  seebeck: Float64Array;
  kappa: Float64Array;
} {
  const [a0, a1, a2] = moments.map((components) => Matrix.wrap(3, 3, Float64Array.from(components), false));
  const ratio = pseudoInverse(a0).mul(a1);
  return { seebeck: ratio.mul(-SEEBECK_UNIT).data, kappa: a2.sub(a1.mul(ratio)).mul(KAPPA_UNIT).data };
}

/** The inverse within the directions that conduct, which for a chain or a plane are not all. */
function pseudoInverse(matrix: Matrix): Matrix {
  const { eigenvalues, eigenvectors } = eighSync(matrix.add(matrix.transpose()).mul(0.5), { threads: 1 });
  const least = Math.max(INSULATING * eigenvalues[2], 1e-300);
  const inverses = [0, 1, 2].map((i) =>
    eigenvalues.map((value, j) => (i === j && value > least ? 1 / value : 0)),
  );
  const rows = new Matrix(eigenvectors);
  return rows.transpose().mul(inverses).mul(rows);
}
