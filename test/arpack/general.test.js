const { AsymmetricSolver, ComplexSolver, Matrix, SymmetricSolver, eighSync } = require('fockspace');
const {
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
} = require('../linalg/reference');
const { expectWarning, withWarnings } = require('../support/warnings');
const {
  asCallback,
  best,
  cosines,
  diagonal,
  pathLaplacian,
  realWithSpectrum,
  rotated,
  tridiagonal,
  withMass,
} = require('./problems');

const n = 60;
const random = randomNumbers(7);
const scattered = (count) => range(count, () => ({ re: 4 * random(), im: 3 * random() }));
const withConjugates = (values) =>
  values.flatMap(({ re, im }) => [
    { re, im: Math.abs(im) },
    { re, im: -Math.abs(im) },
  ]);
const pole = (z, sigma) => times(conjugate(minus(z, sigma)), modulus(minus(z, sigma)) ** -2);

const ranks = {
  largestMagnitude: (z) => -modulus(z),
  smallestMagnitude: modulus,
  largestReal: (z) => -z.re,
  smallestReal: (z) => z.re,
  largestImag: (z) => -z.im,
  smallestImag: (z) => z.im,
};

function expectEigenpairs(result, expected, a, mass) {
  expect(setDistance(result.eigenvalues, expected)).toBeLessThan(1e-10);
  expect(worstResidual(a, result, mass)).toBeLessThan(1e-10);
  for (const x of result.eigenvectors) expect(worstOverlap([x], mass)).toBeLessThan(1e-12);
}

/** Q†AQ is triangular, but for the 2 × 2 blocks of a real matrix, and A Q = M Q (Q†AQ). */
function expectSchurForm({ eigenvalues, schurVectors }, a, mass) {
  expect(worstOverlap(schurVectors, mass)).toBeLessThan(1e-12);
  const q = new Matrix(schurVectors).transpose();
  const t = q.adjoint().mul(a).mul(q);
  const difference = a.mul(q).sub((mass ? mass.mul(q) : q).mul(t));
  expect(Math.max(...difference.data.map(Math.abs))).toBeLessThan(1e-10);
  [...eigenvalues].forEach((value, j) => {
    const below = range(t.rows).slice(j + (!a.isComplex && value.im > 0 ? 2 : 1));
    for (const i of below) expect(modulus(t.get(i, j))).toBeLessThan(1e-10);
    expect(t.get(j, j).re).toBeCloseTo(value.re, 9);
  });
}

