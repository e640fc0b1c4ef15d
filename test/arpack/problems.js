// Operators with known spectra.
const { SparseMatrix } = require('fockspace/linalg');
const { complex, conjugate, matrixOf, minus, randomNumbers, range, times } = require('../linalg/reference');

const diagonal = (values) =>
  new SparseMatrix(
    values.length,
    values.length,
    values.map((z, i) => [i, i, z]),
  );

/** A callback for a matrix. */
const asCallback = (matrix) => (input, output) => matrix.apply(input, output);

/** Constant diagonals. The eigenvalues are middle + 2 √(below·above) cosines(n). */
function tridiagonal(n, below, middle, above) {
  const bonds = range(n - 1).flatMap((i) => [
    [i + 1, i, below],
    [i, i + 1, above],
  ]);
  return new SparseMatrix(n, n, [...bonds, ...range(n, (i) => [i, i, middle])]);
}

const cosines = (n) => range(n, (k) => Math.cos((Math.PI * (k + 1)) / (n + 1)));

/** The Laplacian of a path, with eigenvalues 2 − 2 cos(πk/n). */
function pathLaplacian(n) {
  const bond = (i) => [
    [i, i, 1],
    [i + 1, i + 1, 1],
    [i, i + 1, -1],
    [i + 1, i, -1],
  ];
  return new SparseMatrix(n, n, range(n - 1).flatMap(bond));
}

/** U A U† for a product U of random reflections. */
function rotated(matrix, isComplex, seed = 1) {
  const random = randomNumbers(seed);
  return range(3).reduce((a) => {
    const v = range(a.rows, () => ({ re: random(), im: isComplex ? random() : 0 }));
    const weight = 2 / v.reduce((sum, z) => sum + z.re ** 2 + z.im ** 2, 0);
    const reflection = matrixOf(a.rows, (i, j) =>
      minus(+(i === j), times(weight, times(v[i], conjugate(v[j])))),
    );
    return reflection.mul(a).mul(reflection);
  }, matrix.toDense());
}

/** A real, non-normal matrix with these eigenvalues. A complex one must be followed by its conjugate. */
function realWithSpectrum(values) {
  const n = values.length;
  const entries = values.map(complex).flatMap(({ re, im }, i) => [
    [i, i, re],
    [i, i + Math.sign(im), im],
  ]);
  const stretch = (power) => diagonal(range(n, (i) => (1 + i / n) ** power)).toDense();
  return stretch(1)
    .mul(rotated(new SparseMatrix(n, n, entries), false))
    .mul(stretch(-1));
}

/** L A L† and M = L L†, whose generalized eigenvalues are those of A. */
function withMass(a) {
  const factor = tridiagonal(a.rows, 0.3, 1.2, 0).toDense();
  return { a: factor.mul(a).mul(factor.adjoint()), mass: factor.mul(factor.adjoint()) };
}

/** The `count` values of lowest `rank`. */
const best = (values, count, rank) => values.toSorted((a, b) => rank(a) - rank(b)).slice(0, count);
const ascending = (values) => values.toSorted((a, b) => a - b);

module.exports = {
  ascending,
  asCallback,
  best,
  cosines,
  diagonal,
  pathLaplacian,
  realWithSpectrum,
  rotated,
  tridiagonal,
  withMass,
};
