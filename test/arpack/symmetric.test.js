const fc = require('fast-check');
const { ComplexArray, SparseMatrix, SymmetricSolver } = require('fockspace');
const { distance, range, withCode, worstOverlap, worstResidual } = require('../linalg/reference');
const {
  ascending,
  asCallback,
  best,
  cosines,
  diagonal,
  pathLaplacian,
  rotated,
  tridiagonal,
  withMass,
} = require('./problems');

const n = 80;
const solver = new SymmetricSolver(n);

function expectEigenpairs(result, expected, a, mass, metric = mass) {
  expect(distance(result.eigenvalues, ascending(expected))).toBeLessThan(1e-11);
  expect(worstResidual(a, result, mass)).toBeLessThan(1e-11);
  expect(worstOverlap(result.eigenvectors, metric)).toBeLessThan(1e-12);
}

describe('selection rules', () => {
  const a = tridiagonal(n, -1, 0.37, -1);
  const levels = cosines(n).map((c) => 0.37 - 2 * c);
  const wanted = {
    smallest: levels.slice(0, 5),
    largest: levels.slice(-5),
    smallestMagnitude: best(levels, 5, Math.abs),
    largestMagnitude: best(levels, 5, (x) => -Math.abs(x)),
    bothEnds: [...levels.slice(0, 2), ...levels.slice(-3)],
  };

  test.each(Object.keys(wanted))('%s, for every form of operator', async (select) => {
    for (const operator of [a, a.toDense(), asCallback(a)]) {
      const result = await solver.solve(operator, { count: 5, select, ncv: 30 });
      expectEigenpairs(result, wanted[select], a);
      expect(result.stats.iterations).toBeGreaterThan(0);
    }
  });

  test('values ascend without vectors too', () => {
    const { eigenvalues, eigenvectors } = solver.solveSync(a, { count: 5, vectors: false });
    expect(distance(eigenvalues, wanted.smallest)).toBeLessThan(1e-13);
    expect(eigenvectors).toEqual([]);
  });
});

