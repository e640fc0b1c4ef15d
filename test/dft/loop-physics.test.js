// The energy and the magnetic solutions of the DFT+DMFT loop.
const { Matrix } = require('fockspace');
const dft = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { range } = require('../support/dft-models');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');
const { expectWarning } = require('../support/warnings');
const { writeChain } = require('./tight-binding-files');

const { CtHybSolver, EdSolver, HubbardISolver, readWannier90, solveDftDmft, SumkDFT } = dft;

const mesh = new MatsubaraMesh(10, 128);
const chain = { onSite: [[0.3]], hopping: [[-0.5]], density: 1 };
const sumkOf = async (model, on = mesh) =>
  new SumkDFT(await readWannier90(writeChain(temporaryFolder(), model)), { mesh: on });

/** Two sites in the cell, with the hopping −0.5. */
const doubled = (sorts, shift = 0) => ({
  onSite: [
    [0, -0.5],
    [-0.5, shift],
  ],
  hopping: [
    [0, -0.5],
    [0, 0],
  ],
  density: 2,
  points: 12,
  shells: sorts.map((sort) => [sort, 0, 1]),
});

describe('the energy', () => {
  test('vanishes without an interaction', async () => {
    const options = { interaction: { U: 0 }, solver: new HubbardISolver(), precision: 1e-10 };
    const { energy } = await solveDftDmft(await sumkOf({ ...chain, density: 0.7 }), options);
    expect(Object.values(energy)).toEqual(Array(4).fill(expect.closeTo(0, 8)));
  });

  test('of isolated atoms is U ⟨n↑ n↓⟩ less the double counting, for each atom of the cell', async () => {
    const zero = [
      [0, 0],
      [0, 0],
    ];
    const atoms = { ...doubled([1, 1]), onSite: zero, hopping: zero, density: 2.6, points: 2 };
    const options = { interaction: { U: 1 }, solver: new HubbardISolver(), tolerance: 1e-7, precision: 1e-9 };
    const { energy } = await solveDftDmft(await sumkOf(atoms, new MatsubaraMesh(2, 64)), options);
    // The weights 1, x, x and x² y give n = 1.3.
    const [n, y] = [1.3, Math.exp(-2)];
    const x = (n - 1 + Math.sqrt((n - 1) ** 2 + n * (2 - n) * y)) / ((2 - n) * y);
    const double = (x * x * y) / (1 + 2 * x + x * x * y);
    expect(energy.band).toBeCloseTo(0, 6);
    expect(energy.total).toBeCloseTo(2 * (double - (n * (n - 1)) / 2), 5);
  });

  // At a fixed density, E = ∂(βF)/∂β and ∂F/∂U = D, so dE/dU = ∂(βD)/∂β.
  test('changes with U as the double occupancy says', async () => {
    const solver = new EdSolver({ nbath: 2, cutoff: 1e-8 });
    const at = async (U, beta) => {
      const sumk = await sumkOf(chain, new MatsubaraMesh(beta, 64));
      return (await solveDftDmft(sumk, { interaction: { U }, solver, doubleCounting: { value: 0 } })).energy;
    };
    const slope = ((await at(1.55, 3)).total - (await at(1.45, 3)).total) / 0.1;
    const weighted = async (beta) => (beta * (await at(1.5, beta)).interaction) / 1.5;
    expect(slope).toBeCloseTo(((await weighted(3.1)) - (await weighted(2.9))) / 0.2, 3);
  });
});

test('at zero temperature the occupation is that of G, which is the one of the lattice', async () => {
  const solver = new EdSolver({ nbath: 3, zeroTemperature: true });
  const { shells } = await solveDftDmft(await sumkOf({ ...chain, density: 0.7 }), {
    interaction: { U: 0 },
    solver,
  });
  expect(shells[0].density).toBeCloseTo(0.7, 2);
});

