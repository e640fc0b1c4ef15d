const { eig, eigh, eighSync, eigSync, Matrix, SparseMatrix } = require('fockspace/linalg');
const {
  distance,
  dot,
  matrixOf,
  randomNumbers,
  range,
  setDistance,
  withCode,
  worstOverlap,
  worstResidual,
} = require('./reference');

function randomMatrix(n, isComplex, seed = n) {
  const random = randomNumbers(seed);
  return matrixOf(n, () => (isComplex ? { re: random(), im: random() } : random()));
}

const hermitianPart = (a) => a.add(a.adjoint());

// The larger sizes reach the blocked kernels, which differ from processor to processor.
describe.each([false, true])('complex: %s', (isComplex) => {
  test.each([1, 2, 7, 40, 200])('eigh leaves no residual in dimension %i', async (n) => {
    const a = hermitianPart(randomMatrix(n, isComplex));
    const result = await eigh(a);
    expect(worstResidual(a, result)).toBeLessThan(1e-12);
    expect(worstOverlap(result.eigenvectors.slice(0, 20))).toBeLessThan(1e-13);
    expect(result.eigenvalues).toEqual(result.eigenvalues.toSorted());
    expect(distance(eighSync(a, { vectors: false }).eigenvalues, result.eigenvalues)).toBeLessThan(1e-12);
  });

  test.each([1, 2, 7, 40, 200])('eig leaves no residual in dimension %i', async (n) => {
    const a = randomMatrix(n, isComplex);
    const result = await eig(a);
    expect(worstResidual(a, result)).toBeLessThan(1e-12);
    expect(
      distance(
        result.eigenvectors.map((x) => dot(x, x)),
        range(n, () => 1),
      ),
    ).toBeLessThan(1e-13);
    expect(setDistance(eigSync(a, { vectors: false }).eigenvalues, result.eigenvalues)).toBeLessThan(1e-11);
  });
});

test('known spectra', () => {
  const chain = new SparseMatrix(
    9,
    9,
    range(8).flatMap((i) => [
      [i, i + 1, -1],
      [i + 1, i, -1],
    ]),
  );
  const levels = range(9, (k) => -2 * Math.cos((Math.PI * (k + 1)) / 10));
  expect(distance(eighSync(chain).eigenvalues, levels)).toBeLessThan(1e-14);
  expect(
    distance(
      eigSync([
        [0, -1],
        [1, 0],
      ]).eigenvalues,
      [
        { re: 0, im: -1 },
        { re: 0, im: 1 },
      ],
    ),
  ).toBeLessThan(1e-15);
  expect(eighSync([]).eigenvalues).toHaveLength(0);
  expect(eigSync([[1]], { vectors: false }).eigenvectors).toEqual([]);
});

test('concurrent calls give the same bits as single ones', async () => {
  const matrices = range(12, (k) => hermitianPart(randomMatrix(120, k % 2 === 1, k)));
  const bits = ({ eigenvectors }) => Buffer.from((eigenvectors[0].data ?? eigenvectors[0]).buffer);
  const together = await Promise.all(matrices.map((a) => eigh(a)));
  matrices.forEach((a, k) => expect(bits(together[k]).equals(bits(eighSync(a)))).toBe(true));
});

test('errors name the cause', async () => {
  await expect(
    eigh([
      [1, 2],
      [3, 4],
    ]),
  ).rejects.toEqual(withCode('NOT_HERMITIAN', '[0][1] differs from [1][0]. Use eig'));
  await expect(eig([[1, 2]])).rejects.toEqual(withCode('INVALID_ARGUMENT', '1 × 2'));
  await expect(eig([[1]], { vector: true })).rejects.toEqual(withCode('UNKNOWN_OPTION', "'vectors'"));
  await expect(eigh(Matrix.identity(300), { memoryLimit: 1e6 })).rejects.toEqual(
    withCode('OUT_OF_MEMORY', 'MB'),
  );
  await expect(eigh(new SparseMatrix(1e6, 1e6, []))).rejects.toEqual(withCode('OUT_OF_MEMORY', '24 TB'));
  await expect(eigh([[1]], { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  const spoiled = Matrix.identity(3);
  spoiled.data[4] = NaN;
  expect(() => eigSync(spoiled)).toThrow(withCode('NOT_FINITE'));
  structuredClone(spoiled.data, { transfer: [spoiled.data.buffer] });
  expect(() => eighSync(spoiled)).toThrow(withCode('INVALID_ARGUMENT', 'detached'));
});
