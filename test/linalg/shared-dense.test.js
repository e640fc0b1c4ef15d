// Matrices large enough for their work to be shared among the cores.
const fc = require('fast-check');
const { eigh, eighSync, Matrix } = require('fockspace/linalg');
const { distance, matrixOf, randomNumbers, range, worstOverlap, worstResidual } = require('./reference');

function randomHermitian(n, isComplex, isKept = () => true) {
  const random = randomNumbers(n);
  const half = matrixOf(n, (i, j) =>
    !isKept(i, j) ? 0 : isComplex ? { re: random(), im: random() } : random(),
  );
  return half.add(half.adjoint());
}

/** Every so many vectors stand for all, and the traces vouch for the values. */
function expectEigensystem(a, scale = 1) {
  const { eigenvalues, eigenvectors } = eighSync(a);
  const isSampled = (_, k) => k % 13 < 2;
  const sample = { eigenvalues: eigenvalues.filter(isSampled), eigenvectors: eigenvectors.filter(isSampled) };
  expect(worstResidual(a, sample)).toBeLessThanOrEqual(1e-12 * scale);
  expect(worstOverlap(sample.eigenvectors)).toBeLessThan(1e-13);
  expect(eigenvalues).toEqual(eigenvalues.toSorted());
  expect(distance(eighSync(a, { vectors: false }).eigenvalues, eigenvalues)).toBeLessThanOrEqual(
    1e-12 * scale,
  );
  return eigenvalues;
}

test('random matrices: full, banded, and in blocks', () => {
  const patterns = [
    () => true,
    (i, j) => Math.abs(i - j) < 3,
    (i, j) => i % 7 === j % 7,
    (i, j) => i >> 6 === j >> 6,
  ];
  const property = fc.property(
    fc.integer({ min: 200, max: 300 }),
    fc.boolean(),
    fc.nat(3),
    (n, isComplex, pattern) => {
      expectEigensystem(randomHermitian(n, isComplex, patterns[pattern]));
    },
  );
  fc.assert(property, { seed: 5, numRuns: Number(process.env.RUNS ?? 8) });
});

const n = 257;
test.each([
  ['zero', () => 0, () => 0],
  ['the identity', (i, j) => Number(i === j), () => 1],
  ['a descending diagonal', (i, j) => (i === j ? (n - 1 - i) / n : 0), (k) => k / n],
  ['rank one', () => 1 / n, (k) => Number(k === n - 1)],
  ['a chain', (i, j) => Number(Math.abs(i - j) === 1), (k) => -2 * Math.cos((Math.PI * (k + 1)) / (n + 1))],
  [
    'a ring',
    (i, j) => Number([1, n - 1].includes(Math.abs(i - j))),
    (k) => -2 * Math.cos((Math.PI * (k | 1)) / n),
  ],
])('the spectrum of %s', (_, entry, value) => {
  expect(distance(expectEigensystem(matrixOf(n, entry)), range(n, value))).toBeLessThan(1e-13);
});

test("Wilkinson's close pairs", () => {
  expectEigensystem(
    matrixOf(n, (i, j) => (i === j ? Math.abs((i % 21) - 10) : Number(Math.abs(i - j) === 1))),
  );
});

test.each([1e-290, 1e290])('elements of the size %d', (size) => {
  const chain = (unit) => matrixOf(n, (i, j) => unit / (1 + Math.abs(i - j)));
  const scaledBack = eighSync(chain(size)).eigenvalues.map((value) => value / size);
  expect(distance(scaledBack, eighSync(chain(1)).eigenvalues)).toBeLessThan(1e-13);
});

test.each([false, true])('the digits do not depend on threads; complex: %s', async (isComplex) => {
  const a = randomHermitian(530, isComplex);
  const [one, two] = [await eigh(a, { threads: 1 }), await eigh(a, { threads: 2 })];
  expect(distance(one.eigenvalues, two.eigenvalues)).toBe(0);
  for (const k of [0, 264, 529]) expect([...one.eigenvectors[k]]).toEqual([...two.eigenvectors[k]]);
});

test('a product of several tiles', () => {
  const [rows, inner, cols] = [401, 3, 790];
  const left = new Matrix(range(rows, (i) => range(inner, (k) => i + k)));
  const right = new Matrix(range(inner, (k) => range(cols, (j) => (k === 1 ? j : 1))));
  const product = left.mul(right);
  const wrong = range(rows * cols).filter((at) => {
    const [i, j] = [at % rows, Math.floor(at / rows)];
    return product.get(i, j).re !== (i + 1) * (j + 2);
  });
  expect(wrong.length).toBe(0);
});
