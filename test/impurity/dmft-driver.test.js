// The driver of both loops, through the model loop: noise, fixed counts, checkpoints, history and progress.
const fs = require('node:fs');
const path = require('node:path');
const { Matrix } = require('fockspace');
const { listArchive, readArchive } = require('fockspace/archive');
const { EdSolver } = require('fockspace/dft');
const { GreensFunction } = require('fockspace/greens');
const { CtHybSolver, defaultBath, DmftLattice, solveDmft } = require('fockspace/impurity');
const { sideBySide } = require('../../dist/impurity/dmft/driver/side-by-side');
const { FockspaceError } = require('../../dist/runtime/errors');
const { temporaryFolder } = require('../support/folders');
const { failure } = require('../support/matchers');

const bethe = DmftLattice.bethe(1);
const small = { beta: 4, frequencyCount: 32 };
const newFile = () => path.join(temporaryFolder(), 'run.h5');
const free = { interaction: { U: 0 } };

/**
 * Σ = s, where s → 1 + slope · (s_in − 1) + noise, whose fixed point is 1. It reads s_in off the Δ of a Bethe lattice,
 * where G = 4Δ. `state` counts its solves, which seed the noise.
 */
function linearSolver(slope, error, seed = 0) {
  return {
    async solve({ hybridization, effort, state: [count] = [0] }) {
      const { mesh } = hybridization;
      const input = -hybridization.mul(4).inverse().add(hybridization).get(0).get(0, 0).re;
      const uniform = (k) => Math.abs(Math.sin(12.9898 * (count + 100 * seed) + 78.233 * k) * 43758.5453) % 1;
      const normal = Math.sqrt(-2 * Math.log(1 - uniform(1))) * Math.cos(2 * Math.PI * uniform(2));
      const bar = error / Math.sqrt(effort);
      const constant = (x) => GreensFunction.constant(mesh, Matrix.identity(2).mul(x));
      const densityMatrix = Matrix.identity(2).mul(0.5);
      return {
        sigma: constant(1 + slope * (input - 1) + bar * normal),
        densityMatrix,
        errors: error > 0 ? { sigma: constant(bar), densityMatrix: densityMatrix.mul(0) } : undefined,
        state: [count + 1],
      };
    },
  };
}

const valueOf = ({ sigma }) => sigma.get(0).get(0, 0).re;

test('with noise, the loop raises its effort, averages, and has error bars that fit its scatter', async () => {
  const pulls = [];
  for (let seed = 0; seed < 24; seed++) {
    const state = await solveDmft(bethe, free, { ...small, solver: linearSolver(0.5, 0.002, seed) });
    const efforts = state.history.map(({ effort }) => effort);
    expect(efforts).toEqual([...efforts].sort());
    expect([efforts[0], efforts.slice(-4), state.averaged]).toEqual([1 / 16, [1, 1, 1, 1], 4]);
    pulls.push((valueOf(state.sites[0]) - 1) / valueOf(state.sites[0].errors));
  }
  const scatter = Math.sqrt(pulls.reduce((sum, pull) => sum + pull ** 2, 0) / pulls.length);
  expect(scatter).toBeGreaterThan(0.5);
  expect(scatter).toBeLessThan(1.5);
});

test('a steady drift of two error bars an iteration is no convergence', async () => {
  const solver = linearSolver(1, 0.01);
  const drifting = {
    async solve(problem) {
      const solution = await solver.solve({ ...problem, effort: 1e12 });
      const errors = { ...solution.errors, sigma: solution.errors.sigma.mul(1e6) };
      return { ...solution, sigma: solution.sigma.add(0.02), errors };
    },
  };
  await expect(solveDmft(bethe, free, { ...small, solver: drifting, maxIterations: 30 })).rejects.toThrow(
    failure('NOT_CONVERGED', /2\.8 error bars/),
  );
});

test('a fixed number of iterations is no failure, and its result is the mean of the last ones', async () => {
  const [archive, seen] = [newFile(), []];
  const options = { ...small, solver: linearSolver(0.95, 1e-5), iterations: 5, mixing: { method: 'linear' } };
  const state = await solveDmft(bethe, free, {
    ...options,
    archive,
    onProgress: (progress) => seen.push(progress),
  });
  expect(state).toMatchObject({ converged: false, iterations: 5, averaged: 3 });
  const stored = await readArchive(archive, { path: 'dmft_output/history/Sigma_iw' });
  const last = [3, 4, 5].map((n) => valueOf({ sigma: stored[n][0].block('site') }));
  expect(valueOf(state.sites[0])).toBeCloseTo((last[0] + last[1] + last[2]) / 3, 12);
  expect(valueOf(state.sites[0].errors)).toBeGreaterThan((last[2] - last[0]) / 3);
  expect(seen.map(({ share, secondsLeft }) => [share > 0 && share < 1, secondsLeft > 0])).toEqual([
    ...Array(4).fill([true, true]),
    [false, false],
  ]);
  await expect(solveDmft(bethe, free, { ...options, maxIterations: 9 })).rejects.toThrow(
    failure('INVALID_ARGUMENT', /not both/),
  );
});

