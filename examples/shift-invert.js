// Levels from the middle of a spectrum. In finite elements, the harmonic oscillator −½ ψ'' + ½ x² ψ = E ψ is a
// sparse problem A ψ = E M ψ. Shift-and-invert finds the levels nearest to 20, which are E = n + ½.
const { SparseMatrix, SymmetricSolver } = require('fockspace');

const points = 20000;
const step = 20 / points;

const [hamiltonian, overlap] = [[], []];
for (let left = 0; left < points - 1; left++) {
  const x = (left + 1 - points / 2) * step;
  for (const i of [left, left + 1]) {
    for (const j of [left, left + 1]) {
      const weight = i === j ? step / 3 : step / 6;
      const kinetic = (i === j ? 1 : -1) / (2 * step);
      hamiltonian.push([i, j, kinetic + (weight * x ** 2) / 2]);
      overlap.push([i, j, weight]);
    }
  }
}

const { eigenvalues } = new SymmetricSolver(points).solveSync(new SparseMatrix(points, points, hamiltonian), {
  mass: new SparseMatrix(points, points, overlap),
  sigma: 20,
  count: 4,
});
console.log(`Levels nearest to 20: ${Array.from(eigenvalues, (energy) => energy.toFixed(3)).join(', ')}`);