describe('AsymmetricSolver', () => {
  const solver = new AsymmetricSolver(n);
  const spectrum = withConjugates(scattered(n / 2));
  const plain = realWithSpectrum(spectrum);
  const { a, mass } = withMass(plain);

  test.each(Object.keys(ranks))('%s', async (select) => {
    const result = await solver.solve(plain, { count: 4, select, ncv: 50, schurVectors: true });
    expectEigenpairs(
      result,
      best(spectrum, 4, (z) => ranks[select]({ re: z.re, im: Math.abs(z.im) })),
      plain,
    );
    expectSchurForm(result, plain);
    expect(result.stats.iterations > 0).toBe(select !== 'smallestImag');
  });

  test('smallestImag finds the copies of a pair inside the spectrum', () => {
    const inner = withConjugates([{ re: 0.3, im: 1e-3 }]);
    const matrix = realWithSpectrum([...spectrum.slice(4), ...inner, ...inner]);
    const result = solver.solveSync(matrix, { count: 4, select: 'smallestImag' });
    expectEigenpairs(result, [...inner, ...inner], matrix);
  });

  test.each([0, 1, 2])('smallestImag iterates in a large space, from seed %i', async (seed) => {
    // Blocks of 2 × 2 with the eigenvalues 8 + cos k ± i (4 + sin k), but 1 and 2 in the first.
    const size = 2100;
    const apply = (x, y) => {
      [y[0], y[1]] = [x[0] + x[1], 2 * x[1]];
      for (let k = 2; k < size; k += 2) {
        const [re, im] = [8 + Math.cos(k), 4 + Math.sin(k)];
        [y[k], y[k + 1]] = [re * x[k] - im * x[k + 1], im * x[k] + re * x[k + 1]];
      }
    };
    const solve = () =>
      new AsymmetricSolver(size).solveSync(apply, { count: 2, select: 'smallestImag', seed });
    const result = await expectWarning(solve, 'UNRESOLVED', /copies/);
    expect(setDistance(result.eigenvalues, [complex(1), complex(2)])).toBeLessThan(1e-10);
    expect(result.stats.iterations).toBeGreaterThan(0);
  });

  test('keeps a conjugate pair together, the upper one first', () => {
    const skew = tridiagonal(n, -1, 0.5, 1);
    const { eigenvalues } = solver.solveSync(asCallback(skew), { count: 3 });
    const expected = withConjugates(
      cosines(n)
        .slice(0, 2)
        .map((c) => ({ re: 0.5, im: 2 * c })),
    );
    expect(distance(eigenvalues, expected)).toBeLessThan(1e-12);
  });

  const sigma = { re: 0.4, im: 0.9 };
  test.each([
    ['inverse', undefined, (z) => z],
    ['shiftInvert', 0.4, (z) => pole(z, 0.4)],
    ['shiftInvertReal', sigma, (z) => minus(pole(z, sigma), times(-1, pole(z, conjugate(sigma))))],
    ['shiftInvertImag', sigma, (z) => minus(pole(z, sigma), pole(z, conjugate(sigma)))],
  ])('mode %s gives Rayleigh quotients of the original problem', async (mode, shift, thetaOf) => {
    const result = await solver.solve(a, { count: 6, mode, sigma: shift, mass, schurVectors: true });
    expectEigenpairs(
      result,
      best(spectrum, 6, (z) => -modulus(thetaOf(z))),
      a,
      mass,
    );
    expectSchurForm(result, a, mass);
    const quotients = result.eigenvectors.map((x) => dot(x, a.apply(x)));
    expect(distance(result.eigenvalues, quotients)).toBeLessThan(1e-12);
  });

  test('a complex sigma gives the inverse callback complex vectors', () => {
    const inverse = asCallback(diagonal(range(n, (i) => pole(i, { re: 7.2, im: 1 }))));
    const levels = diagonal(range(n));
    const options = { count: 3, mode: 'shiftInvertImag', sigma: { re: 7.2, im: 1 }, inverse };
    expectEigenpairs(solver.solveSync(asCallback(levels), options), [6, 7, 8], levels);
  });

  test('a pair that the transformation maps to one real θ', () => {
    const skew = tridiagonal(n, -1, 0.5, 1);
    const options = { count: 2, mode: 'shiftInvertImag', sigma: { re: 0.5, im: 2.1 } };
    expectEigenpairs(
      solver.solveSync(skew, options),
      withConjugates([{ re: 0.5, im: 2 * cosines(n)[0] }]),
      skew,
    );
  });

  test.each(range(10))('finds 0, and every copy with orthogonal eigenvectors, from seed %i', (seed) => {
    const pair = withConjugates([{ re: 1, im: 1 }]);
    const lowest = [0, 0, 0, ...pair, ...pair];
    const degenerate = realWithSpectrum([...lowest, ...range(n - 7, (i) => 2 + i / 4)]);
    const result = solver.solveSync(degenerate, { count: 7, select: 'smallestReal', seed });
    expectEigenpairs(result, lowest, degenerate);
    const gram = matrixOf(7, (i, j) => dot(result.eigenvectors[i], result.eigenvectors[j]));
    expect(eighSync(gram).eigenvalues[0]).toBeGreaterThan(0.1);
    for (const value of [complex(0), ...pair]) {
      const isCopy = [...result.eigenvalues].map((z) => modulus(minus(z, value)) < 1e-10);
      expect(worstOverlap(result.eigenvectors.filter((_, k) => isCopy[k]))).toBeLessThan(1e-12);
    }
  });

  test.each([1, 1e-6])('a Jordan block with coupling %d gives only true eigenvectors', async (coupling) => {
    const jordan = new Matrix([
      [1, coupling, 0],
      [0, 1, 0],
      [0, 0, 0.5],
    ]);
    const { result, warnings } = await withWarnings(() =>
      new AsymmetricSolver(3).solveSync(jordan, { count: 2 }),
    );
    expectEigenpairs(result, [1, 1], jordan);
    expect(warnings.map(({ code }) => code)).toEqual(coupling === 1 ? ['ILL_CONDITIONED'] : []);
  });
});

