// The sign formulas of J. Phys. A 54, 393001 (2021), entry by entry. A block is a list of bit positions.
const { Matrix } = require('fockspace');
const { fockSpace, numberConservation } = require('fockspace/subsystem');
const { expectClose } = require('../support/matchers');
const { randomNumbers, times } = require('../support/reference');
const { range } = require('../support/systems');
const { real } = require('../support/lehmann');

const bit = (n, i) => (n >> i) & 1;
const signOf = (exponent) => (exponent % 2 ? -1 : 1);
const total = (list, term) => list.reduce((sum, item) => sum + term(item), 0);

const restricted = (n, block) => block.reduce((packed, i, k) => packed | (bit(n, i) << k), 0);

const f = (block, m, n) =>
  signOf(total(block, (i) => bit(n, i) * total(block, (k) => (k > i ? bit(m, k) + bit(n, k) : 0))));

const h = (blocks, m, n) => blocks.reduce((sign, block) => sign * f(block, m, n), f(blocks.flat(), m, n));

const u = (blocks, n) =>
  signOf(
    total(range(blocks.length), (s) =>
      total(blocks[s], (k) => total(blocks.slice(s + 1).flat(), (i) => (i < k ? bit(n, k) * bit(n, i) : 0))),
    ),
  );

const tabulate = (dim, entry) => new Matrix(range(dim).map((m) => range(dim).map((n) => entry(m, n))));

function kron(matrices, blocks, sign = (m, n) => h(blocks, m, n)) {
  return tabulate(2 ** blocks.flat().length, (m, n) =>
    blocks.reduce(
      (value, block, s) => times(value, matrices[s].get(restricted(m, block), restricted(n, block))),
      real(sign(m, n)),
    ),
  );
}

function trace(matrix, block, all, phases = true) {
  const rest = all.filter((i) => !block.includes(i));
  const rows = range(2 ** block.length).map(() => range(2 ** block.length).map(() => real(0)));
  for (const m of range(matrix.rows)) {
    for (const n of range(matrix.rows).filter((n) => restricted(n, rest) === restricted(m, rest))) {
      const term = times(matrix.get(m, n), real(phases ? f(all, m, n) * f(block, m, n) : 1));
      const sum = rows[restricted(m, block)][restricted(n, block)];
      Object.assign(sum, { re: sum.re + term.re, im: sum.im + term.im });
    }
  }
  return new Matrix(rows);
}

function randomMatrix(dim, seed, keep = () => true) {
  const random = randomNumbers(seed);
  return tabulate(dim, (m, n) => (keep(m, n) ? { re: random(), im: seed % 2 ? random() : 0 } : 0));
}

const withParticles = (modes, ...sectors) => fockSpace(modes, { symmetry: numberConservation({ sectors }) });

const dense = (matrix) => matrix.toDense?.() ?? Matrix.from(matrix);

function expectMatrix(actual, expected, tolerance = 1e-13) {
  const [a, b] = [actual, expected].map(dense);
  expect([a.rows, a.cols]).toEqual([b.rows, b.cols]);
  const difference = a.sub(b).data;
  expectClose(difference, new Float64Array(difference.length), tolerance);
}

module.exports = {
  dense,
  expectMatrix,
  f,
  kron,
  randomMatrix,
  real,
  restricted,
  tabulate,
  times,
  trace,
  u,
  withParticles,
};
