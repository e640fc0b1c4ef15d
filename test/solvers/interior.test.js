const fc = require('fast-check');
const fs = require('fockspace');
const { bind } = require('../../dist/loperator/binding');
const { job, runSync } = require('../../dist/runtime/job');
const { native, releaseHandle } = require('../../dist/runtime/native');
const { expectClose, failure } = require('../support/matchers');
const { distance, inner, randomNumbers } = require('../support/reference');
const systems = require('../support/systems');
const { expectWarning } = require('../support/warnings');

const {
  a,
  aDag,
  constant,
  eigenstates,
  eigenstatesSync,
  estimateSolve,
  LOperator,
  sector,
  Sm,
  Sp,
  sum,
  Sx,
  Sy,
  Sz,
} = fs;
const { allLevels, fixElectrons, fixSz, heisenbergRing, hubbardRing, phase, range, ringBonds, totalSz } =
  systems;

const byValue = (x, y) => x - y;

/** Ties may go either way, so distances are compared, and each energy must use up a level of its own. */
function expectNearest(energies, levels, near, count, tolerance = 1e-10) {
  const centre = Math.min(Math.max(near, levels[0]), levels.at(-1));
  const distances = (list) => Array.from(list, (energy) => Math.abs(energy - centre)).sort(byValue);
  expectClose(distances(energies), distances(levels).slice(0, count), tolerance);
  expect([...energies]).toEqual([...energies].sort(byValue));
  let next = 0;
  for (const energy of energies) {
    while (levels[next] < energy - tolerance) next++;
    expect(Math.abs(levels[next++] - energy)).toBeLessThanOrEqual(tolerance);
  }
}

function expectOrthonormalEigenvectors(H, states, tolerance = 1e-9) {
  const operators = new Map(states.map(({ basis }) => [basis, new LOperator(H, basis)]));
  let worstOverlap = 0;
  states.forEach(({ energy, vector, basis, residual }, k) => {
    const error = distance(operators.get(basis).apply(vector), vector, { re: energy, im: 0 });
    expect(error).toBeLessThanOrEqual(residual + 1e-13);
    expect(residual).toBeLessThan(tolerance);
    for (const other of states.slice(Math.max(0, k - 9), k + 1).filter((state) => state.basis === basis)) {
      const { re, im } = inner(other.vector, vector);
      worstOverlap = Math.max(worstOverlap, Math.hypot(re - (other.vector === vector), im));
    }
  });
  expect(worstOverlap).toBeLessThan(1e-12);
}

/** The filter itself, which `'auto'` could leave for the dense method. */
function expectFiltered(H, basis, near, count, levels = allLevels(H, basis), tolerance = undefined) {
  const { energies, states, iterations } = eigenstatesSync(H, { basis, near, count, method: 'lanczos' });
  expect(iterations).toBeGreaterThan(0);
  expectNearest(energies, levels, near, count, tolerance);
  expectOrthonormalEigenvectors(H, states, tolerance);
}

const fields = (sites, strength) =>
  sum(range(sites).map((i) => Sz(i).mul(strength * Math.cos(2.4 * i * i + 0.3))));
const disorderedRing = (sites) => heisenbergRing(sites).add(fields(sites, 3));
const xxRing = (sites, hopping = 0.5) =>
  sum(ringBonds(sites).map(([i, j]) => Sp(i).mul(Sm(j)).mul(hopping).add(fs.hc)));
const atSz0 = (H, sites) => sector(H, { fix: fixSz(sites) });

