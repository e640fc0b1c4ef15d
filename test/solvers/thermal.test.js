const fockspace = require('fockspace');
const {
  boltzmannWeights,
  complexList,
  real,
  sandwich,
  spectrumOf,
  times,
  total,
} = require('../support/lehmann');
const { expectClose, failure } = require('../support/matchers');
const {
  fixSz,
  heisenbergRing,
  hubbardRing,
  phase,
  range,
  ringBonds,
  totalSz,
  translation,
} = require('../support/systems');

const {
  a,
  aDag,
  c,
  cDag,
  expectationValuesSync,
  groundStateSync,
  hc,
  HilbertSpace,
  n,
  sector,
  Sm,
  Sp,
  sum,
  Sx,
  Sz,
} = fockspace;
const { thermalAverages, thermalAveragesSync, thermalStates, thermalStatesSync } = fockspace;

const QUANTITIES = ['energy', 'specificHeat', 'entropy', 'freeEnergy'];
const valuesOf = (point) => [
  ...QUANTITIES.map((name) => point[name]),
  ...point.averages.map((x) => x.re ?? x),
];
const freeSpins = totalSz(6).neg();

describe('thermalAverages', () => {
  test('six free spins are not silently truncated', async () => {
    const [point] = await thermalAverages(freeSpins, [2], { observables: [Sz(1)] });
    expect(point.averages[0].re).toBeCloseTo(0.122459, 6);
    expect(valuesOf(point.errors)).toEqual([0, 0, 0, 0, 0]);
  });

  test('a Hubbard ring with a flux, against the sum over eigenstates', () => {
    const H = hubbardRing(3, 4, phase(0.3));
    const space = new HilbertSpace(H);
    const spectrum = spectrumOf(H, space);
    const observables = [cDag(0, 'up').mul(c(1, 'up')), n(0, 'up').mul(n(0, 'dn')), c(0, 'up')];
    for (const point of thermalAveragesSync(H, [0.2, 1, 50], { observables })) {
      const weights = boltzmannWeights(spectrum, point.temperature);
      const mean = (f) => spectrum.reduce((sofar, level, k) => sofar + weights[k] * f(level, k), 0);
      const [energy, entropy] = [mean((level) => level.energy), mean((_, k) => -Math.log(weights[k]))];
      const heat = mean((level) => ((level.energy - energy) / point.temperature) ** 2);
      expectClose(
        valuesOf(point).slice(0, 4),
        [energy, heat, entropy, energy - point.temperature * entropy],
        1e-12,
      );
      const exact = observables.map((O) =>
        total(spectrum.map(({ plain }, k) => times(real(weights[k]), sandwich(plain, O, plain, space)))),
      );
      expectClose(complexList(point.averages), complexList(exact), 1e-12);
    }
  });

  test('the momentum sectors together are the whole space', () => {
    const H = heisenbergRing(8);
    const observables = [Sx(0).mul(Sx(3))];
    const basis = range(10).flatMap((k) =>
      range(8).map((m) => sector(H, { fix: fixSz(8, k - 4), symmetries: [translation(8, m)] })),
    );
    const [[whole], [parts]] = [{}, { basis }].map((options) =>
      thermalAveragesSync(H, [0.6], { observables, ...options }),
    );
    expectClose(valuesOf(parts), valuesOf(whole), 1e-12);
  });

  test('very low and very high temperatures, with a large constant, and an oscillator', () => {
    const [cold, hot] = thermalAveragesSync(heisenbergRing(5).add(1e3), [1e-4, 1e200]);
    expectClose(
      [cold.entropy, cold.specificHeat, hot.entropy, hot.energy],
      [Math.log(4), 0, 5 * Math.LN2, 1e3],
      1e-8,
    );
    expect(thermalAveragesSync(aDag(0).mul(a(0)), [1], { bosonDim: 60 })[0].energy).toBeCloseTo(
      1 / Math.expm1(1),
      13,
    );
  });

  test('the error bars of finite-temperature Lanczos are the size of its errors', () => {
    const H = heisenbergRing(8).add(Sx(0).mul(0.3)).add(fockspace.Sy(3).mul(0.2));
    const options = { observables: [Sz(0).mul(Sz(1)), Sx(0)] };
    const temperatures = range(10).map((k) => 0.5 + 0.3 * k);
    const exact = thermalAveragesSync(H, temperatures, options).map(valuesOf);
    const deviations = range(12).flatMap((seed) =>
      thermalAveragesSync(H, temperatures, { ...options, method: 'lanczos', seed }).flatMap((point, t) =>
        valuesOf(point).map((value, k) => (value - exact[t][k]) / valuesOf(point.errors)[k]),
      ),
    );
    const spread = Math.sqrt(deviations.reduce((sofar, x) => sofar + x * x, 0) / deviations.length);
    expect(spread).toBeGreaterThan(0.7);
    expect(spread).toBeLessThan(1.4);
  });

  test('an open XX chain of 14 sites, with exact and sampled sectors, is a gas of free fermions', () => {
    const H = sum(
      ringBonds(14)
        .slice(0, 13)
        .map(([i, j]) => Sp(i).mul(Sm(j)).mul(0.5)),
    ).add(hc);
    const levels = range(14).map((k) => Math.cos((Math.PI * (k + 1)) / 15));
    for (const point of thermalAveragesSync(H, [0.3, 2])) {
      const T = point.temperature;
      const energy = levels.reduce((sofar, e) => sofar + e / (1 + Math.exp(e / T)), 0);
      const freeEnergy = levels.reduce((sofar, e) => sofar - T * Math.log1p(Math.exp(-e / T)), 0);
      expect(Math.abs(point.energy - energy)).toBeLessThan(3 * point.errors.energy);
      expect(Math.abs(point.freeEnergy - freeEnergy)).toBeLessThan(3 * point.errors.freeEnergy);
      expect(point.errors.energy).toBeLessThan(0.01 * Math.abs(energy));
    }
  });

  test('Lanczos reaches the ground state, with the same digits in little memory', () => {
    const H = heisenbergRing(14);
    const basis = sector(H, { fix: fixSz(14) });
    const options = { basis, observables: [Sz(0).mul(Sz(5))], samples: 2 };
    const points = thermalAveragesSync(H, [1e-9, 1], options);
    const ground = groundStateSync(H, { basis });
    const exact = [ground.energy, expectationValuesSync(options.observables, ground)[0].re];
    expectClose([points[0].energy, points[0].averages[0].re], exact, 1e-8);
    expect(thermalAveragesSync(H, [1e-9, 1], { ...options, memoryLimit: 2e6, threads: 1 })).toEqual(points);
    expect(() => thermalAveragesSync(H, [0.01], { basis, maxIterations: 8 })).toThrow(
      failure('NOT_CONVERGED'),
    );
  });

  test('bad input', () => {
    const fails = (temperatures, options, ...expected) =>
      expect(() => thermalAveragesSync(freeSpins, temperatures, options)).toThrow(failure(...expected));
    const basis = sector(freeSpins);
    fails([0], {}, 'INVALID_ARGUMENT', /positive number for temperatures\[0\]/);
    fails([1e-20], {}, 'INVALID_ARGUMENT', /rounding of the energies/);
    fails(2, {}, 'INVALID_ARGUMENT', /an array/);
    fails([1], { samples: 1 }, 'INVALID_ARGUMENT', /samples/);
    fails([1], { basis: [basis, basis] }, 'INVALID_ARGUMENT', /twice/);
    fails([1], { basis: sector(freeSpins, { fix: fixSz(6, 9) }) }, 'EMPTY_SECTOR');
    expect(() => thermalAveragesSync(heisenbergRing(40), [1])).toThrow(
      failure('OUT_OF_MEMORY', /137846528820 states/),
    );
    expect(() => thermalAveragesSync(aDag(0).mul(a(0)), [1])).toThrow(
      failure('INVALID_ARGUMENT', /bosonDim/),
    );
  });
});

