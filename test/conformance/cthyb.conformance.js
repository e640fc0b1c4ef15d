// Long runs of CT-HYB, which would show a bias well below the errors of the short ones.
const { CtHybSolver } = require('fockspace/impurity');
const baths = require('../support/discrete-baths');
const { scoresAgainstTriqs, SEMICIRCLES, semicircleProblem } = require('../support/semicircle');
const { range } = require('../support/systems');

const { CASES, deviationsFrom, LARGE_CASES, probeOf, problemOf, solveExactly } = baths;
const MINUTES = 60_000;
const meanOf = (list) => list.reduce((total, x) => total + x) / list.length;
const solverFor = (system, options) =>
  new CtHybSolver({ ...options, observables: { probe: probeOf(system) } });

test.each(Object.entries({ ...CASES, ...LARGE_CASES }))(
  'a long run agrees with exact diagonalization: %s',
  async (_, system) => {
    const solution = await solverFor(system, { cycles: 500_000 }).solve(problemOf(system));
    const deviations = await deviationsFrom(await solveExactly(system), solution, system);
    expect(
      Object.entries(deviations).filter(([, scores]) => !scores.every((x) => Math.abs(x) < 4.5)),
    ).toEqual([]);
  },
  5 * MINUTES,
);

test.each(['an insulator', 'density terms and an off-diagonal bath', 'spin-orbit coupling'])(
  'over many seeds, the misses have the size of the errors: %s',
  async (name) => {
    const system = CASES[name];
    const exact = await solveExactly(system);
    const scores = [];
    for (const seed of range(20)) {
      const solution = await solverFor(system, { cycles: 20_000, seed }).solve(problemOf(system));
      scores.push(Object.values(await deviationsFrom(exact, solution, system)).flat());
    }
    // Symmetry makes the others exact.
    const noisy = scores[0]
      .map((_, k) => scores.map((run) => run[k]))
      .filter((runs) => runs.some((x) => Math.abs(x) > 0.3));
    const size = Math.sqrt(meanOf(noisy.flat().map((x) => x * x)));
    expect(size).toBeGreaterThan(0.75);
    expect(size).toBeLessThan(1.25);
  },
  5 * MINUTES,
);

test.each(SEMICIRCLES.map((system) => [system.name, system]))(
  'the default run agrees with TRIQS cthyb: %s',
  async (_, system) => {
    const solution = await new CtHybSolver().solve(semicircleProblem(system));
    expect(Math.max(...scoresAgainstTriqs(system, solution))).toBeLessThan(3.5);
  },
  5 * MINUTES,
);