describe('a disordered ring', () => {
  const H = disorderedRing(12);
  const basis = atSz0(H, 12);
  const levels = allLevels(H, basis);
  const options = { basis, near: 0.25, count: 12 };

  test.each([
    ['the middle', 0.25, 30],
    ['one state', -3, 1],
    ['a level itself', levels[400], 5],
    ['the lower edge', levels[2] + 0.01, 9],
    ['the upper edge', levels.at(-1), 9],
    ['below the spectrum', -40, 7],
    ['far above the spectrum', 1e300, 7],
  ])('%s', (_, near, count) => expectFiltered(H, basis, near, count, levels));

  test.each([1e-30, 1e30])('in units of %d', (unit) => {
    const { energies } = eigenstatesSync(H.mul(unit), { ...options, near: 0.25 * unit, method: 'lanczos' });
    expectNearest(
      energies.map((energy) => energy / unit),
      levels,
      0.25,
      12,
    );
  });

  test('beside a large constant', () => {
    const { energies } = eigenstatesSync(H.add(1e6), { ...options, near: 1e6, method: 'lanczos' });
    expectNearest(
      energies.map((energy) => energy - 1e6),
      levels,
      0,
      12,
      2e-9,
    );
  });

  test.each([1e-2, 1e-15])('misses nothing at a tolerance of %d', (tolerance) => {
    const { energies } = eigenstatesSync(H, { ...options, near: 4, tolerance, method: 'lanczos' });
    expectNearest(energies, levels, 4, 12, Math.min(1e-6, tolerance + 2e-11));
  });

  test('the dense method, and all states', () => {
    const { energies, states } = eigenstatesSync(H, { ...options, method: 'dense' });
    expectNearest(energies, levels, 0.25, 12);
    expectOrthonormalEigenvectors(H, states);
    const all = eigenstatesSync(H, { basis, near: 1, count: basis.dim, vectors: false });
    expectClose(all.energies, levels, 1e-12);
    expect(all.states[0]).not.toHaveProperty('vector');
  });

  test('without a basis, in all sectors', async () => {
    const all = range(13).flatMap((up) => allLevels(H, sector(H, { fix: fixSz(12, up - 6) })));
    const { energies, states } = await eigenstates(H, { near: 0.25, count: 20 });
    expectNearest(energies, all.sort(byValue), 0.25, 20);
    expectOrthonormalEigenvectors(H, states);
    expect(new Set(states.map(({ quantumNumbers }) => quantumNumbers[0].value)).size).toBeGreaterThan(2);
  });

  test('works within the memory that estimateSolve names, and refuses much less', () => {
    const { dim, method, bytes } = estimateSolve(H, options);
    expect([dim, method]).toEqual([924, 'lanczos']);
    expectNearest(eigenstatesSync(H, { ...options, memoryLimit: bytes }).energies, levels, 0.25, 12);
    expect(() => eigenstatesSync(H, { ...options, memoryLimit: bytes / 2 })).toThrow(
      failure('OUT_OF_MEMORY', /924 states/),
    );
    expect(estimateSolve(H, { ...options, count: 500 }).method).toBe('dense');
  });

  test('warns that start has no use', async () => {
    const start = [new Float64Array(basis.dim).fill(1)];
    const { energies } = await expectWarning(
      () => eigenstates(H, { ...options, start }),
      'NO_EFFECT',
      /start/,
    );
    expectNearest(energies, levels, 0.25, 12);
  });

  test.each([
    [{ near: NaN }, 'NOT_FINITE', /near/],
    [{ near: '1' }, 'INVALID_ARGUMENT', /near/],
    [{ count: 925 }, 'INVALID_ARGUMENT', /only 924 states/],
    [{ count: 5000, basis: undefined }, 'INVALID_ARGUMENT', /only 4096 states/],
    [{ method: 'arpack' }, 'INVALID_ARGUMENT', /SymmetricSolver/],
    [{ maxIterations: 3000 }, 'NOT_CONVERGED', /3000 iterations/],
  ])('refuses %j', (change, code, message) => {
    expect(() => eigenstatesSync(H, { ...options, ...change })).toThrow(failure(code, message));
  });

  test('refuses what the lowest states refuse', () => {
    expect(() => eigenstatesSync(H.add(Sp(0).mul(Sm(5))), options)).toThrow(failure('NOT_HERMITIAN'));
    expect(() => eigenstatesSync(H.add(Sx(0)), options)).toThrow(failure('NOT_CONSERVED'));
  });
});