test('a noisy run that stops and goes on ends with the same digits', async () => {
  const [archive, options] = [newFile(), { ...small, solver: linearSolver(0.5, 0.01) }];
  const whole = await solveDmft(bethe, free, options);
  const stopped = solveDmft(bethe, free, { ...options, archive, maxIterations: whole.iterations - 2 });
  await expect(stopped).rejects.toThrow(failure('NOT_CONVERGED', /error bars/));
  const again = await solveDmft(bethe, free, { ...options, archive });
  expect(again.history).toEqual(whole.history);
  expect(again.sites[0].sigma.distance(whole.sites[0].sigma)).toBe(0);
});

test('a doped loop with baths goes on from its checkpoint', async () => {
  const impurity = { interaction: { U: 1 }, bath: defaultBath(2) };
  const [archive, options] = [newFile(), { ...small, density: 0.8, tolerance: 1e-3 }];
  const whole = await solveDmft(bethe, impurity, options);
  await solveDmft(bethe, impurity, { ...options, archive, iterations: 4 });
  const again = await solveDmft(bethe, impurity, { ...options, archive });
  expect(again.residuals).toEqual(whole.residuals.map((residual) => expect.closeTo(residual, 6)));
  expect(await readArchive(archive, { path: 'dmft_output/bath' })).toEqual(again.baths[0]);
  await expect(solveDmft(bethe, free, { ...small, solver: linearSolver(0, 0), archive })).rejects.toThrow(
    failure('INVALID_ARGUMENT', /another kind of loop/),
  );
});

test('the archive does not grow while a long run lasts, and has each iteration after it', async () => {
  const [archive, sizes] = [newFile(), []];
  const options = {
    beta: 4,
    frequencyCount: 256,
    solver: linearSolver(0.99, 0),
    mixing: { method: 'linear' },
  };
  const onIteration = ({ iterations }) => {
    sizes[iterations] = fs.statSync(archive).size;
    if (iterations === 36) throw new Error('enough');
  };
  await expect(solveDmft(bethe, free, { ...options, archive, onIteration })).rejects.toThrow('enough');
  const bytesOfSigma = 512 * 4 * 16;
  expect(sizes[32] - sizes[22]).toBeLessThan(1.2 * (sizes[22] - sizes[12]));
  expect(sizes[36] - sizes[32]).toBeLessThan(bytesOfSigma);
  expect(await listArchive(archive, { path: 'dmft_output/history/Sigma_iw' })).toHaveLength(36);
  expect(fs.readdirSync(path.dirname(archive))).toEqual(['run.h5']);
});

test('CT-HYB and finite baths find the same doped metal', async () => {
  const [impurity, options] = [{ interaction: { U: 2 } }, { ...small, density: 0.8 }];
  const exact = await solveDmft(
    bethe,
    { ...impurity, bath: defaultBath(3) },
    { ...options, tolerance: 1e-4 },
  );
  const Z = exact.solutions[0].quasiparticleWeight[0];
  const sampled = await solveDmft(bethe, impurity, {
    ...options,
    solver: new CtHybSolver({ cycles: 20000 }),
  });
  const [{ quasiparticleWeight, errors }] = sampled.sites;
  expect(errors.quasiparticleWeight[0]).toBeLessThan(0.01);
  expect(Math.abs(quasiparticleWeight[0] - Z)).toBeLessThan(4 * errors.quasiparticleWeight[0]);
  expect(Math.abs(sampled.chemicalPotential - exact.chemicalPotential)).toBeLessThan(4 * valueOf(errors));
  const fitted = await solveDmft(bethe, impurity, {
    ...options,
    solver: new EdSolver({ nbath: 3 }),
    tolerance: 1e-3,
  });
  expect(fitted.sites[0].quasiparticleWeight[0]).toBeCloseTo(Z, 2);
});

test('solves overlap as far as threads allow, and one that lacks memory is repeated alone', async () => {
  let running = 0;
  const solve = (bytes) => async (share) => {
    running++;
    await new Promise(setImmediate);
    const beside = running--;
    if (bytes > share.memoryLimit) throw new FockspaceError('OUT_OF_MEMORY', 'too large');
    return [beside, share.memoryLimit];
  };
  const lanes = Math.min(2, require('node:os').availableParallelism());
  const results = await sideBySide([solve(1), solve(8)], { threads: 2, memoryLimit: 10 }, true);
  expect(results).toEqual([
    [lanes, 10 / lanes],
    [1, 10],
  ]);
  expect(await sideBySide([solve(1), solve(1)], { threads: 1 }, true)).toEqual(Array(2).fill([1, undefined]));
});
