const fc = require('fast-check');
const { Poles } = require('fockspace');
const {
  BlockGreensFunction,
  GreensFunction,
  ImaginaryTimeMesh,
  MatsubaraMesh,
  RealMesh,
} = require('fockspace/greens');
const { expectError } = require('../support/errors');
const { bethe, gap, i, levels, occupation, overSemicircle } = require('./closed-forms');

const level = (mesh, energy) => GreensFunction.frequency(mesh).sub(energy).inverse();
const densityOf = (g, options) => g.density(options).trace().re;

/** The result, or undefined if the mesh was refused. */
function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (error.code !== 'NOT_CONVERGED') throw error;
    return undefined;
  }
}

describe('densities', () => {
  test('cached temperature: a run at β = 40 leaves no trace at β = 10', () => {
    const [cold, warm] = [40, 10].map((beta) => {
      const g = level(new MatsubaraMesh(beta, 1025), 0.3);
      const spins = new BlockGreensFunction({ up: g, down: g });
      return { spins, n: spins.totalDensity() };
    });
    expect(cold.n).toBeCloseTo(2 * occupation(0.3, 40), 12);
    expect(warm.n).toBeCloseTo(0.094852, 6);
    expectError(() => warm.spins.sub(cold.spins), 'INVALID_ARGUMENT', /different meshes/);
    expectError(
      () => warm.spins.toImaginaryTime(new ImaginaryTimeMesh(40, 99)),
      'INVALID_ARGUMENT',
      /same beta/,
    );
  });

  test.each([0.01, 1, 40, 5000])('of a complex Hamiltonian are f(H) at β = %d', (beta) => {
    const { H, of } = levels([-1.3, 0.02, 0.9]);
    const g = GreensFunction.frequency(new MatsubaraMesh(beta, 50 + Math.ceil(2 * beta)), 3)
      .sub(H)
      .inverse();
    const exact = of((e) => occupation(e, beta));
    expect(Math.abs(exact.get(0, 1).im)).toBeGreaterThan(1e-4);
    expect(gap(g.density(), exact)).toBeLessThan(1e-10);
    expect(gap(g.density({ moments: [0, 1, H] }), exact)).toBeLessThan(1e-10);
    expect(g.submatrix([0], [1]).density().get(0, 0).im).toBeCloseTo(exact.get(0, 1).im, 10);
  });

  test('of a boson follow Bose', () => {
    const statistics = 'boson';
    const times = GreensFunction.fromPoles(
      new ImaginaryTimeMesh(2, 2, { statistics }),
      new Poles([0.4], [1]),
    );
    for (const g of [level(new MatsubaraMesh(2, 100, { statistics }), 0.4), times]) {
      expect(densityOf(g)).toBeCloseTo(occupation(0.4, 2, statistics), 11);
    }
  });

  test('of the doped Bethe lattice match the integral', () => {
    const z = GreensFunction.frequency(new MatsubaraMesh(20, 200)).add(0.4);
    let g = z.inverse();
    for (let k = 0; k < 300; k++) g = z.sub(g.mul(0.25)).inverse();
    expect(densityOf(g)).toBeCloseTo(
      overSemicircle((e) => occupation(e - 0.4, 20)),
      11,
    );
  });

  test('count spin alike in one block and in two', () => {
    const mesh = new MatsubaraMesh(100, 1025);
    const cosines = Array.from({ length: 8 }, (_, k) => -2 * Math.cos((Math.PI * k) / 4));
    for (const [mu, n] of [
      [-4.5, 0],
      [0, 1],
      [4.5, 2],
    ]) {
      const band = cosines.flatMap((a) => cosines.map((b) => a + b - mu));
      const g = GreensFunction.fromPoles(
        mesh,
        new Poles(
          band,
          band.map(() => 1 / 64),
        ),
      );
      expect(new BlockGreensFunction({ up: g, down: g }).totalDensity()).toBeCloseTo(n, 8);
      expect(
        densityOf(
          GreensFunction.fromBlocks([
            [g, 0],
            [0, g],
          ]),
        ),
      ).toBeCloseTo(n, 8);
    }
  });

  test('need a mesh that reaches the tail', () => {
    expect(densityOf(level(new MatsubaraMesh(10, 1025), -50))).toBeCloseTo(1, 9);
    expectError(
      () => level(new MatsubaraMesh(10, 40), -50).density(),
      'NOT_CONVERGED',
      /ω = 24.82.*more frequencies/,
    );
    expectError(() => level(new MatsubaraMesh(10, 40), -1e9).density(), 'NOT_CONVERGED');
    expectError(
      () => level(new MatsubaraMesh(10, 4), 0).density({ tolerance: Infinity }),
      'NOT_CONVERGED',
      /few/,
    );
    expect(densityOf(level(new MatsubaraMesh(10, 12), 0))).toBeCloseTo(0.5, 12);
  });

  test('accept data that were printed to 8 digits', () => {
    const exact = level(new MatsubaraMesh(40, 1025), 0.03);
    const printed = exact.values();
    printed.data.set(printed.data.map((x) => Number(x.toPrecision(8))));
    expect(densityOf(new GreensFunction(exact.mesh, printed))).toBeCloseTo(occupation(0.03, 40), 7);
  });

  test('do not depend on the unit of energy, or on a factor', () => {
    for (const unit of [1e-20, 1e20]) {
      expect(densityOf(level(new MatsubaraMesh(10 / unit, 200), 0.3 * unit))).toBeCloseTo(
        occupation(0.3, 10),
        11,
      );
      expectError(() => level(new MatsubaraMesh(10, 40), -50).mul(unit).density(), 'NOT_CONVERGED');
    }
    expect(densityOf(GreensFunction.constant(new MatsubaraMesh(10, 40), 0))).toBe(0);
  });

  test('refuse a constant, wrong moments and the real axis', () => {
    const g = level(new MatsubaraMesh(10, 500), 0.3);
    expectError(() => g.add(0.01).density(), 'NOT_CONVERGED', /constant/);
    expectError(() => g.density({ moments: [0, 2] }), 'NOT_CONVERGED', /moments/);
    expectError(() => g.density({ moments: [1] }), 'INVALID_ARGUMENT', /\[0, 1\]/);
    expectError(() => g.density({ tolerance: 0 }), 'INVALID_ARGUMENT', /tolerance/);
    expectError(() => level(new RealMesh(-1, 1, 9, 0.1), 0).density(), 'INVALID_ARGUMENT', /MatsubaraMesh/);
  });
});

