const fockspace = require('fockspace');
const { complexList, evolveExactly, real, sandwich, spectrumOf } = require('../support/lehmann');
const { expectClose, failure } = require('../support/matchers');
const { distance, inner, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const { BasisMapper, constant, evolve, evolveSync, groundStateSync, HilbertSpace, sector, sum, Sx, Sy, Sz } =
  fockspace;
const { trajectory, trajectorySync } = fockspace;
const { fixSz, heisenbergRing, hubbardRing, phase, range, spinRingAtRest, translation } = systems;

const imaginary = (tau) => ({ re: 0, im: -tau });
const normOf = (vector) => Math.sqrt(inner(vector, vector).re);
const unitVector = (length, isComplex) => {
  const vector = randomVector(length, isComplex);
  const norm = normOf(vector);
  (vector.data ?? vector).forEach((x, i, parts) => (parts[i] = x / norm));
  return vector;
};

const ring = heisenbergRing(6).add(
  sum(
    range(6).map((i) =>
      Sx(i)
        .mul(Sy((i + 1) % 6))
        .sub(Sy(i).mul(Sx((i + 1) % 6))),
    ),
  ),
);
const space = new HilbertSpace(ring);

describe('against the sum over eigenstates', () => {
  const electrons = hubbardRing(3);
  test.each([
    ['the whole space', ring, sector(space)],
    ['a momentum sector', ring, sector(space, { symmetries: [translation(6, 1)] })],
    [
      'a list',
      ring,
      new BasisMapper(
        sector(space, { fix: fixSz(6) })
          .states()
          .reverse(),
        space,
      ).basis,
    ],
    ['a real sector of electrons', electrons, sector(electrons, { fix: systems.fixElectrons(3, 2, 1) })],
  ])('in %s', async (_, H, basis) => {
    const spectrum = spectrumOf(H, basis.space);
    for (const time of [
      real(0),
      real(1e-9),
      real(-0.7),
      real(300),
      imaginary(3),
      imaginary(-1),
      { re: 20, im: -2 },
    ]) {
      for (const vector of [randomVector(basis.dim, false), randomVector(basis.dim, true)]) {
        const exact = basis.project(evolveExactly(spectrum, basis.expand(vector), time));
        expectClose(await evolve(H, vector, time, { basis }), exact, 1e-10 * normOf(exact));
      }
    }
  });

  test('observables along a list of times, with and without the symmetry of the state', async () => {
    const basis = sector(space, { fix: fixSz(6, 1), symmetries: [translation(6, 2)] });
    const [vector, spectrum] = [randomVector(basis.dim, false), spectrumOf(ring, space)];
    const observables = [Sx(0).mul(Sy(2)), Sx(0), ring];
    const times = [0, 2.5, 1, { re: 1, im: -0.5 }];
    const path = await trajectory(ring, vector, times, { basis, observables });
    expect(path.map(({ time, vector: kept }) => [time, kept])).toEqual(
      times.map((time) => [time, undefined]),
    );
    path.forEach(({ time, averages, logNorm }) => {
      const plain = evolveExactly(spectrum, basis.expand(vector), time.im ? time : real(time));
      const exact = observables.map((O) => sandwich(plain, O.mul(normOf(plain) ** -2), plain, space));
      expectClose(
        complexList([...averages, logNorm]),
        complexList([...exact, Math.log(normOf(plain))]),
        1e-10,
      );
    });
  });
});

describe('in a large basis', () => {
  const { H, basis } = spinRingAtRest(16);
  const vector = unitVector(basis.dim, false);

  test('the error stays within the tolerance, and a looser one takes fewer steps', () => {
    const exact = evolveSync(H, vector, 60, { basis, tolerance: 1e-12 });
    expectClose(evolveSync(H, exact, -60, { basis }), vector, 1e-11);
    const steps = [1e-3, 1e-8].map((tolerance) => {
      let count = 0;
      const result = evolveSync(H, vector, 60, { basis, tolerance, onProgress: () => count++ });
      expect(normOf(result.data.map((x, i) => x - exact.data[i]))).toBeLessThan(tolerance);
      return count;
    });
    expect(steps[0]).toBeLessThan(steps[1]);
    expect(steps[1]).toBeLessThan(600);
  });

  test('the digits depend neither on memory nor on threads', () => {
    const plenty = evolveSync(H, vector, 2, { basis });
    expect(distance(evolveSync(H, vector, 2, { basis, memoryLimit: 2.5e6, threads: 1 }), plenty)).toBe(0);
    expect(() => evolveSync(H, vector, 2, { basis, memoryLimit: 3e5 })).toThrow(
      failure('OUT_OF_MEMORY', /12870 states/),
    );
  });

  test('a long imaginary time leads to the ground state', () => {
    const ground = groundStateSync(H, { basis });
    const cooled = evolveSync(H, vector, imaginary(1e4), { basis, normalize: true });
    expect(Math.abs(inner(ground.vector, cooled).re)).toBeCloseTo(1, 12);
    const [{ logNorm }] = trajectorySync(H, vector, [imaginary(500)], { basis, vectors: false });
    expect(logNorm).toBeCloseTo(Math.log(Math.abs(inner(ground.vector, vector).re)) - 500 * ground.energy, 6);
    expect(() => evolveSync(H, vector, imaginary(500), { basis })).toThrow(
      failure('NOT_FINITE', /normalize: true/),
    );
  });

  test('a drive that is proportional to H changes the pace of time', () => {
    const drives = [{ operator: H, coupling: Math.cos }];
    const exact = evolveSync(H, vector, 2 + Math.sin(2), { basis });
    expectClose(evolveSync(H, vector, 2, { basis, drives }), exact, 1e-11);
  });
});

test('eigenvectors, 0, constants and other units', () => {
  expectClose(
    evolveSync(Sz(0), Float64Array.of(0, 2), 1e6),
    complexList([0, { re: 2 * Math.cos(5e5), im: -2 * Math.sin(5e5) }]),
    1e-12,
  );
  expectClose(evolveSync(ring, new Float64Array(64), 1), new Float64Array(64), 0);
  const vector = unitVector(64, true);
  const exact = evolveSync(ring, vector, 5);
  expectClose(evolveSync(constant(0), vector, 5, { basis: sector(space) }), vector, 1e-15);
  expect(distance(evolveSync(ring.add(1e5), vector, 5), exact, phase(-5e5))).toBeLessThan(1e-9);
  for (const unit of [1e-30, 1e30]) expectClose(evolveSync(ring.mul(unit), vector, 5 / unit), exact, 1e-10);
});

describe('couplings that depend on time', () => {
  test.each([1e-4, 1e-10])("Rabi's formula, within the tolerance %d", async (tolerance) => {
    const [field, omega, rabi] = [3, 2.6, 0.9];
    const drives = [
      { operator: Sx(0), coupling: (t) => rabi * Math.cos(omega * t) },
      { operator: Sy(0), coupling: (t) => rabi * Math.sin(omega * t) },
    ];
    const times = [0.5, 7, 40, 3];
    const path = await trajectory(Sz(0).mul(field), Float64Array.of(0, 1), times, {
      drives,
      tolerance,
      observables: [Sz(0)],
    });
    const total = Math.hypot(rabi, field - omega);
    const exact = times.map((t) => 0.5 - ((rabi / total) * Math.sin((total * t) / 2)) ** 2);
    expectClose(
      path.map(({ averages }) => averages[0].re),
      exact,
      tolerance,
    );
  });

  test('a jump in a momentum sector, from a later start', () => {
    const basis = sector(space, { symmetries: [translation(6, 1)] });
    const [vector, field] = [unitVector(basis.dim, true), sum(range(6).map((i) => Sx(i)))];
    const drives = [{ operator: field, coupling: (t) => (t < 2.2 ? 0 : 3) }];
    const exact = evolveSync(ring.add(field.mul(3)), evolveSync(ring, vector, 1.2, { basis }), 1.8, {
      basis,
    });
    expectClose(evolveSync(ring, vector, 4, { basis, drives, startTime: 1 }), exact, 1e-10);
  });

  test('a short pulse, and a coupling that starts flat, on a state at rest', () => {
    const flipped = (coupling, time, options) =>
      evolveSync(constant(0), Float64Array.of(1, 0), time, {
        drives: [{ operator: Sx(0), coupling }],
        ...options,
      });
    const pulse = (width) => (t) => (Math.sqrt(Math.PI) / width) * Math.exp(-(((t - 37) / width) ** 2));
    const down = complexList([0, { re: 0, im: -1 }]);
    expectClose(flipped(pulse(0.2), 100), down, 1e-10);
    expectClose(flipped(pulse(0.002), 100, { maxStep: 0.02 }), down, 1e-10);
    expectClose(
      flipped((t) => 8 * Math.PI * t ** 7, 1, { maxStep: 1 }),
      down,
      1e-10,
    );
  });

  test('bad drives', async () => {
    const run = (drive, time = 1) =>
      evolve(Sz(0), Float64Array.of(1, 0), time, { drives: [{ operator: Sx(0), ...drive }] });
    const mistake = new Error('mistake');
    await expect(
      run({
        coupling: () => {
          throw mistake;
        },
      }),
    ).rejects.toBe(mistake);
    await expect(run({ coupling: () => NaN })).rejects.toEqual(
      failure('NOT_FINITE', /drives\[0\].coupling\(0[.\d]*\)/),
    );
    await expect(run({ coupling: 1 })).rejects.toEqual(failure('INVALID_ARGUMENT', /a function/));
    await expect(run({ coupling: Math.cos, operator: fockspace.Sp(0) })).rejects.toEqual(
      failure('NOT_HERMITIAN'),
    );
    await expect(run({ coupling: Math.cos }, imaginary(1))).rejects.toEqual(
      failure('INVALID_ARGUMENT', /must be real/),
    );
  });
});

test('bad input', () => {
  const vector = unitVector(64, false);
  expect(() => evolveSync(ring, vector, '1')).toThrow(failure('INVALID_ARGUMENT', /time/));
  expect(() => evolveSync(ring, vector, 1e300)).toThrow(failure('NOT_CONVERGED', /maxIterations/));
  expect(() =>
    evolveSync(
      ring,
      vector.map(() => Infinity),
      1,
    ),
  ).toThrow(failure('NOT_FINITE'));
  expect(() => evolveSync(ring.mul(phase(1)), vector, 1)).toThrow(failure('NOT_HERMITIAN'));
  expect(() => evolveSync(ring, new Float64Array(64), 1, { normalize: true })).toThrow(
    failure('INVALID_ARGUMENT', /is 0/),
  );
  expect(() => trajectorySync(ring, vector, [imaginary(9), 0])).toThrow(
    failure('INVALID_ARGUMENT', /goes back/),
  );
  expect(() => evolveSync(Sx(0), Float64Array.of(1e-200, 0), 1)).toThrow(
    failure('LIMIT_EXCEEDED', /Rescale/),
  );
  expect(trajectorySync(ring, vector, [])).toEqual([]);
});
