// Non-Hermitian eigenvalues are right, or come with a warning.
const {
  AsymmetricSolver,
  ComplexSolver,
  eigSync,
  Matrix,
  SparseMatrix,
  SymmetricSolver,
} = require('fockspace');
const { LOperator, makeMatrix, n, c, cDag, sector, sum } = require('fockspace');
const { heisenbergRing } = require('../support/systems');
const { matrixOf, modulus, randomNumbers, range, setDistance } = require('../linalg/reference');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');
const { asCallback, best, cosines, diagonal, rotated, tridiagonal } = require('./problems');

describe('an open chain with unequal hoppings', () => {
  const size = 72;
  const [real, complex] = [new AsymmetricSolver(size), new ComplexSolver(size)];
  const top = { select: 'largestReal' };
  const mass = diagonal(range(size, () => 1));
  const chain = (right) => tridiagonal(size, right, 0, 1 - right);
  const solves = {
    eig: (a) => eigSync(a),
    'eig without vectors': (a) => eigSync(a, { vectors: false }),
    'eig of a complex matrix': (a) => {
      const values = [...eigSync(a.toDense().mul({ re: 0, im: 1 })).eigenvalues];
      return { eigenvalues: values.map(({ re, im }) => ({ re: im, im: -re })) };
    },
    matrix: (a) => real.solveSync(a, top),
    callback: (a) => real.solve(asCallback(a), { ...top, vectors: false }),
    complex: (a) => complex.solveSync(a, { ...top, ncv: 40 }),
    'all of the space': (a) => real.solveSync(a, { count: 3, ncv: size }),
    inverse: (a) => real.solveSync(a, { ...top, mass }),
    shiftInvert: (a) => real.solveSync(a, { sigma: 1.01, count: 2, mass }),
    shiftInvertReal: (a) => real.solveSync(a, { sigma: { re: 0.9, im: 0.3 }, count: 2 }),
    shiftInvertImag: (a) => real.solveSync(a, { sigma: { re: 0.9, im: 0.3 }, mode: 'shiftInvertImag' }),
    'complex shiftInvert': (a) => complex.solveSync(a, { sigma: { re: 0.9, im: 0.1 }, count: 2 }),
  };

  test.each(Object.keys(solves))('warns at 0.7 and 0.3, and is right at 0.52 and 0.48: %s', async (name) => {
    await expectWarning(() => solves[name](chain(0.7)), 'ILL_CONDITIONED', /far from normal/);
    const { eigenvalues } = await expectNoWarning(() => solves[name](chain(0.52)));
    const exact = cosines(size).map((x) => 2 * Math.sqrt(0.52 * 0.48) * x);
    for (const { re, im } of eigenvalues)
      expect(Math.min(...exact.map((x) => Math.hypot(re - x, im)))).toBeLessThan(1e-11);
  });

  test('as an LOperator', async () => {
    const hop = (i) =>
      cDag(i + 1)
        .mul(c(i))
        .mul(0.7)
        .add(
          cDag(i)
            .mul(c(i + 1))
            .mul(0.3),
        );
    const H = sum(range(61, hop));
    const basis = sector(H, { fix: [{ operator: sum(range(62, (i) => n(i))), value: 1 }] });
    await expectWarning(
      () => new AsymmetricSolver(62).solve(new LOperator(H, basis), top),
      'ILL_CONDITIONED',
    );
  });

  test('a loose tolerance warns sooner', async () => {
    const solve = (tolerance) =>
      new AsymmetricSolver(40).solveSync(tridiagonal(40, 0.7, 0, 0.3), { ...top, tolerance, count: 2 });
    await expectNoWarning(() => solve(0));
    await expectWarning(() => solve(1e-5), 'ILL_CONDITIONED', /tolerance 0.00001/);
  });
});

test('eig warns of a Jordan block, unless the matrix is triangular', async () => {
  const jordan = tridiagonal(4, 0, 1, 1);
  await expectWarning(() => eigSync(rotated(jordan, false)), 'ILL_CONDITIONED', /4 of 4/);
  await expectNoWarning(() => eigSync(jordan));
});

