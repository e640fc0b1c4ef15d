const fc = require('fast-check');
const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { distance, inner } = require('../support/reference');
const systems = require('../support/systems');

const { a, aDag, constant, eigenstates, eigenstatesSync, LOperator, n, sector, sum, Sx, Sz } = fs;
const { fixElectrons, heisenbergRing, hubbardRing, range } = systems;

function expectOrthonormalEigenvectors(H, states) {
  states.forEach(({ energy, vector, basis, residual }, k) => {
    expect(
      distance(new LOperator(H, basis).apply(vector), vector, { re: energy, im: 0 }),
    ).toBeLessThanOrEqual(residual + 1e-13);
    expect(residual).toBeLessThan(1e-8);
    for (const other of states.slice(0, k + 1).filter((state) => state.basis === basis)) {
      const { re, im } = inner(other.vector, vector);
      expect(Math.hypot(re - (other.vector === vector), im)).toBeLessThan(1e-10);
    }
  });
}

const denseLevels = (H, basis, count) =>
  eigenstatesSync(H, { basis, count, method: 'dense', vectors: false }).energies;

describe.each(['auto', 'lanczos', 'arpack', 'dense'])('by %s', (method) => {
  const oscillator = aDag(0).mul(a(0));

  test.each([
    ['0', constant(0), [0, 0, 0]],
    ['1', constant(1), [1, 1, 1]],
    ['diag(0, 1, ..., 199)', oscillator, [0, 1, 2]],
  ])('the lowest three of %s', async (_, H, expected) => {
    const { energies, states } = await eigenstates(H, {
      count: 3,
      method,
      basis: sector(oscillator, { bosonDim: 200 }),
    });
    expectClose(energies, expected, 1e-11);
    expectOrthonormalEigenvectors(H, states);
  });

  test('every copy of the levels of nine free spins', () => {
    const H = sum(range(9).map((i) => Sx(i)));
    const { energies, states } = eigenstatesSync(H, { count: 14, method, basis: sector(H) });
    expectClose(energies, [-4.5, ...Array(9).fill(-3.5), ...Array(4).fill(-2.5)], 1e-11);
    expectOrthonormalEigenvectors(H, states);
  });

  test.each([
    ['multiplets of a spin ring', heisenbergRing(9), {}, 17],
    ['a ferromagnet', heisenbergRing(9).neg(), {}, 13],
    ['complex doublets', hubbardRing(5, 4, systems.phase(0.3)), {}, 9],
    ['momentum pairs', hubbardRing(7), { fix: fixElectrons(7, 2, 2) }, 12],
  ])('%s', (_, H, conditions, count) => {
    const basis = sector(H, conditions);
    const { energies, states } = eigenstatesSync(H, { count, method, basis });
    expectClose(energies, denseLevels(H, basis, count), 1e-11);
    expectOrthonormalEigenvectors(H, states);
  });
});

test('Lanczos agrees with dense diagonalization on random spin systems', () => {
  const coupling = fc.record({
    i: fc.nat(7),
    j: fc.nat(7),
    axis: fc.nat(3),
    J: fc.constantFrom(-1, 1, 0.5, 1e-3, 30),
  });
  const components = [[Sx], [fs.Sy], [Sz], [Sx, fs.Sy, Sz]];
  const basis = sector(systems.totalSz(8));
  const property = fc.property(
    fc.array(coupling, { maxLength: 14, size: 'max' }),
    fc.integer({ min: 1, max: 20 }),
    (couplings, count) => {
      const H = sum(
        couplings.flatMap(({ i, j, axis, J }) =>
          components[axis].map((S) => (i === j ? S(i) : S(i).mul(S(j))).mul(J)),
        ),
      );
      const expected = denseLevels(H, basis, count);
      const tolerance = 1e-9 * Math.max(1, Math.abs(expected[0]));
      expectClose(eigenstatesSync(H, { basis, count, method: 'lanczos' }).energies, expected, tolerance);
      if (new fs.HilbertSpace(H).size < 8) return;
      expectClose(eigenstatesSync(H, { count, method: 'lanczos' }).energies, expected, tolerance);
    },
  );
  fc.assert(property, { seed: 11, numRuns: Number(process.env.RUNS ?? 40) });
});

