// CT-HYB against exact diagonalization, closed forms and TRIQS. test/conformance has the long runs.
const fc = require('fast-check');
const { c, cDag, hc, Matrix, n, sum } = require('fockspace');
const { hIntDensity, uMatrixKanamori } = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { CtHybSolver } = require('fockspace/impurity');
const baths = require('../support/discrete-baths');
const { scoresAgainstTriqs, SEMICIRCLES, semicircleProblem } = require('../support/semicircle');
const { range } = require('../support/systems');
const { expectNoWarning, withWarnings } = require('../support/warnings');

const { CASES, deviationsFrom, diagonal, hubbard, probeOf, problemOf, solveExactly } = baths;
const solve = (problem, options) => new CtHybSolver(options).solve(problem, { threads: 1 });
const largest = (scores) => Math.max(...scores.map(Math.abs));

describe('agrees with exact diagonalization within its errors', () => {
  test.each(Object.keys(CASES))('%s', async (name) => {
    const system = CASES[name];
    const options = { cycles: 16000, observables: { probe: probeOf(system) } };
    const solution = await expectNoWarning(() => solve(problemOf(system), options));
    const deviations = await deviationsFrom(await solveExactly(system), solution, system);
    expect(Object.entries(deviations).filter(([, scores]) => !(largest(scores) < 4.5))).toEqual([]);
    // Wide error bars would agree with anything.
    expect(solution.errors.g.distance(0)).toBeLessThan(0.05 * solution.g.distance(0));
  });
});

test('the scatter over seeds matches the stated errors', async () => {
  const problem = problemOf(CASES['one band in a field'], 50);
  const read = ({ sigma, densityMatrix, meanOrder }) => [
    ...[0, 3, 12].flatMap((k) => Object.values(sigma.get(k).get(0, 0))),
    densityMatrix.get(1, 1).re,
    meanOrder,
  ];
  const runs = [];
  for (const seed of range(16)) runs.push(await solve(problem, { cycles: 4000, seed }));
  const meanOf = (list) => list.reduce((total, x) => total + x) / list.length;
  const ratios = read(runs[0]).map((_, k) => {
    const values = runs.map((run) => read(run)[k]);
    const variance = (meanOf(values.map((x) => (x - meanOf(values)) ** 2)) * runs.length) / (runs.length - 1);
    return variance / meanOf(runs.map(({ errors }) => read(errors)[k] ** 2));
  });
  expect(Math.sqrt(meanOf(ratios))).toBeGreaterThan(0.7);
  expect(Math.sqrt(meanOf(ratios))).toBeLessThan(1.3);
});

test.each(SEMICIRCLES.map((system) => [system.name, system]))(
  'agrees with TRIQS cthyb on %s',
  async (_, system) => {
    const { result } = await withWarnings(() => solve(semicircleProblem(system, 200), { cycles: 3000 }));
    expect(result.sampling.picture).toBe(system.interaction === 'density' ? 'segment' : 'matrix');
    expect(largest(scoresAgainstTriqs(system, result))).toBeLessThan(4);
  },
);

test('gives the Hubbard atom without any bath', async () => {
  const [beta, U] = [3, 2];
  const mesh = new MatsubaraMesh(beta, 50);
  const problem = {
    levels: diagonal(-1, -1),
    hybridization: GreensFunction.frequency(mesh, 2).mul(0),
    interaction: hubbard(U),
  };
  const {
    sigma,
    sigmaMoments,
    multiplets,
    multipletProbabilities,
    errors,
    orderHistogram,
    susceptibilities,
  } = await solve(problem, { cycles: 20000 });
  const exact = GreensFunction.frequency(mesh, 2)
    .inverse()
    .mul(U ** 2 / 4)
    .add(U / 2);
  expect(sigma.distance(exact)).toBeLessThan(1e-5);
  expect(sigmaMoments.map((moment) => moment.get(0, 0).re)).toEqual([
    expect.closeTo(1, 9),
    expect.closeTo(1, 9),
  ]);
  expect(multiplets).toEqual([
    { electrons: 0, energy: 1, degeneracy: 1 },
    { electrons: 1, energy: 0, degeneracy: 2 },
    { electrons: 2, energy: 1, degeneracy: 1 },
  ]);
  const single = 1 / (1 + Math.exp(-beta));
  expect(Math.abs(multipletProbabilities[1] - single)).toBeLessThan(4 * errors.multipletProbabilities[1]);
  const [spin, error] = [susceptibilities, errors.susceptibilities].map(
    ({ spinTau }) => spinTau.get(40).get(0, 0).re,
  );
  expect(Math.abs(spin - single / 4)).toBeLessThan(4 * error);
  expect(orderHistogram[0]).toBeCloseTo(1, 12);
});

test('gives the order of free electrons, −tr Δ G, and Σ = 0, for seven orbitals', async () => {
  const system = { norb: 7, interaction: 'density', U: 0, J: 0, level: 0.3, D: 1, centre: -0.2, beta: 4 };
  const problem = semicircleProblem(system, 400);
  const { sigma, g, meanOrder, orderHistogram, errors } = await solve(problem, { cycles: 4000 });
  expect(sigma.distance(0)).toBeLessThan(1e-9);
  const order = -system.beta * problem.hybridization.mul(g).density().trace().re;
  expect(Math.abs(meanOrder - order)).toBeLessThan(4 * errors.meanOrder);
  expect(orderHistogram.reduce((total, share, k) => total + k * share, 0)).toBeCloseTo(meanOrder, 9);
});