describe('modes', () => {
  // Linear finite elements on a string.
  const [a, mass] = [tridiagonal(n, -1, 2, -1), tridiagonal(n, 1 / 6, 4 / 6, 1 / 6)];
  const levels = cosines(n).map((c) => (6 * (1 - c)) / (2 + c));
  const sigma = 1.3;
  const thetaOf = {
    inverse: (x) => x,
    shiftInvert: (x) => 1 / (x - sigma),
    buckling: (x) => x / (x - sigma),
    cayley: (x) => (x + sigma) / (x - sigma),
  };

  /** Solves a system with constant diagonals by elimination. */
  const eliminate = (middle, side) => (input, output) => {
    const pivots = [middle];
    output.set(input);
    for (let i = 1; i < n; i++) {
      output[i] -= (side / pivots[i - 1]) * output[i - 1];
      pivots.push(middle - side ** 2 / pivots[i - 1]);
    }
    for (let i = n - 1; i >= 0; i--) output[i] = (output[i] - side * (output[i + 1] ?? 0)) / pivots[i];
  };

  test.each(Object.keys(thetaOf))('%s, factorized and by callbacks', async (mode) => {
    const expected = best(levels, 4, (x) => -Math.abs(thetaOf[mode](x)));
    const options = {
      count: 4,
      mode,
      select: 'largestMagnitude',
      sigma: mode === 'inverse' ? undefined : sigma,
    };
    const inverse =
      mode === 'inverse' ? eliminate(4 / 6, 1 / 6) : eliminate(2 - (4 * sigma) / 6, -1 - sigma / 6);
    for (const result of [
      await solver.solve(a, { ...options, mass }),
      await solver.solve(a.toDense(), { ...options, mass: mass.toDense() }),
      await solver.solve(asCallback(a), { ...options, mass: asCallback(mass), inverse }),
    ]) {
      expectEigenpairs(result, expected, a, mass, mode === 'buckling' ? a : mass);
      expect(result.stats.metricApplications).toBeGreaterThan(result.stats.operatorApplications);
    }
  });

  test('the rule applies to θ, so largest means just above sigma', () => {
    const result = solver.solveSync(a, { count: 3, sigma, mass, select: 'largest' });
    expectEigenpairs(result, levels.filter((x) => x > sigma).slice(0, 3), a, mass);
  });

  test('buckling takes an indefinite mass, which the other modes refuse', () => {
    const stiffness = diagonal(range(n, (i) => i + 1));
    const signs = diagonal(range(n, (i) => (-1) ** i));
    const result = solver.solveSync(stiffness, { count: 2, sigma: -4.2, mass: signs, mode: 'buckling' });
    expectEigenpairs(result, [-6, -4], stiffness, signs, stiffness);
    expect(() => solver.solveSync(stiffness, { sigma: -4.2, mass: signs })).toThrow(/positive semi-definite/);
  });

  test.each([40, 5])('a mass matrix of rank %i', (rank) => {
    const stiffness = rotated(diagonal(range(n, (i) => i + 1)), false);
    const singular = rotated(diagonal(range(n, (i) => +(i < rank))), false);
    const options = { count: 3, mass: singular };
    expectEigenpairs(solver.solveSync(stiffness, { ...options, sigma: 0.4 }), [1, 2, 3], stiffness, singular);
    expect(() => solver.solveSync(stiffness, options)).toThrow(
      withCode('SINGULAR_MATRIX', 'mass is singular'),
    );
    expect(() => solver.solveSync(stiffness, { ...options, sigma: 0.4, count: 41 })).toThrow(
      `only ${rank} finite`,
    );
  });

  test('an inverse for another sigma is refused', () => {
    const options = { sigma, inverse: eliminate(2 - 0.5, -1) };
    expect(() => solver.solveSync(asCallback(a), options)).toThrow(/inverse does not solve/);
  });
});

describe('zero and degenerate levels', () => {
  test.each([
    ['0', () => 0, [0, 0, 0]],
    ['1', () => 1, [1, 1, 1]],
    ['diag(0, 1, ...)', (i) => i, [0, 1, 2]],
  ])('the lowest three of %s', async (_, level, expected) => {
    const a = diagonal(range(200, level));
    for (const complex of [false, true]) {
      expectEigenpairs(await new SymmetricSolver(200).solve(a, { count: 3, complex }), expected, a);
    }
  });

  test.each([0, 1e-8])('fourfold levels at tolerance %d', (tolerance) => {
    const a = diagonal(range(400, (i) => 1 + (i >> 2)));
    const result = new SymmetricSolver(400).solveSync(a, { count: 6, tolerance });
    expect(distance(result.eigenvalues, [1, 1, 1, 1, 2, 2])).toBeLessThan(1e-12);
    expect(worstOverlap(result.eigenvectors)).toBeLessThan(1e-13);
  });

  test('bound states below a dense band do not wait for the band to converge', () => {
    const a = diagonal([-3, -3, -2, ...range(5000, (i) => (i / 5000) ** 2)]);
    const { eigenvalues, stats } = new SymmetricSolver(a.rows).solveSync(a, { count: 3 });
    expect(distance(eigenvalues, [-3, -3, -2])).toBeLessThan(1e-13);
    expect(stats.operatorApplications).toBeLessThan(150);
  });

  test('any multiplicities, sizes, units and modes', () => {
    const problem = fc.record({
      steps: fc.array(fc.integer({ min: -6, max: 9 }), { minLength: 1, maxLength: 45, size: 'max' }),
      share: fc.nat(11),
      unit: fc.constantFrom(1, 1e-20, 1e15),
      isComplex: fc.boolean(),
      hasMass: fc.boolean(),
      isShifted: fc.boolean(),
      seed: fc.nat(),
    });
    const isSolved = ({ steps, share, unit, isComplex, hasMass, isShifted, seed }) => {
      const plain = rotated(diagonal(steps.map((x) => x * unit)), isComplex, seed);
      const { a, mass } = hasMass ? withMass(plain) : { a: plain };
      const count = 1 + (share % steps.length);
      const result = new SymmetricSolver(a.rows).solveSync(a, {
        count,
        mass,
        seed,
        sigma: isShifted ? 0.3 * unit : undefined,
      });
      const expected = best(steps, count, (x) => (isShifted ? Math.abs(x - 0.3) : x));
      expect(
        distance(
          result.eigenvalues.map((x) => x / unit),
          ascending(expected),
        ),
      ).toBeLessThan(1e-11);
      expect(worstResidual(a, result, mass) / unit).toBeLessThan(1e-10);
      expect(worstOverlap(result.eigenvectors, mass)).toBeLessThan(1e-12);
    };
    fc.assert(fc.property(problem, isSolved), { seed: 1, numRuns: 100 });
  });
});