test.each(['lanczos', 'arpack'])('%s tells close levels apart beside a large constant', (method) => {
  const H = Sx(0).add(Sx(1).mul(1e-7)).add(1e4);
  const { energies } = eigenstatesSync(H, { count: 34, method, basis: sector(systems.totalSz(7)) });
  expectClose(
    energies.map((energy) => energy - 1e4 + 0.5),
    [...Array(32).fill(-5e-8), 5e-8, 5e-8],
    1e-9,
  );
});

test('count may end inside a tight cluster', () => {
  const fields = range(12).map((i) => 1 + 10 ** -(3 + (i % 6)) * (1 + i / 7));
  const H = sum(fields.map((h, i) => Sx(i).add(0.5).mul(h)));
  const { energies } = eigenstatesSync(H, { count: 2, maxIterations: 20000 });
  expectClose(energies, [0, Math.min(...fields)], 1e-10);
});

test('the filter finds the doublets of a larger ring', () => {
  const H = heisenbergRing(16);
  const conditions = { fix: systems.fixSz(16) };
  const lowestAt = (k) => [
    ...eigenstatesSync(H, {
      count: 4,
      basis: sector(H, { ...conditions, symmetries: [systems.translation(16, k)] }),
    }).energies,
  ];
  const { energies, states } = eigenstatesSync(H, { count: 10, basis: sector(H, conditions) });
  expectClose(
    energies,
    range(16)
      .flatMap(lowestAt)
      .sort((x, y) => x - y)
      .slice(0, 10),
    1e-11,
  );
  expectOrthonormalEigenvectors(H, states);
});

test('refuses more states than there are, and too few iterations', async () => {
  await expect(eigenstates(Sz(0), { count: 3 })).rejects.toEqual(
    failure('INVALID_ARGUMENT', /only 2 states/),
  );
  await expect(eigenstates(Sz(0), { count: 3, basis: sector(Sz(0)) })).rejects.toEqual(
    failure('INVALID_ARGUMENT', /only 2 states/),
  );
  await expect(eigenstates(Sz(0))).rejects.toEqual(failure('INVALID_ARGUMENT', /count/));
  await expect(eigenstates(heisenbergRing(14), { count: 4, maxIterations: 70 })).rejects.toEqual(
    failure('NOT_CONVERGED'),
  );
});

describe('without a basis', () => {
  const valuesOf = ({ quantumNumbers }) => quantumNumbers.map(({ value }) => value);

  test('the ground state may lie in an unexpected sector', async () => {
    // The energy rises away from half filling, and then drops in one remote sector.
    const [up, dn] = ['up', 'dn'].map((s) => systems.electrons(7, s));
    const peakAt = (count, value) =>
      fs.product(
        range(8)
          .filter((k) => k !== value)
          .map((k) => count.sub(k).mul(1 / (value - k))),
      );
    const trap = peakAt(up, 1).mul(fs.product(range(7).map((i) => n(i, 'dn'))));
    const H = hubbardRing(7).sub(up.add(dn).mul(2)).sub(trap.mul(9));
    const result = await fs.groundState(H);
    expect(valuesOf(result)).toEqual([7, 1]);
    expect(result.energy).toBeCloseTo(-2 + 4 - 16 - 9, 10);
    expect(sector(H, { fix: result.quantumNumbers }).dim).toBe(7);
  });

  test('a sector that wins by 1e-9 is not dropped', () => {
    const H = heisenbergRing(13);
    for (const sign of [1, -1]) {
      expect(valuesOf(fs.groundStateSync(H.sub(systems.totalSz(13).mul(sign * 1e-9))))).toEqual([sign / 2]);
    }
  });

  test('each member of a multiplet has its quantum numbers', async () => {
    const H = heisenbergRing(14);
    const { energies, states } = await eigenstates(H, { count: 4 });
    expectClose(energies.subarray(1), Array(3).fill(energies[1]), 1e-12);
    expect(states.flatMap(valuesOf).sort()).toEqual([-1, 0, 0, 1]);
    expectOrthonormalEigenvectors(H, states);
  });

  test('a diagonal Hamiltonian has more charges than are fixed', () => {
    const H = sum(range(13).map((i) => n(i).mul(i % 3 ? -1 - i : 1)));
    expect(fs.groundStateSync(H).energy).toBeCloseTo(-56, 11);
  });
});
