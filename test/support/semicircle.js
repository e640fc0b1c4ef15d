// The impurities of fixtures/cthyb, in a bath with a semicircular spectrum.
const { Matrix } = require('fockspace');
const { hIntDensity, hIntKanamori, hIntSlater } = require('fockspace/dft');
const { slaterIntegrals, uMatrixKanamori, uMatrixSlater } = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const SEMICIRCLES = require('../fixtures/cthyb/semicircle.json');

function interactionOf({ interaction, norb, U, J }) {
  if (interaction === 'slater') return hIntSlater(uMatrixSlater(slaterIntegrals(2, U, J)));
  return (interaction === 'density' ? hIntDensity : hIntKanamori)(uMatrixKanamori(norb, U, J));
}

/** Δ(z) = (w − √(w² − D²))/2 with w = z − centre, where the root has the sign of Im w. */
function semicircle({ D, centre }, z) {
  const [x, y] = [z.re - centre, z.im];
  const [re, im] = [x * x - y * y - D * D, 2 * x * y];
  const [size, angle] = [Math.hypot(re, im) ** 0.5, Math.atan2(im, re) / 2];
  const sign = Math.sign(Math.sin(angle) * y);
  return { re: (x - sign * size * Math.cos(angle)) / 2, im: (y - sign * size * Math.sin(angle)) / 2 };
}

function semicircleProblem(system, count = 1025) {
  const unit = Matrix.identity(2 * system.norb);
  const mesh = new MatsubaraMesh(system.beta, count);
  const single = GreensFunction.fromFunction(mesh, (z) => semicircle(system, z));
  const rows = unit.toArray().map((row) => row.map((x) => (x === 1 ? single : 0)));
  return {
    levels: unit.mul(system.level),
    hybridization: GreensFunction.fromBlocks(rows),
    interaction: interactionOf(system),
  };
}

/** The mean over orbitals and spins at ω_n. */
function diagonalMean(g, n) {
  const { re, im } = g.get(n).trace();
  return { re: re / g.dim, im: im / g.dim };
}

/** The distance from TRIQS's Σ over the error of both, below the frequencies that its Legendre series biases. */
function scoresAgainstTriqs({ frequencies, sigma, error }, solution) {
  return frequencies.slice(0, -1).map((n, k) => {
    const [ours, spread] = [solution.sigma, solution.errors.sigma].map((g) => diagonalMean(g, n));
    return (
      Math.hypot(ours.re - sigma[k][0], ours.im - sigma[k][1]) / Math.hypot(spread.re, spread.im, error[k])
    );
  });
}

module.exports = { diagonalMean, scoresAgainstTriqs, SEMICIRCLES, semicircleProblem };
