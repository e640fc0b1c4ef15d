// Energies are within their tolerance, whatever the spectrum looks like. Decoupled parts have known spectra at any size.
const fc = require('fast-check');
const fs = require('fockspace');
const { ImpuritySolver, NormalBath } = require('fockspace/impurity');
const { failure } = require('../support/matchers');
const systems = require('../support/systems');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');

const { eigenstatesSync, groundStateSync, n, product, sector, sum, Sx, Sz, thermalStatesSync } = fs;
const { fixElectrons, fixSz, heisenbergRing, hubbardRing, range, translation } = systems;

const TOLERANCE = 1e-10;

/** U Σ (n↑ − ½)(n↓ − ½), whose half-filled levels form a band of width t²/U at −U L / 4. */
function symmetricHubbard(sites, U) {
  const interaction = range(sites).map((i) => n(i, 'up').sub(0.5).mul(n(i, 'dn').sub(0.5)).mul(U));
  return hubbardRing(sites, 0).add(sum(interaction));
}

/** Free spins in transverse fields, which flip independently: the lowest levels of Σ ±h/2. */
function lowestOfFreeSpins(fields, count) {
  let levels = [0];
  for (const h of fields) {
    levels = levels
      .flatMap((E) => [E - h / 2, E + h / 2])
      .sort((a, b) => a - b)
      .slice(0, count);
  }
  return levels;
}

function expectWithinTolerance(energies, exact, tolerance = TOLERANCE) {
  expect(energies.length).toBe(exact.length);
  const allowed = tolerance * Math.max(...exact.map(Math.abs));
  exact.forEach((energy, k) => expect(Math.abs(energies[k] - energy)).toBeLessThanOrEqual(allowed));
}

/** Most fields are 1, which keeps the runs short; three have any size down to 1e-11. */
const weakFields = fc.array(
  fc.integer({ min: 0, max: 1100 }).map((k) => 10 ** (-k / 100)),
  { minLength: 3, maxLength: 3 },
);
const seeds = fc.nat(1000);