describe('a ring of 14', () => {
  const H = disorderedRing(14);
  const options = { basis: atSz0(H, 14), near: 0.25, count: 50 };

  // The sum is that of SciPy's shift-and-invert.
  test('has the same digits on any number of threads', async () => {
    const [one, two] = [
      await eigenstates(H, { ...options, threads: 1 }),
      eigenstatesSync(H, { ...options, threads: 2 }),
    ];
    expectClose([one.energies.reduce((all, energy) => all + energy)], [12.550141527], 1e-9);
    expect(two.energies).toEqual(one.energies);
    expect(distance(two.states[7].vector, one.states[7].vector)).toBe(0);
  });

  test('reports progress, and stops when told to', async () => {
    const controller = new AbortController();
    const reason = new Error('Enough.');
    const onProgress = ({ stage, iteration }) =>
      stage === 'filter' && iteration > 0 && controller.abort(reason);
    await expect(eigenstates(H, { ...options, signal: controller.signal, onProgress })).rejects.toBe(reason);
  });
});

test('too large a basis is refused with its size', () => {
  const H = disorderedRing(36);
  expect(() => eigenstatesSync(H, { basis: atSz0(H, 36), near: 0, count: 5 })).toThrow(
    failure('OUT_OF_MEMORY', /TB/),
  );
});

test('a basis beyond the cache gives the lowest states for an energy below them', () => {
  const H = disorderedRing(19);
  const options = { basis: sector(H, { fix: fixSz(19, 0.5) }), count: 3, vectors: false };
  expectClose(
    eigenstatesSync(H, { ...options, near: -100 }).energies,
    eigenstatesSync(H, options).energies,
    1e-9,
  );
});

test.each([
  ['complex terms', hubbardRing(7, 4, phase(0.3)), { fix: fixElectrons(7, 3, 2) }, 'lanczos'],
  ['many copies', xxRing(12), { fix: fixSz(12) }, 'lanczos'],
  ['the dense method', hubbardRing(6, 4, phase(0.3)), { fix: fixElectrons(6, 3, 3) }, 'dense'],
  ['all sectors', disorderedRing(11), undefined, 'auto'],
])('the estimated memory suffices for %s', (_, H, conditions, method) => {
  const options = { basis: conditions && sector(H, conditions), near: 0, count: 30, method };
  const memoryLimit = estimateSolve(H, options).bytes;
  expect(eigenstatesSync(H, { ...options, memoryLimit }).states).toHaveLength(30);
});

test('small bases', () => {
  expectClose(eigenstatesSync(Sx(0), { near: 0.1, count: 1, method: 'lanczos' }).energies, [0.5], 1e-15);
  expectClose(eigenstatesSync(heisenbergRing(4), { near: -0.9, count: 3 }).energies, [-1, -1, -1], 1e-14);
});

describe('other models', () => {
  const electrons = { fix: fixElectrons(7, 3, 2) };
  const twisted = xxRing(12, phase(0.4)).add(fields(12, 1));
  test.each([
    ['a clean ring', heisenbergRing(12), { fix: fixSz(12) }, -0.3, 25],
    ['spin multiplets', heisenbergRing(10), {}, 0.1, 30],
    ['complex hopping', twisted, { fix: fixSz(12) }, 0.5, 15],
    ['electrons', hubbardRing(7), electrons, 3, 12],
    ['electrons in a flux', hubbardRing(7, 4, phase(0.3)), electrons, 3, 12],
    ['the gap between two Hubbard bands', hubbardRing(7, 40), electrons, 20, 10],
    ['a narrow Hubbard band', hubbardRing(7, 1000), electrons, 1000, 10],
    [
      'a complex momentum',
      heisenbergRing(16),
      { fix: fixSz(16), symmetries: [systems.translation(16, 3)] },
      0,
      10,
    ],
    ['bosons', systems.boseRing(7), { fix: [{ operator: systems.bosons(7), value: 6 }] }, 8, 14],
  ])('%s', (_, H, conditions, near, count) =>
    expectFiltered(H, sector(H, conditions), near, count, undefined, 2e-9),
  );
});