describe('thermalStates', () => {
  test.each([
    [0.05, 1e-6],
    [0.15, 1e-2],
  ])('bounds the weight that it leaves out of large sectors at T = %f', (T, cutoff) => {
    const { c, cDag, hc, sum } = fockspace;
    const sites = 12;
    const H = sum(
      Array.from({ length: sites - 1 }, (_, i) =>
        cDag(i)
          .mul(c(i + 1))
          .add(hc),
      ),
    );
    const levels = Array.from({ length: sites }, (_, k) => 2 * Math.cos((Math.PI * (k + 1)) / (sites + 1)));
    const partition = levels.reduce((Z, e) => Z * (1 + Math.exp(-e / T)), 1);
    const { states, truncatedWeight } = thermalStatesSync(H, T, { cutoff });
    const missing = 1 - states.reduce((Z, { energy }) => Z + Math.exp(-energy / T), 0) / partition;
    expect(missing).toBeGreaterThan(0);
    expect(missing).toBeLessThanOrEqual(truncatedWeight);
    expect(truncatedWeight).toBeLessThanOrEqual(cutoff);
  });

  test('too few allowed states are an error', async () => {
    await expect(thermalStates(freeSpins, 2, { maxStates: 10 })).rejects.toEqual(
      failure('LIMIT_EXCEEDED', /maxStates/),
    );
  });

  test('the weight that is left out is reported, and no level is split', () => {
    const { states, truncatedWeight } = thermalStatesSync(freeSpins, 0.25, { cutoff: 1e-3 });
    const p = 1 / (1 + Math.exp(4));
    const leftOut = 1 - (1 - p) ** 6 - 6 * p * (1 - p) ** 5 - 15 * p ** 2 * (1 - p) ** 4;
    expect(states).toHaveLength(22);
    expect(truncatedWeight).toBeGreaterThanOrEqual(leftOut);
    expect(truncatedWeight).toBeLessThanOrEqual(1e-3);
  });

  test('the list grows in sectors that Lanczos solves', () => {
    const H = heisenbergRing(11);
    const { states, truncatedWeight } = thermalStatesSync(H, 0.07);
    expect(truncatedWeight).toBeLessThanOrEqual(1e-9);
    const energy = states.reduce((sofar, state) => sofar + state.weight * state.energy, 0);
    expect(energy).toBeCloseTo(thermalAveragesSync(H, [0.07])[0].energy, 8);
    expect(thermalStatesSync(H, 0).states.map(({ weight }) => weight)).toEqual([0.25, 0.25, 0.25, 0.25]);
  });
});
