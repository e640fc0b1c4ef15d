// Systems whose Green's functions are known exactly.
const { Matrix, Poles } = require('fockspace');

const i = (im, re = 0) => ({ re, im });
const occupation = (energy, beta, statistics = 'fermion') =>
  1 / (Math.exp(beta * energy) + (statistics === 'boson' ? -1 : 1));

/** The largest difference of two matrices. */
function gap(a, b) {
  return Math.max(...Matrix.from(a).sub(b).data.map(Math.abs));
}

/** H = U diag(energies) U†, with a fixed complex unitary U of size 3. */
function levels(energies) {
  const turn = (k) => i(Math.sin(k) / Math.sqrt(3), Math.cos(k) / Math.sqrt(3));
  const U = new Matrix([0, 1, 2].map((a) => [0, 1, 2].map((k) => turn((2 * Math.PI * a * k) / 3 + 0.4 * a))));
  const of = (f) =>
    U.mul(energies.map((e, k) => energies.map((_, l) => (k === l ? f(e) : 0)))).mul(U.adjoint());
  const projectors = energies.map((e) => of((other) => (other === e ? 1 : 0)));
  const poles = [0, 1, 2].map((a) =>
    [0, 1, 2].map(
      (b) =>
        new Poles(
          energies,
          projectors.map((P) => P.get(a, b)),
        ),
    ),
  );
  return { U, H: of((e) => e), of, poles };
}

/** G(iω) of the Bethe lattice with half bandwidth 1. */
const bethe = ({ im: w }) => i((-2 * Math.sign(w)) / (Math.abs(w) + Math.hypot(w, 1)));

/** ∫ ρ(ε) f(ε) dε over the semicircle, by Gauss-Chebyshev quadrature. */
function overSemicircle(f, nodes = 2000) {
  let total = 0;
  for (let k = 1; k < nodes; k++) {
    const angle = (Math.PI * k) / nodes;
    total += (2 / nodes) * Math.sin(angle) ** 2 * f(Math.cos(angle));
  }
  return total;
}

module.exports = { bethe, gap, i, levels, occupation, overSemicircle };