test('CT-HYB agrees with a finite bath within its errors, and its mean is continued', async () => {
  const [warm, doped] = [new MatsubaraMesh(4, 64), { ...chain, density: 0.8 }];
  const run = async (options) =>
    solveDftDmft(await sumkOf(doped, warm), { interaction: { U: 2 }, ...options });
  const exact = await run({ solver: new EdSolver({ nbath: 3 }) });
  const realMesh = new RealMesh(-8, 8, 33, warm.point(0));
  const { shells, energy, averaged } = await run({ solver: new CtHybSolver({ cycles: 20000 }), realMesh });
  const [{ quasiparticleWeight, errors, sigma, realSigma }] = shells;
  expect(averaged).toBe(4);
  expect(Math.abs(quasiparticleWeight.up_0[0] - exact.shells[0].quasiparticleWeight.up_0[0])).toBeLessThan(
    4 * errors.quasiparticleWeight.up_0[0],
  );
  expect(Math.abs(energy.total - exact.energy.total)).toBeLessThan(4 * energy.errors.total);
  expect(energy.errors.total).toBeLessThan(0.01);
  // ω = 0 with this broadening is the first Matsubara frequency.
  const [continued, measured] = [realSigma.block('up_0').get(16), sigma.block('up_0').get(0)];
  const error = errors.sigma.block('up_0').get(0).get(0, 0).im;
  expect(Math.abs(continued.get(0, 0).im - measured.get(0, 0).im)).toBeLessThan(4 * error);
});

describe('an antiferromagnet', () => {
  /** Σ_s = U n_−s, with the occupations that it leads to. */
  const hartree = (U, calls = []) => ({
    async solve({ levels, hybridization }) {
      calls.push(levels);
      const inverse = GreensFunction.frequency(mesh, 2).sub(levels).sub(hybridization);
      let n = Matrix.identity(2).mul(0.5);
      const sigmaOf = () =>
        new Matrix([0, 1].map((s) => [0, 1].map((t) => (s === t ? U * n.get(1 - s, 1 - s).re : 0))));
      for (let k = 0; k < 40; k++) n = inverse.sub(sigmaOf()).inverse().density();
      return { sigma: GreensFunction.constant(mesh, sigmaOf()), densityMatrix: n };
    },
  });
  const options = { interaction: { U: 1.5 }, moments: [0.8, -0.8], tolerance: 1e-5 };

  test("has the moment of Slater's gap equation, whether its sites are tied or solved", async () => {
    let m = 1;
    for (let step = 0; step < 500; step++) {
      const energies = range(24).map((k) => Math.hypot(Math.cos((Math.PI * k) / 12), 0.75 * m));
      m = energies.reduce((sum, e) => sum + (0.75 * m * Math.tanh(5 * e)) / e / 24, 0);
    }
    for (const spinFlips of [[], [[0, 1]]]) {
      const [sumk, calls] = [await sumkOf(doubled([1, 2])), []];
      await sumk.analyseBlockStructure();
      const state = await solveDftDmft(sumk, { ...options, solver: hartree(1.5, calls), spinFlips });
      expect(state.shells.map(({ moment }) => moment)).toEqual([expect.closeTo(m, 3), expect.closeTo(-m, 3)]);
      expect(calls).toHaveLength(state.iterations * (2 - spinFlips.length));
    }
  });

  test('warns of a tie between unlike sites, and refuses what cannot be one', async () => {
    const tied = { ...options, solver: new HubbardISolver(), spinFlips: [[0, 1]], iterations: 1 };
    const sumk = await sumkOf(doubled([1, 2], 0.5));
    await expectWarning(() => solveDftDmft(sumk, tied), 'INCONSISTENT_INPUT', /spins exchanged/);
    for (const [change, message] of [
      [{ moments: [0.8, 0.8] }, /not opposite/],
      [{ moments: [2, -2] }, /from −1 to 1/],
      [{ interaction: [{ U: 1 }, { U: 2 }] }, /interactions differ/],
      [{ spinFlips: [[1, 1]] }, /only once/],
    ])
      await expect(solveDftDmft(sumk, { ...tied, ...change })).rejects.toThrow(
        failure('INVALID_ARGUMENT', message),
      );
  });
});