describe.each(['fermion', 'boson'])('Fourier transforms of a %s', (statistics) => {
  const { poles } = levels([-1.3, 0.2, 0.9]);
  const frequencies = (beta, count) =>
    GreensFunction.fromPoles(new MatsubaraMesh(beta, count, { statistics }), poles);
  const times = (beta, size) =>
    GreensFunction.fromPoles(new ImaginaryTimeMesh(beta, size, { statistics }), poles);

  test.each([
    [10, 100, 2],
    [10, 100, 37],
    [10, 100, 1010],
    [2000, 4000, 301],
  ])('give G(τ) at β = %d from %d frequencies at %d times', (beta, count, size) => {
    expect(frequencies(beta, count).toImaginaryTime(size).distance(times(beta, size))).toBeLessThan(1e-10);
  });

  test.each([
    [10, 1, 400],
    [10, 100, 1010],
    [10, 3000, 400],
    [500, 1000, 20001],
  ])('give G(iω) at β = %d for %d frequencies from %d times', (beta, count, size) => {
    expect(times(beta, size).toMatsubara(count).distance(frequencies(beta, count))).toBeLessThan(1e-11);
  });

  test('refuse times that are too far apart', () => {
    expectError(() => times(1000, 101).toMatsubara(50), 'NOT_CONVERGED', /coarse.*more times/);
    expectError(() => times(1, 5).toMatsubara(50), 'NOT_CONVERGED', /too few/);
    const other = new MatsubaraMesh(1, 5, { statistics: statistics === 'boson' ? 'fermion' : 'boson' });
    expectError(() => times(1, 50).toMatsubara(other), 'INVALID_ARGUMENT', /statistics/);
  });
});

test('the Bethe lattice in imaginary time matches the integral', () => {
  const g = GreensFunction.fromFunction(new MatsubaraMesh(30, 300), bethe).toImaginaryTime(7);
  const exact = (tau) => overSemicircle((e) => -Math.exp((30 - tau) * e) * occupation(e, 30));
  expect(g.distance(GreensFunction.fromFunction(g.mesh, exact))).toBeLessThan(1e-11);
});