describe('ComplexSolver', () => {
  const solver = new ComplexSolver(n);
  const spectrum = scattered(n);
  const stretch = (power) => diagonal(range(n, (i) => (1 + i / n) ** power)).toDense();
  const plain = stretch(1)
    .mul(rotated(diagonal(spectrum), true))
    .mul(stretch(-1));
  const { a, mass } = withMass(plain);

  test.each(Object.keys(ranks))('%s, the most wanted first', async (select) => {
    const result = await solver.solve(asCallback(plain), { count: 4, select, ncv: 50, schurVectors: true });
    expect(distance(result.eigenvalues, best(spectrum, 4, ranks[select]))).toBeLessThan(1e-10);
    expect(worstResidual(plain, result)).toBeLessThan(1e-10);
    expectSchurForm(result, plain);
  });

  test('the inverse and the shift-and-invert mode', async () => {
    const sigma = { re: 0.4, im: -0.9 };
    expectEigenpairs(
      await solver.solve(a, { count: 4, mass }),
      best(spectrum, 4, ranks.largestMagnitude),
      a,
      mass,
    );
    const shifted = await solver.solve(a, { count: 4, mass, sigma, schurVectors: true });
    expectEigenpairs(
      shifted,
      best(spectrum, 4, (z) => modulus(minus(z, sigma))),
      a,
      mass,
    );
    expectSchurForm(shifted, a, mass);
  });

  test('a real sparse matrix with a complex sigma', () => {
    const skew = tridiagonal(n, -1, 0, 1);
    const expected = best(cosines(n), 3, (c) => Math.abs(2 * c - 1)).map((c) => ({ re: 0, im: 2 * c }));
    expectEigenpairs(solver.solveSync(skew, { count: 3, sigma: { re: 0, im: 1 } }), expected, skew);
  });

  test('a Hermitian problem gets real, ascending values and orthonormal vectors', () => {
    const hermitian = rotated(diagonal(range(n, (i) => Math.floor(i / 3))), true);
    for (const [operator, options] of [
      [hermitian, { select: 'smallestReal' }],
      [asCallback(hermitian), { select: 'smallestReal' }],
      [hermitian, { sigma: { re: 0, im: 0.5 } }],
    ]) {
      const result = solver.solveSync(operator, { count: 7, schurVectors: true, ...options });
      expect(distance(result.eigenvalues, [0, 0, 0, 1, 1, 1, 2])).toBeLessThan(1e-12);
      expect([...result.eigenvalues].map((z) => z.im)).toEqual(range(7, () => 0));
      expect(worstOverlap(result.eigenvectors)).toBeLessThan(1e-13);
      expectSchurForm(result, hermitian);
    }
    expect(() => solver.solveSync(hermitian, { select: 'largestImag' })).toThrow(/no imaginary parts/);
  });

  test('a small decay rate is not taken for rounding', () => {
    const decaying = diagonal(range(n, (i) => ({ re: i, im: -1e-9 })));
    const { eigenvalues } = solver.solveSync(asCallback(decaying), { select: 'smallestReal' });
    expect(eigenvalues.get(0).im / 1e-9).toBeCloseTo(-1, 4);
  });
});