describe('couplings over eleven orders of magnitude', () => {
  // The dense method serves up to 64 states, or 60 + 12 count; the factored kernel starts at 700, and floats at 20,000.
  test.each([
    [6, 20],
    [7, 60],
    [9, 40],
    [10, 40],
    [14, 10],
    [15, 20],
    [17, 4],
  ])('give the ground state of %i spins', (spins, numRuns) => {
    const property = fc.property(weakFields, seeds, fc.boolean(), (weak, seed, vector) => {
      const fields = [...weak, ...Array(spins - weak.length).fill(1)];
      const H = sum(fields.map((h, i) => Sx(i).mul(h)));
      expectWithinTolerance([groundStateSync(H, { vector, seed }).energy], lowestOfFreeSpins(fields, 1));
    });
    fc.assert(property, { seed: spins, numRuns });
  });

  test.each([
    [6, 'auto'],
    [7, 'auto'],
    [8, 'arpack'],
    [9, 'auto'],
    [10, 'auto'],
  ])('give the low levels of %i spins by %s', (spins, method) => {
    const property = fc.property(weakFields, seeds, fc.integer({ min: 1, max: 5 }), (weak, seed, count) => {
      const fields = [...weak, ...Array(spins - weak.length).fill(1)];
      const H = sum(fields.map((h, i) => Sx(i).mul(h)));
      const { energies } = eigenstatesSync(H, { count, seed, method, vectors: false });
      expectWithinTolerance(energies, lowestOfFreeSpins(fields, count));
    });
    fc.assert(property, { seed: spins, numRuns: 25 });
  });

  // Up to 200 states, thermalStates finds all at once.
  test.each([7, 8])('give the one ground state of %i spins, and the weights just above it', async (spins) => {
    const property = fc.property(fc.integer({ min: 200, max: 1000 }), seeds, (exponent, seed) => {
      const weak = 10 ** (-exponent / 100);
      const H = sum(range(spins).map((i) => Sx(i).mul(i === 0 ? weak : 1)));
      expect(thermalStatesSync(H, 0, { seed }).states.length).toBe(1);
      const weights = thermalStatesSync(H, weak, { seed }).states.map(({ weight }) => weight);
      expect(weights).toEqual([
        expect.closeTo(1 / (1 + Math.exp(-1)), 4),
        expect.closeTo(1 / (1 + Math.E), 4),
      ]);
    });
    await withWarnings(() => fc.assert(property, { seed: spins, numRuns: 20 }));
  });

  test('give the sector of the ground state, however slightly it wins', () => {
    const property = fc.property(
      fc.integer({ min: 0, max: 1200 }),
      fc.boolean(),
      seeds,
      (exponent, isUp, seed) => {
        // An odd ring has a doublet as its ground state, which the field splits.
        const field = (isUp ? -1 : 1) * 10 ** (-exponent / 100 - 0.5);
        const H = heisenbergRing(9).add(systems.totalSz(9).mul(field));
        const { quantumNumbers } = groundStateSync(H, { vector: false, seed, tolerance: 1e-3 });
        expect(quantumNumbers[0].value).toBe(isUp ? 0.5 : -0.5);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

test.each([2, 5, 30])('one state %i tolerances below a level of 255 copies is found', (depth) => {
  const gap = depth * 2 * TOLERANCE;
  const outlier = product(range(8).map((i) => Sx(i).add(0.5))).mul(-gap);
  const H = outlier.add(sum(range(4).map((i) => Sx(8 + i))));
  for (const seed of range(2)) {
    expectWithinTolerance([groundStateSync(H, { vector: false, seed }).energy], [-2 - gap]);
    expectWithinTolerance(eigenstatesSync(H, { count: 2, seed }).energies, [-2 - gap, -2]);
  }
});

describe('the Hubbard ring at large U is a Heisenberg ring with J = 4/U', () => {
  const heisenbergEnergy = { 8: -3.651093408937, 10: -4.515446354492 };
  const spinEnergy = (sites, U) => (4 / U) * (heisenbergEnergy[sites] - sites / 4);

  test('in its energy', () => {
    const [sites, U] = [10, 3000];
    const H = symmetricHubbard(sites, U);
    const { energy } = groundStateSync(H, {
      basis: sector(H, { fix: fixElectrons(sites, 5, 5) }),
      vector: false,
    });
    // The next order is t⁴/U³.
    expect(Math.abs(energy + (U * sites) / 4 - spinEnergy(sites, U))).toBeLessThan(1e-7);
  });

  test('in its sector, though all spin states tie within the tolerance', () => {
    const { energy, quantumNumbers } = groundStateSync(symmetricHubbard(8, 1e6), { vector: false });
    expect(quantumNumbers.map(({ value }) => value)).toEqual([4, 4]);
    expect((energy + 2e6) / spinEnergy(8, 1e6)).toBeCloseTo(1, 3);
  });

  test('in its levels: a singlet, then a triplet', () => {
    const { states } = eigenstatesSync(symmetricHubbard(6, 1e6), { count: 4, vectors: false });
    const ups = states.map(({ quantumNumbers }) => quantumNumbers[0].value);
    expect([ups[0], ups.slice(1).sort()]).toEqual([3, [2, 3, 4]]);
  });

  test('in its one ground state, which rounding mixes with the next', async () => {
    const ground = () => thermalStatesSync(symmetricHubbard(6, 1e6), 0);
    const { states } = await expectWarning(
      ground,
      'ILL_CONDITIONED',
      /only 0.0000027 above the ground states/,
    );
    expect(states.map(({ quantumNumbers }) => quantumNumbers.map(({ value }) => value))).toEqual([[3, 3]]);
  });

  test('in its Boltzmann weights', () => {
    const [U, T] = [1e5, 2e-5];
    const { states } = thermalStatesSync(symmetricHubbard(6, U), T);
    const spins = thermalStatesSync(heisenbergRing(6), (T * U) / 4).states;
    expect(states.length).toBe(64);
    states.forEach(({ weight }, k) => expect(weight).toBeCloseTo(spins[k].weight, 5));
  });
});

describe('a weak ring beside strong fields', () => {
  const H = sum(range(13).map((i) => Sx(4 + i))).add(heisenbergRing(4).mul(1e-6));

  test('has one ground state', async () => {
    const { states } = await expectNoWarning(() => thermalStatesSync(H, 0, { basis: sector(H) }));
    expect(states.map(({ energy }) => energy)).toEqual([expect.closeTo(-6.5 - 2e-6, 12)]);
  });

  test('counts as degenerate within a tolerance that is given', () => {
    const small = Sx(4).add(heisenbergRing(4).mul(1e-6));
    expect(thermalStatesSync(small, 0, { tolerance: 1e-4 }).states.length).toBe(16);
  });
});

test('an impurity in the Kondo limit has a singlet, not four ground states', async () => {
  const bath = new NormalBath({ energies: [0], hoppings: [1] });
  const solver = ImpuritySolver.fromParameters({ interaction: { U: 1e7 }, bath });
  const { result } = await withWarnings(() => solver.solveSync({ beta: 1, zeroTemperature: true }));
  expect(result.states.length).toBe(1);
});

describe('the bases of a trace', () => {
  const H = heisenbergRing(6);
  const withSz = (value, ...symmetries) => sector(H, { fix: fixSz(6, value), symmetries });
  const mirror = (eigenvalue) => ({ map: ([i]) => [5 - i], eigenvalue });
  const parity = (value) => sector(H, { fix: [{ operator: systems.totalSz(6), value, modulo: 2 }] });

  test.each([
    ['a sector made twice', () => [withSz(1), withSz(0), withSz(0)], /basis\[1\] and basis\[2\] overlap/],
    ['a sector and its momentum', () => [withSz(0), withSz(0, translation(6, 1))], /overlap/],
    ['a momentum and a mirror', () => [withSz(0, translation(6, 1)), withSz(0, mirror(1))], /overlap/],
    ['a charge and its parity', () => [withSz(2), parity(0)], /overlap/],
  ])('must not overlap, as %s do', (_, bases, message) => {
    for (const trace of [
      (options) => thermalStatesSync(H, 1, options),
      (options) => fs.thermalAveragesSync(H, [1], options),
    ])
      expect(() => trace({ basis: bases() })).toThrow(failure('INVALID_ARGUMENT', message));
  });

  test('may be orthogonal for any reason', () => {
    const basis = [parity(1), withSz(2), withSz(-2), ...range(6).map((k) => withSz(0, translation(6, k)))];
    const [whole, parts] = [undefined, { basis }].map(
      (options) => fs.thermalAveragesSync(H, [1], options)[0],
    );
    expect(parts.freeEnergy).toBeCloseTo(whole.freeEnergy, 12);
  });

  test('may cut bosons off differently', () => {
    const ring = systems.boseRing(3);
    const withBosons = (value, operator = systems.bosons(3)) => sector(ring, { fix: [{ operator, value }] });
    expect(
      fs.thermalAveragesSync(ring, [1e9], { basis: [withBosons(1), withBosons(4)] })[0].entropy,
    ).toBeCloseTo(Math.log(18), 6);
    const overlapping = [withBosons(1), sector(ring, { bosonDim: 3 })];
    expect(() => fs.thermalAveragesSync(ring, [1], { basis: overlapping })).toThrow(
      failure('INVALID_ARGUMENT', /overlap/),
    );
  });

  test('warn if they have different modes', async () => {
    const basis = [sector(Sz(0)), sector(Sz(0).add(Sz(1)))];
    await expectWarning(
      () => fs.thermalAveragesSync(Sz(0), [1], { basis }),
      'INCONSISTENT_INPUT',
      /different modes/,
    );
  });
});