test('Σ has the moments that the densities give, and tends to them', async () => {
  const problem = problemOf(CASES['one band in a field'], 2000);
  const { sigma, sigmaMoments, densityMatrix } = await solve(problem, { cycles: 5000 });
  const other = densityMatrix.get(1, 1).re;
  const [constant, first] = sigmaMoments.map((moment) => moment.get(0, 0).re);
  expect([constant, first]).toEqual([
    expect.closeTo(2 * other, 9),
    expect.closeTo(4 * other * (1 - other), 9),
  ]);
  const { re, im } = sigma.get(1999).get(0, 0);
  expect([re, -im * sigma.mesh.point(1999)]).toEqual([expect.closeTo(constant, 4), expect.closeTo(first, 2)]);
});

describe('symmetries', () => {
  test('equivalent orbitals and spins get the same Σ, and other elements vanish', async () => {
    const { sigma, errors, densityMatrix } = await solve(
      problemOf(CASES["Kanamori's terms with one bath level each"]),
      { cycles: 2000 },
    );
    for (const g of [sigma, errors.sigma])
      expect(g.get(2).toArray()).toEqual(Matrix.identity(4).mul(g.get(2).get(0, 0)).toArray());
    expect(densityMatrix.get(3, 3)).toEqual(densityMatrix.get(0, 0));
  });

  test("Kramers' partners get the same Σ", async () => {
    const { sigma } = await solve(problemOf(CASES['spin-orbit coupling']), { cycles: 2000 });
    expect(sigma.get(0).get(2, 2)).toEqual(sigma.get(0).get(0, 0));
    expect(sigma.get(0).get(1, 1)).not.toEqual(sigma.get(0).get(0, 0));
  });

  test('none is assumed that the problem lacks: free electrons with random sparse levels have their density', async () => {
    const entries = fc.array(fc.constantFrom(0, 0, 0.4, -0.4), { minLength: 16, maxLength: 16 });
    const property = fc.asyncProperty(entries, async (values) => {
      const entry = (i, j) => ({
        re: values[4 * Math.min(i, j) + Math.max(i, j)],
        im: (Math.sign(i - j) * values[4 * Math.max(i, j) + Math.min(i, j)]) / 2,
      });
      const levels = new Matrix(range(4).map((i) => range(4).map((j) => entry(i, j))));
      const problem = problemOf(
        {
          beta: 2,
          levels,
          interaction: hubbard(0),
          bath: [
            [0, [0.4, 0]],
            [0, [0, 0.4]],
          ],
        },
        60,
      );
      const { g, densityMatrix, errors } = await solve(problem, { cycles: 4000 });
      const misses = densityMatrix.sub(g.density()).data.map(Math.abs);
      expect(Math.max(...misses)).toBeLessThan(5 * Math.max(...errors.densityMatrix.data) + 1e-6);
    });
    await fc.assert(property, { seed: 1, numRuns: 4 });
  });

  test('an observable is averaged over them', async () => {
    const observables = {
      up: n('up', 0),
      dn: n('dn', 1),
      flip: cDag('up', 0).mul(c('dn', 0)).add(hc),
      one: sum([1]),
    };
    const system = {
      ...CASES["Kanamori's terms with one bath level each"],
      interaction: hIntDensity(uMatrixKanamori(2, 2, 0.4)),
    };
    const { averages, densityMatrix } = await solve(problemOf(system), { cycles: 2000, observables });
    const density = expect.closeTo(densityMatrix.get(0, 0).re, 12);
    expect(averages).toEqual({ up: density, dn: density, flip: 0, one: expect.closeTo(1, 12) });
  });
});

test('a constant in Δ counts as a level, and a trace of iω is left out', async () => {
  const problem = problemOf(CASES['one band in a field']);
  const { hybridization, levels } = problem;
  const faulty = hybridization.add(0.3).add(GreensFunction.frequency(hybridization.mesh, 2).mul(1e-5));
  const clean = await solve(problem, { cycles: 3000 });
  const other = await expectNoWarning(() =>
    solve({ ...problem, hybridization: faulty, levels: levels.sub(diagonal(0.3, 0.3)) }, { cycles: 3000 }),
  );
  expect(other.averageSign).toBeCloseTo(1, 3);
  expect(other.sigma.distance(clean.sigma)).toBeLessThan(5 * clean.errors.sigma.distance(0));
});

test('realSigma is causal, and tends to the constant of Σ', async () => {
  const { realSigma, sigmaMoments } = await solve(semicircleProblem({ ...SEMICIRCLES[0], beta: 10 }, 100), {
    cycles: 10000,
  });
  const sigma = await realSigma(new RealMesh(-30, 30, 121, 0.05), { threads: 1 });
  expect(Math.min(...sigma.spectralFunction())).toBeGreaterThanOrEqual(0);
  expect((sigma.get(0).get(0, 0).re + sigma.get(120).get(0, 0).re) / 2).toBeCloseTo(
    sigmaMoments[0].get(0, 0).re,
    2,
  );
});