describe.each([SymmetricSolver, AsymmetricSolver, ComplexSolver].map((Solver) => [Solver.name, Solver]))(
  '%s',
  (_, Solver) => {
    const select = Solver === SymmetricSolver ? 'smallest' : 'smallestReal';

    test.each([
      ['0', () => 0, [0, 0, 0]],
      ['1', () => 1, [1, 1, 1]],
      ['diag(0, 1, ..., 199)', (i) => i, [0, 1, 2]],
    ])('the lowest three of %s', (_, level, expected) => {
      const select = Solver === SymmetricSolver ? 'smallest' : 'smallestReal';
      const { eigenvalues } = new Solver(200).solveSync(diagonal(range(200, level)), { count: 3, select });
      expect(setDistance(eigenvalues, expected)).toBeLessThan(1e-10);
    });

    test('the Laplacian of a path is singular at the shift 0, and has its levels beside it', () => {
      const solve = (sigma) => new Solver(50).solveSync(pathLaplacian(50), { count: 3, sigma });
      expect(() => solve(0)).toThrow(withCode('SINGULAR_MATRIX', 'Move sigma'));
      expect(setDistance(solve(-1e-3).eigenvalues, [0, 0.003947, 0.015771])).toBeLessThan(5e-7);
    });

    test.each([1, 2, 3, 4, 25])('every count in dimension %i', (size) => {
      const a = tridiagonal(size, -1, 0, -1);
      const levels = cosines(size).map((c) => -2 * c);
      for (const count of range(size, (k) => k + 1)) {
        for (const ncv of [undefined, count + 2 + (count >> 1)]) {
          expectEigenpairs(new Solver(size).solveSync(a, { count, select, ncv }), levels.slice(0, count), a);
        }
      }
    });

    test('custom shifts steer the restarts', async () => {
      const a = diagonal(range(n));
      const requests = [];
      // Chebyshev nodes on the unwanted part of the spectrum.
      const shifts = (request) => {
        requests.push(request);
        return range(request.count, (k) => 31 + 28 * Math.cos((Math.PI * (k + 0.5)) / request.count));
      };
      const result = await new Solver(n).solve(a, { count: 3, select, ncv: 14, shifts });
      expectEigenpairs(result, [0, 1, 2], a);
      const values = [...requests[0].ritzValues].map((z) => complex(z).re);
      expect([values.length, requests[0].bounds.length, requests[0].count]).toEqual([14, 14, 11]);
      expect(values[13]).toBe(Math.min(...values));
      expect(values[0]).toBeGreaterThan(50);

      const harmful = ({ count }) => range(count, () => 0);
      const options = { select, ncv: 14, maxIterations: 50 };
      await expect(new Solver(n).solve(a, { ...options, shifts: harmful })).rejects.toThrow(/maxIterations/);
      await expect(new Solver(n).solve(a, { ...options, shifts: () => [1] })).rejects.toThrow(
        /result of shifts/,
      );
    });
  },
);

test('complex shifts of a real problem come in conjugate pairs', () => {
  const spectrum = withConjugates(scattered(n / 2));
  const a = realWithSpectrum(spectrum);
  const solve = (shifts) => new AsymmetricSolver(n).solveSync(a, { count: 2, shifts });
  const exact = ({ ritzValues, count }) => [...ritzValues].slice(0, count);
  expectEigenpairs(solve(exact), best(spectrum, 2, ranks.largestMagnitude), a);
  expect(() => solve(({ count }) => range(count, () => ({ re: 0, im: 1 })))).toThrow(/conjugate must follow/);
});

test.each([
  ['SymmetricSolver', SymmetricSolver],
  ['ComplexSolver', ComplexSolver],
])('%s takes the least ncv on a complex operator', (_, Solver) => {
  // Twenty blocks 4⁻ᵏ (2 + σʸ), with the eigenvalues 3 × 4⁻ᵏ and 4⁻ᵏ.
  const entry = (i, j) =>
    i >> 1 === j >> 1 ? { re: (i === j ? 2 : 0) / 4 ** (i >> 1), im: (i - j) / 4 ** (i >> 1) } : 0;
  const a = Matrix.from(range(40, (i) => range(40, (j) => entry(i, j))));
  const result = new Solver(40).solveSync(a, { count: 1, ncv: 2, select: 'largestMagnitude' });
  expectEigenpairs(result, [3], a);
});
