const { defaultBath, DmftLattice, solveDmft } = require('fockspace/impurity');
const { readCase } = require('../support/edipack');
const { failure } = require('../support/matchers');

const bethe = DmftLattice.bethe(1);
const small = { beta: 30, frequencyCount: 64, zeroTemperature: true };
const impurity = { interaction: { U: 2 }, bath: defaultBath(3) };

describe("the Bethe lattice has EDIpack's", () => {
  const reference = readCase('bethe-dmft');
  async function check(U) {
    const { expected, tolerance } = reference[`U=${U.toFixed(1)}`];
    const options = { beta: 200, zeroTemperature: true, fit: { particleHole: true } };
    const [solution] = (await solveDmft(bethe, { interaction: { U }, bath: defaultBath(7) }, options))
      .solutions;
    expect(Math.abs(solution.doubleOccupancy[0] - expected.docc)).toBeLessThan(tolerance.docc);
    expect(Math.abs(solution.quasiparticleWeight[0] - expected.quasiParticleWeight)).toBeLessThan(
      tolerance.quasiParticleWeight,
    );
    const frequency = (n) => ({ re: 0, im: ((2 * n + 1) * Math.PI) / 200 });
    expected.gIw.forEach(({ im }, n) =>
      expect(Math.abs(solution.g.at(frequency(n)).get(0, 0).im - im)).toBeLessThan(tolerance.gIw),
    );
    return solution.sigma.at(frequency(0)).get(0, 0).im;
  }
  test('metal at U = 2', async () => expect(await check(2)).toBeCloseTo(-0.04065, 4));
  test('insulator at U = 3.5', async () => expect(await check(3.5)).toBeLessThan(-100));
});

test.each([
  ['secant', 'delta'],
  ['stepping', 'weiss'],
])('the %s search with the %s fit finds μ of free electrons', async (method, scheme) => {
  const band = [-0.3, 0.6, 1.7];
  const density = band.reduce((n, e) => n + 2 / 3 / (1 + Math.exp(4 * (e - 0.4))), 0);
  const options = { beta: 4, frequencyCount: 32, density, search: { method }, fit: { scheme } };
  const state = await solveDmft(DmftLattice.fromHamiltonians(band), { bath: defaultBath(2) }, options);
  expect(Math.abs(state.density - density)).toBeLessThan(1e-4);
  expect(state.chemicalPotential).toBeCloseTo(0.4, 3);
});

test.each(['normal', 'superc'])(
  'at zero temperature the density is that of the lattice, in the mode %s',
  async (mode) => {
    const [beta, chemicalPotential, steps] = [20, -0.3, 400];
    let exact = 0;
    for (let k = 0.5; k < steps; k++) {
      const angle = (Math.PI * k) / steps;
      exact +=
        (4 * Math.sin(angle) ** 2) / steps / (1 + Math.exp(beta * (Math.cos(angle) - chemicalPotential)));
    }
    const free = { bath: defaultBath(4, { mode }), chemicalPotential };
    const state = await solveDmft(bethe, free, { beta, zeroTemperature: true, frequencyCount: 64 });
    expect(state.density).toBeCloseTo(exact, 3);
    expect(Math.abs(state.solutions[0].density[0] - exact)).toBeGreaterThan(0.01);
  },
);

test('the antiferromagnet at U is the superconductor at −U', async () => {
  const magnetic = [0.2, -0.2].map((field) => ({ ...impurity, bath: defaultBath(4).breakSymmetry(field) }));
  const magnet = await solveDmft(DmftLattice.bethe(1, { bipartite: true }), magnetic, small);
  const [a, b] = magnet.solutions.map(({ magnetization }) => magnetization.z[0]);
  expect(Math.abs(a)).toBeGreaterThan(0.7);
  expect(a + b).toBeCloseTo(0, 4);
  const paired = { interaction: { U: -2 }, bath: defaultBath(4, { mode: 'superc', pairing: 0.2 }) };
  const [{ pairing }] = (await solveDmft(bethe, paired, small)).solutions;
  expect(Math.abs(pairing.get(0, 0).re)).toBeCloseTo(Math.abs(a) / 2, 2);
});

test('inequivalent sites share their electrons', async () => {
  const dimer = DmftLattice.fromHamiltonians(
    [
      [
        [0.3, 0.4],
        [0.4, -0.3],
      ],
    ],
    { sites: [0, 1] },
  );
  const { solutions } = await solveDmft(dimer, { bath: defaultBath(1) }, small);
  expect(solutions.map(({ density }) => density[0])).toEqual([
    expect.closeTo(0.4, 6),
    expect.closeTo(1.6, 6),
  ]);
});

test("Anderson's mixing reaches the fixed point of linear mixing sooner", async () => {
  const doped = { ...impurity, chemicalPotential: 0.6 };
  const run = (method) => solveDmft(bethe, doped, { ...small, tolerance: 1e-6, mixing: { method } });
  const [linear, anderson] = [await run('linear'), await run('anderson')];
  expect(anderson.density).toBeCloseTo(linear.density, 4);
  expect(anderson.iterations).toBeLessThan(linear.iterations);
});

test('reports progress, stops when asked, and keeps the state of a loop that fails', async () => {
  const [controller, seen] = [new AbortController(), []];
  const onProgress = ({ iteration }) => seen.push(iteration) === 2 && controller.abort('enough');
  await expect(solveDmft(bethe, impurity, { ...small, onProgress, signal: controller.signal })).rejects.toBe(
    'enough',
  );
  expect(seen).toEqual([1, 2]);
  const symmetrize = (bath) => bath.withArray([-1, 0, 1, 0.2, 0.2, 0.2]);
  const error = await solveDmft(bethe, impurity, { ...small, maxIterations: 2, symmetrize }).catch((e) => e);
  expect(error).toEqual(failure('NOT_CONVERGED', /2 iterations/));
  expect(error.cause.baths[0].toArray()).toEqual([-1, 0, 1, 0.2, 0.2, 0.2]);
});

test.each([
  [bethe, impurity, { density: 2.5 }, /between 0 and 2/],
  [bethe, impurity, { density: 0.8, fit: { particleHole: true } }, /particle-hole/],
  [bethe, { ...impurity, local: 1 }, {}, /belong to the lattice/],
  [bethe, [impurity, impurity], {}, /list of 1/],
  [DmftLattice.bethe([1, 1]), impurity, {}, /1 orbitals/],
  [
    DmftLattice.bethe(1, {
      basis: 'spin',
      local: [
        [0.3, 0],
        [0, 0],
      ],
    }),
    impurity,
    {},
    /nspin: 2/,
  ],
  [
    DmftLattice.bethe([1, 1], {
      local: [
        [0, 0.3],
        [0.3, 0],
      ],
    }),
    { bath: defaultBath(1, { norb: 2 }) },
    {},
    /hybrid/,
  ],
])('refuses what cannot be right: %#', (lattice, impurities, options, message) =>
  expect(solveDmft(lattice, impurities, { ...small, ...options })).rejects.toEqual(
    failure('INVALID_ARGUMENT', message),
  ),
);
