// Large ground states take most of their steps in floats, and must be as good as in doubles.
const fs = require('fockspace');
const { expectClose } = require('../support/matchers');
const { distance } = require('../support/reference');
const systems = require('../support/systems');

const { eigenstatesSync, groundStateSync, LOperator, sector } = fs;
const { fixElectrons, fixSz, heisenbergRing, hubbardRing, translation } = systems;

const inSector = (H, options) => ({ H, basis: sector(H, options) });
const problems = {
  spins: () => systems.spinRingAtRest(18),
  'spins of 1': () => inSector(heisenbergRing(11, 1), { fix: fixSz(11, 0, 1) }),
  'electrons with flux': () =>
    inSector(hubbardRing(10, 4, systems.phase(0.3)), { fix: fixElectrons(10, 5, 4) }),
  bosons: () => inSector(systems.boseRing(9), { fix: [{ operator: systems.bosons(9), value: 9 }] }),
  'a complex momentum': () =>
    inSector(heisenbergRing(22), { fix: fixSz(22), symmetries: [translation(22, 3)] }),
  'a degenerate level': () => inSector(heisenbergRing(17), { fix: fixSz(17, 0.5) }),
  'a small gap': () => inSector(hubbardRing(10, 60), { fix: fixElectrons(10, 5, 5) }),
};

describe.each(Object.keys(problems))('%s', (name) => {
  const { H, basis } = problems[name]();

  test.each([1e-4, 1e-10, 1e-14])(
    'agrees with the solver for several levels at the tolerance %p',
    (tolerance) => {
      problems[name].exact ??= eigenstatesSync(H, { basis, count: 2, vectors: false }).energies[0];
      const { exact } = problems[name];
      const { energy, vector, residual } = groundStateSync(H, { basis, tolerance });
      const bare = groundStateSync(H, { basis, tolerance, vector: false }).energy;
      expectClose([energy, bare], [exact, exact], tolerance < 1e-6 ? 1e-12 : tolerance * Math.abs(exact));
      const measured = distance(new LOperator(H, basis).apply(vector), vector, { re: energy, im: 0 });
      expect(measured).toBeLessThanOrEqual(residual + 1e-14);
      expect(residual).toBeLessThan(2 * tolerance * Math.abs(exact) + 1e-10);
    },
  );
});

describe('the ring of 18', () => {
  const { H, basis } = systems.spinRingAtRest(18);
  const ENERGY = -8.022749087033;

  test.each([1e-60, 1e-30, 1e-9, 1e9, 1e25, 1e60])(
    'in the unit %p, beyond the range of floats too',
    (unit) => {
      for (const vector of [true, false])
        expect(groundStateSync(H.mul(unit), { basis, vector }).energy / unit).toBeCloseTo(ENERGY, 11);
    },
  );

  test('beside a constant that floats cannot resolve', () => {
    expect(groundStateSync(H.add(1e7), { basis, vector: false }).energy - 1e7).toBeCloseTo(ENERGY, 7);
  });

  test('has the same digits in the least memory', () => {
    const free = groundStateSync(H, { basis });
    const least = fs.estimateSolve(H, { basis }).bytes;
    for (const memoryLimit of [least, least + 4e6, least + 2e7]) {
      const { energy, vector } = groundStateSync(H, { basis, memoryLimit });
      expect(energy).toBe(free.energy);
      expectClose(vector, free.vector, 0);
    }
  });

  test('gathers its vector without running any step twice', () => {
    const stages = new Set();
    groundStateSync(H, { basis, onProgress: ({ stage }) => stages.add(stage) });
    expect([...stages]).toEqual(['lanczos']);
  });

  test.each([1e-6, 0.01, 0.3, 30])('from a start that is off by %p', (error) => {
    const plain = groundStateSync(H, { basis });
    const start = plain.vector.map((x, k) => x + (error * Math.sin(k * k)) / Math.sqrt(basis.dim));
    const { energy, residual, iterations } = groundStateSync(H, { basis, start });
    expect(energy).toBeCloseTo(ENERGY, 11);
    expect(residual).toBeLessThan(2e-9);
    expect(iterations).toBeLessThan(1.7 * plain.iterations);
  });

  test.each(require('../../dist/runtime/native').native.instructionSets())('on %s', (name) => {
    const { bind } = require('../../dist/loperator/binding');
    const { job, runSync } = require('../../dist/runtime/job');
    const { native } = require('../../dist/runtime/native');
    const { request } = require('../../dist/solvers/solver-options').readSearch({}, 1, false);
    const preference = { kind: 'factored', instructionSet: native.instructionSets().indexOf(name) };
    const solve = ({ H, basis }) =>
      runSync(
        job(
          (control) => native.solveLowest(bind(H, basis, basis, preference), request, [], undefined, control),
          {},
        ),
      );
    for (const problem of [{ H, basis }, problems['electrons with flux']()]) {
      const [{ levels, iterations }, expected] = [
        solve(problem),
        groundStateSync(problem.H, { basis: problem.basis }),
      ];
      expect(levels[0].energy).toBeCloseTo(expected.energy, 12);
      // A fault in the loops for floats would be mended in doubles, at the price of many steps.
      expect(iterations).toBeLessThan(1.1 * expected.iterations);
    }
  });
});

describe('a ring of 15 beside a free spin, which splits each level', () => {
  const ring = heisenbergRing(15).add(fs.Sz(0).mul(0.7));
  const alone = groundStateSync(ring, { tolerance: 1e-14, vector: false }).energy;
  const withSpin = (splitting) => inSector(ring.add(fs.Sx(15).mul(splitting)), {});

  test.each([1e-8, 1e-6, 1e-4, 1e-3, 1e-2])('by %p: the lower one is found from every seed', (splitting) => {
    const { H, basis } = withSpin(splitting);
    for (let seed = 0; seed < 4; seed++) {
      const { energy } = groundStateSync(H, { basis, seed, vector: seed % 2 === 0 });
      expect(Math.abs(energy - (alone - splitting / 2))).toBeLessThan(1e-10 * Math.abs(alone));
    }
  });

  test.each([
    [0, 2],
    [1e-10, 2],
    [1e-7, 1],
    [1e-2, 1],
  ])('by %p: there are %p ground states', (splitting, count) => {
    const basis = sector(ring.add(fs.Sx(15)).add(fs.Sx(16)), { fix: fixSz(15, -0.5) });
    expect(basis.dim).toBeGreaterThan(20000);
    const H = ring.add(fs.Sx(15).mul(splitting)).add(fs.Sx(16).mul(3));
    expect(fs.thermalStatesSync(H, 0, { basis, tolerance: 1e-10 }).states).toHaveLength(count);
  });
});