describe('whatever the mesh, a result is right or refused', () => {
  const decades = (low, high) => fc.integer({ min: 100 * low, max: 100 * high }).map((k) => 10 ** (k / 100));
  const pole = fc.tuple(decades(-2, 2), fc.constantFrom(-1, 1), decades(-6, 0));
  const spectrum = fc.array(pole, { minLength: 1, maxLength: 5 }).map((list) => {
    const poles = new Poles(
      list.map(([size, sign]) => size * sign),
      list.map(([, , weight]) => weight),
    );
    return poles.mul(1 / poles.moment(0).re);
  });

  function expectBothOutcomes(errorOf, bound) {
    const outcomes = new Set();
    const check = (poles, beta, points) => {
      const error = unlessRefused(() => errorOf(poles, beta, Math.round(points)));
      outcomes.add(error === undefined);
      return error === undefined || error < bound;
    };
    fc.assert(fc.property(spectrum, decades(0, 2), decades(1, 3), check), { seed: 2, numRuns: 300 });
    expect(outcomes.size).toBe(2);
  }

  test('towards imaginary time', () => {
    expectBothOutcomes((poles, beta, count) => {
      const g = GreensFunction.fromPoles(new MatsubaraMesh(beta, count), poles).toImaginaryTime(9);
      return g.distance(GreensFunction.fromPoles(g.mesh, poles));
    }, 1e-6);
  });

  test('towards Matsubara frequencies', () => {
    expectBothOutcomes((poles, beta, size) => {
      const g = GreensFunction.fromPoles(new ImaginaryTimeMesh(beta, size), poles).toMatsubara(40);
      return g.distance(GreensFunction.fromPoles(g.mesh, poles)) / g.distance(0);
    }, 1e-6);
  });
});

describe('tail fits', () => {
  const { H, of, poles } = levels([-1.3, 0.2, 0.9]);
  const mesh = new MatsubaraMesh(10, 200);
  const sigma = GreensFunction.fromPoles(mesh, poles).add(H);

  test('find the constant and the powers of H, and say how well', () => {
    const { moments, errors, residual } = sigma.fitTail();
    expect(moments).toHaveLength(9);
    expect(residual).toBeLessThan(1e-14);
    [H, of(() => 1), H, H.mul(H)].forEach((exact, p) => {
      expect(gap(moments[p], exact)).toBeLessThan(1e-7);
      expect(gap(moments[p], moments[p].adjoint())).toBeLessThan(1e-7);
      expect(errors[p]).toBeLessThan(1e-5);
    });
  });

  test('keep known moments', () => {
    const { moments, errors } = GreensFunction.fromFunction(mesh, bethe).fitTail({
      moments: [0, 1],
      from: 20,
    });
    expect(moments[1].toArray()).toEqual([[1]]);
    expect(errors.slice(0, 2)).toEqual([0, 0]);
    expect(moments[3].get(0, 0).re).toBeCloseTo(1 / 4, 7);
    expect(moments[5].get(0, 0).re).toBeCloseTo(1 / 8, 4);
  });

  test('report a window inside the band', () => {
    expect(level(mesh, 300).fitTail().errors[1]).toBeGreaterThan(0.01);
  });

  test('replace noisy values', () => {
    const noise = (_, n) => i(Math.abs(n + 0.5) > 61 ? Math.sin(n * n) : 0);
    const noisy = sigma.add(GreensFunction.fromFunction(mesh, (z, n) => of(() => noise(z, n))));
    const cleaned = noisy.withTail(noisy.fitTail({ from: 30, to: 60, order: 6 }));
    expect(cleaned.distance(sigma)).toBeLessThan(1e-7);
    for (const n of [29, -30]) expect(cleaned.get(n)).toEqual(noisy.get(n));
    for (const n of [30, -31]) expect(cleaned.get(n)).not.toEqual(noisy.get(n));
  });

  test('refuse a window that cannot hold them', () => {
    expectError(() => sigma.fitTail({ from: 197 }), 'INVALID_ARGUMENT', /needs 6 frequencies/);
    expectError(() => sigma.fitTail({ to: 200 }), 'INVALID_ARGUMENT', /to/);
    expectError(() => sigma.fitTail({ order: 1, moments: [0, 1, 0] }), 'INVALID_ARGUMENT', /order/);
    const bosonic = level(new MatsubaraMesh(1, 50, { statistics: 'boson' }), 1);
    expectError(() => bosonic.fitTail({ from: 0 }), 'INVALID_ARGUMENT', /from 1 to/);
  });
});
