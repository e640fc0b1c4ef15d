// Plain JavaScript arithmetic to check the native solvers against.
const { Matrix } = require('fockspace/linalg');

const complex = (z) => (typeof z === 'number' ? { re: z, im: 0 } : z);
const modulus = (z) => Math.hypot(complex(z).re, complex(z).im);
const minus = (a, b) => ({ re: complex(a).re - complex(b).re, im: complex(a).im - complex(b).im });
const conjugate = (z) => ({ re: complex(z).re, im: -complex(z).im });
const range = (n, entry = (k) => k) => Array.from({ length: n }, (_, k) => entry(k));
const matrixOf = (n, entry) => new Matrix(range(n, (i) => range(n, (j) => entry(i, j))));

function times(x, y) {
  const [a, b] = [complex(x), complex(y)];
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

/** <x|y> */
function dot(x, y) {
  const right = [...y];
  return [...x].reduce((sum, z, k) => minus(sum, times(-1, times(conjugate(z), right[k]))), complex(0));
}

/** Uniform in [-1, 1). */
function randomNumbers(seed) {
  let state = (seed % 2147483646) + 1;
  return () => (state = (state * 48271) % 2147483647) / 2 ** 30 - 1;
}

/** The largest ‖Ax − λMx‖ / ‖x‖. */
function worstResidual(a, { eigenvalues, eigenvectors }, mass) {
  const residuals = [...eigenvalues].map((value, k) => {
    const x = eigenvectors[k];
    const mx = [...(mass ? mass.apply(x) : x)];
    const difference = [...a.apply(x)].map((z, i) => minus(z, times(value, mx[i])));
    return Math.sqrt(dot(difference, difference).re / dot(x, x).re);
  });
  return Math.max(...residuals);
}

/** The largest |<x_i|B|x_j> − δ_ij|. */
function worstOverlap(vectors, metric) {
  const images = vectors.map((x) => (metric ? metric.apply(x) : x));
  return Math.max(...vectors.flatMap((x, i) => images.map((y, j) => modulus(minus(dot(x, y), +(i === j))))));
}

/** The largest distance between two lists of numbers, position by position. */
function distance(found, expected) {
  expect(found).toHaveLength(expected.length);
  return Math.max(...[...found].map((z, k) => modulus(minus(z, expected[k]))));
}

/** The same for lists in any order. */
function setDistance(found, expected) {
  const rest = [...expected];
  const nearest = (z) => rest.sort((a, b) => modulus(minus(b, z)) - modulus(minus(a, z))).pop() ?? NaN;
  expect(found).toHaveLength(expected.length);
  return distance(found, [...found].map(nearest));
}

const withCode = (code, text = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(text) });

module.exports = {
  complex,
  conjugate,
  distance,
  dot,
  matrixOf,
  minus,
  modulus,
  randomNumbers,
  range,
  setDistance,
  times,
  withCode,
  worstOverlap,
  worstResidual,
};