test.each(native.instructionSets().map((name, index) => [name, index]))(
  'on %s instructions',
  (_, instructionSet) => {
    const request = {
      near: 0.3,
      count: 1,
      needsAll: true,
      wantsVectors: false,
      method: 'lanczos',
      tolerance: 1e-10,
      seed: 0,
    };
    // Elements of one value, of several, and complex ones; the last slice of rows is not full.
    for (const hopping of [0, 0.3, phase(0.4)]) {
      const H = disorderedRing(11).add(Sp(0).mul(Sm(4)).mul(hopping).add(fs.hc));
      const basis = sector(H, { fix: fixSz(11, 0.5) });
      const handle = bind(H, basis, basis, { kind: 'lookup', instructionSet });
      const { states, iterations } = runSync(
        job((control) => native.solveNearest(handle, request, control), {}),
      );
      releaseHandle(handle);
      expect(iterations).toBeGreaterThan(0);
      expectNearest(
        states.map(({ energy }) => energy),
        allLevels(H, basis),
        0.3,
        1,
      );
    }
  },
);

test('the dense method takes over where the filter would be slower', () => {
  const H = disorderedRing(9).add(Sx(0)).add(Sz(3).mul(1e5));
  const options = { basis: sector(H), near: 5e4, count: 3 };
  expect(estimateSolve(H, options).method).toBe('lanczos');
  const { energies, iterations } = eigenstatesSync(H, options);
  expect(iterations).toBe(0);
  expectNearest(energies, allLevels(H, options.basis), 5e4, 3, 1e-9);
});

describe('every copy of a level', () => {
  const spins = sector(totalSz(10));
  const free = (strength) => sum(range(10).map((i) => Sx(i).mul(strength(i))));
  /** All sums of ±strength / 2. */
  const freeLevels = (strength) =>
    range(1024)
      .map((state) => range(10).reduce((all, i) => all + strength(i) * (((state >> i) & 1) - 0.5), 0))
      .sort(byValue);

  test.each([
    ['at the energy', 0, 20],
    ['on both sides at the same distance', 0.5, 20],
    ['up to the next level', 4.2, 15],
    ['with unequal numbers on the two sides', 4.5, 14],
  ])('of free spins, %s', (_, near, count) =>
    expectFiltered(
      free(() => 1),
      spins,
      near,
      count,
      freeLevels(() => 1),
    ),
  );

  test.each([1e-3, 1e-6, 1e-9])('of a cluster of the width %d', (width) => {
    const strength = (i) => 1 + width * Math.cos(i * i);
    for (const near of [3, 3.3]) expectFiltered(free(strength), spins, near, 6, freeLevels(strength));
  });

  test.each([0, 0.3])('of free fermions near %d', (near) => {
    expectFiltered(xxRing(12), atSz0(xxRing(12), 12), near, 45);
  });

  test.each([0, 2])('of the constant %d', (value) =>
    expectFiltered(constant(value), spins, 1, 11, Array(1024).fill(value)),
  );

  test('of an even ladder', () => {
    const H = aDag(0).mul(a(0));
    expectFiltered(H, sector(H, { bosonDim: 1500 }), 700.5, 6, range(1500), 1e-7);
  });
});

test('the filter agrees with dense diagonalization on random spin systems', () => {
  const coupling = fc.record({
    i: fc.nat(9),
    j: fc.nat(9),
    axis: fc.nat(3),
    J: fc.constantFrom(-1, 1, 0.5, 0.37, 1e-3, 8),
  });
  const components = [[Sx], [Sy], [Sz], [Sx, Sy, Sz]];
  const basis = sector(totalSz(10));
  const property = fc.property(
    fc.array(coupling, { minLength: 3, maxLength: 30, size: 'max' }),
    fc.integer({ min: 1, max: 24 }),
    fc.nat(),
    (couplings, count, seed) => {
      const H = sum(
        couplings.flatMap(({ i, j, axis, J }) =>
          components[axis].map((S) => (i === j ? S(i) : S(i).mul(S(j))).mul(J)),
        ),
      );
      const levels = allLevels(H, basis);
      const near =
        seed % 3 === 0 ? levels[seed % 1024] : seed % 3 === 1 ? 0 : 2 * randomNumbers(seed)() * levels[0];
      expectFiltered(H, basis, near, count, levels, 2e-9);
    },
  );
  fc.assert(property, { seed: 18, numRuns: Number(process.env.RUNS ?? 6), endOnFailure: true });
});