describe('false convergence', () => {
  const a = pathLaplacian(50);
  const levels = range(3, (k) => 2 - 2 * Math.cos((Math.PI * k) / 50));

  test('a shift at an eigenvalue is an error', () => {
    for (const operator of [a, a.toDense(), rotated(a, true)]) {
      expect(() => new SymmetricSolver(50).solveSync(operator, { count: 3, sigma: 0 })).toThrow(
        withCode('SINGULAR_MATRIX', 'Move sigma'),
      );
    }
  });

  test.each([1e-3, 1e-9, 1e-14])('a shift within %d of one is right', (offset) => {
    for (const ncv of [12, 50]) {
      expectEigenpairs(new SymmetricSolver(50).solveSync(a, { count: 3, sigma: -offset, ncv }), levels, a);
    }
  });

  test('an operator that changes in mid-solve is caught', () => {
    let calls = 0;
    const drifting = (x, y) => {
      calls++;
      x.forEach((value, i) => (y[i] = (calls < 25 ? i : (i * 7) % n) * value));
    };
    expect(() => solver.solveSync(drifting)).toThrow(withCode('NOT_CONVERGED', 'converged falsely'));
  });
});

test('a complex Hermitian ring, as a matrix and as a callback', async () => {
  const hop = { re: -Math.cos(0.01), im: Math.sin(0.01) };
  const bond = (i) => [
    [i, (i + 1) % n, hop],
    [(i + 1) % n, i, { re: hop.re, im: -hop.im }],
  ];
  const a = new SparseMatrix(n, n, range(n).flatMap(bond));
  const expected = best(
    range(n, (k) => -2 * Math.cos((2 * Math.PI * k) / n + 0.01)),
    4,
    (x) => x,
  );
  const result = await solver.solve(asCallback(a), { count: 4, complex: true });
  expect(result.eigenvectors[0]).toBeInstanceOf(ComplexArray);
  expectEigenpairs(result, expected, a);
  expectEigenpairs(await solver.solve(a, { count: 4, sigma: -2.1 }), expected, a);
});

test('a start vector saves work, and a misleading one does no harm', () => {
  const a = diagonal(range(n));
  const cold = solver.solveSync(a, { tolerance: 1e-6, select: 'largest' });
  const firstResidual = (start) => {
    const residuals = [];
    solver.solveSync(a, {
      select: 'largest',
      start,
      ncv: 6,
      onProgress: (step) => residuals.push(step.residual),
    });
    return residuals[0];
  };
  expect(firstResidual(cold.eigenvectors[0])).toBeLessThan(1e-3 * firstResidual(undefined));
  const withoutGroundState = Float64Array.from(range(n, (i) => +(i > 4)));
  expectEigenpairs(solver.solveSync(a, { count: 2, start: withoutGroundState }), [0, 1], a);
});