test('eig does not warn of degenerate, random or badly scaled matrices', async () => {
  const random = randomNumbers(3);
  const H = heisenbergRing(6);
  const scaled = matrixOf(6, (i, j) => 1e4 ** (i - j) / (1 + Math.abs(i - j)));
  const degenerate = makeMatrix(new LOperator(H, sector(H))).mul({ re: 1, im: 1 });
  for (const a of [
    degenerate,
    matrixOf(100, () => random()),
    scaled,
    new Matrix([
      [0, 1],
      [-1, 0],
    ]),
  ])
    await expectNoWarning(() => eigSync(a));
});

test.each([
  ['largestMagnitude', 5],
  ['largestReal', 0],
])('hundreds of copies of a level of a large normal operator do not warn: %s', async (select, expected) => {
  const size = 2100;
  // Blocks of 2 × 2, with the eigenvalues 0 and −1 ± i ... −4 ± 3i.
  const entries = range(size / 2).flatMap((k) => {
    const [i, re, im] = [2 * k, -(k % 5), k % 5 && 1 + (k % 3)];
    return [
      [i, i, re],
      [i + 1, i + 1, re],
      [i, i + 1, im],
      [i + 1, i, -im],
    ];
  });
  const a = new SparseMatrix(size, size, entries);
  const { eigenvalues } = await expectNoWarning(() => new AsymmetricSolver(size).solveSync(a, { select }));
  expect(modulus(eigenvalues.get(0))).toBeCloseTo(expected, 11);
});

describe('eigenvalues that Arnoldi’s method can pass over', () => {
  const cloud = (size, seed) => {
    const random = randomNumbers(seed);
    return range(size, () => ({ re: random(), im: random() }));
  };

  test('those nearest to 0 inside a small spectrum are all found', async () => {
    const spectrum = cloud(150, 1);
    const solve = () =>
      new ComplexSolver(150).solveSync(diagonal(spectrum), { count: 3, select: 'smallestMagnitude' });
    const { eigenvalues } = await expectNoWarning(solve);
    expect(setDistance(eigenvalues, best(spectrum, 3, modulus))).toBeLessThan(1e-12);
  });

  test('inside a large spectrum there is a warning, and beside it none', async () => {
    const solve = (centre) => {
      const rest = range(2099, (k) => centre + (-1) ** k * (3 + Math.cos(k)));
      return new ComplexSolver(2100).solveSync(diagonal([{ re: 0.1, im: 0.01 }, ...rest]), {
        select: 'smallestMagnitude',
        tolerance: 1e-6,
      });
    };
    const { warnings, result } = await withWarnings(() => solve(0));
    expect(warnings.map(({ code }) => code)).toEqual(['UNRESOLVED']);
    expect(result.eigenvalues.get(0).re).toBeCloseTo(0.1, 6);
    await expectNoWarning(() => solve(9));
  });

  test('at a crowded edge they are found', async () => {
    for (const seed of range(20)) {
      const spectrum = cloud(100, seed + 1).map(({ re, im }) => ({ re: -5 * re ** 4, im: im / 2 }));
      const options = { count: 2, select: 'largestImag', ncv: 16, seed };
      const { eigenvalues } = await expectNoWarning(() =>
        new ComplexSolver(100).solveSync(diagonal(spectrum), options),
      );
      expect(
        setDistance(
          eigenvalues,
          best(spectrum, 2, (z) => -z.im),
        ),
      ).toBeLessThan(1e-10);
    }
  });
});

test('start and shifts have no effect without an iteration', async () => {
  const solve = (size) =>
    new SymmetricSolver(size).solveSync(diagonal(range(size)), { start: new Float64Array(size).fill(1) });
  await expectWarning(() => solve(5), 'NO_EFFECT', /^start .* diagonalized whole/);
  await expectNoWarning(() => solve(50));
  const small = new SparseMatrix(2, 2, [[0, 0, 1]]);
  await expectWarning(
    () => new AsymmetricSolver(2).solveSync(small, { shifts: () => [] }),
    'NO_EFFECT',
    /^shifts/,
  );
});

test('endless shifts are refused', () => {
  function* shifts() {
    for (;;) yield 0;
  }
  expect(() => new SymmetricSolver(100).solveSync(diagonal(range(100)), { shifts })).toThrow(
    /result of shifts/,
  );
});
