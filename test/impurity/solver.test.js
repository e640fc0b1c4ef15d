const { mkdtempSync, readdirSync, rmdirSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { execFileSync } = require('node:child_process');
const { inspect } = require('node:util');
const fc = require('fast-check');
const { a, aDag, c, cDag, constant, hc, HilbertSpace, kanamoriInt, n, product, sum } = require('fockspace');
const { ImaginaryTimeMesh, MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { ImpuritySolver } = require('fockspace/impurity');
const {
  boltzmannWeights,
  lehmannSum,
  plus,
  real,
  sandwich,
  spectrumOf,
  times,
  total,
} = require('../support/lehmann');
const { expectScalarsClose, failure } = require('../support/matchers');
const { randomNumbers } = require('../support/reference');
const { range } = require('../support/systems');

const SPINS = ['up', 'dn'];
const flat = (matrix) => matrix.toArray().flat();
const iw = (im) => ({ re: 0, im });
const hop = (t, from, to) => product([t, cDag(...from), c(...to)]).add(hc);

function solverOf(hamiltonian, norb = 1, levels = 0, rest = {}) {
  const modes = (name, count) => range(count).map((k) => [name, k]);
  const [impurityUp, impurityDn] = SPINS.map((s) => modes(s, norb));
  const [bathUp, bathDn] = SPINS.map((s) => modes(`B_${s}`, levels));
  return new ImpuritySolver({ hamiltonian, impurityUp, impurityDn, bathUp, bathDn, ...rest });
}

const atom = (U) => n('up', 0).sub(0.5).mul(n('dn', 0).sub(0.5)).mul(U);
const star = (energies, v) =>
  sum(
    SPINS.flatMap((s) =>
      energies.map((e, k) =>
        n(`B_${s}`, k)
          .mul(e)
          .add(hop(v, [s, 0], [`B_${s}`, k])),
      ),
    ),
  );

describe('closed forms', () => {
  test('the Hubbard atom has two poles, Curie’s law and its double occupancy', async () => {
    const solution = await solverOf(atom(2)).solve({ beta: 3 });
    const double = 1 / (2 + 2 * Math.exp(3));
    expectScalarsClose(solution.doubleOccupancy, [double], 1e-14);
    expectScalarsClose(flat(solution.g.at(2)), [2 / 3, 0, 0, 2 / 3], 1e-14);
    // The expression's one-body terms, −U/2 among them, all belong to G0.
    expectScalarsClose(flat(solution.sigma.at(2)), [1.5, 0, 0, 1.5], 1e-14);
    expectScalarsClose(flat(solution.delta.at(2)), [0, 0, 0, 0], 0);
    const chi = await solution.susceptibility('spin');
    const moment = (1 - 2 * double) / 4;
    expectScalarsClose(flat(chi.at(0)), [3 * moment], 1e-14);
    expectScalarsClose(
      chi.on(new ImaginaryTimeMesh(3, 3, { statistics: 'boson' })).values(),
      [moment, moment, moment],
      1e-14,
    );
    const rho = await solution.reducedDensityMatrix();
    expectScalarsClose(
      range(4).map((k) => rho.get(k, k)),
      [double, 0.5 - double, 0.5 - double, double],
      1e-14,
    );
  });

  test('a free phonon has its propagator', async () => {
    const H = atom(1).add(aDag(0).mul(a(0)).mul(0.8));
    const solution = await solverOf(H, 1, 0, { bosonDim: 3 }).solve({ beta: 10, zeroTemperature: true });
    expectScalarsClose(flat((await solution.phononPropagator()).at(iw(0.6))), [-1.6], 1e-13);
    expect(solution.phonon.x2).toBeCloseTo(0.5, 13);
  });

  test('without interaction Σ vanishes on both axes, also where G needs Lanczos', async () => {
    const solver = solverOf(star([-1, -0.5, -0.1, 0.2, 0.6, 1.1], 0.3).add(n('up', 0).mul(0.1)), 1, 6);
    const { sigma, g, g0, quasiparticleWeight } = await solver.solve({ beta: 40, zeroTemperature: true });
    expect(sigma.on(new MatsubaraMesh(40, 64)).distance(0)).toBeLessThan(1e-9);
    const mesh = new RealMesh(-2, 2, 41, 0.02);
    expect(g.on(mesh).distance(g0.on(mesh))).toBeLessThan(1e-8);
    expectScalarsClose(quasiparticleWeight, [1, 1], 1e-9);
  });

  test('Hund’s rules give L, S and J of a t2g shell', async () => {
    const [indicesUp, indicesDn] = SPINS.map((s) => range(3).map((k) => [s, k]));
    const shell = (mu) =>
      kanamoriInt(3, 4, 0.5, { indicesUp, indicesDn }).sub(
        sum([...indicesUp, ...indicesDn].map((i) => n(...i))).mul(mu),
      );
    const momenta = async (H) =>
      (await solverOf(H, 3).solve({ beta: 10, zeroTemperature: true })).angularMomenta();
    const two = await momenta(shell(3.7));
    expectScalarsClose([two.L2, two.S2, two.J2, two.spinOrbit], [2, 2, 4, 0], 1e-12);
    // Fields along +z for l and along +y for s. l_z = −i (c†_0 c_1 − c†_1 c_0).
    const lz = sum(SPINS.map((s) => hop(iw(-1), [s, 0], [s, 1])));
    const sy = sum(range(3).map((k) => hop(iw(-0.5), ['up', k], ['dn', k])));
    const one = await momenta(shell(1).sub(lz.add(sy).mul(0.1)));
    expectScalarsClose([...one.L, ...one.S, ...one.J], [0, 0, 1, 0, 0.5, 0, 0, 0.5, 1], 1e-12);
    const stretched = await momenta(
      shell(1)
        .sub(lz.mul(0.1))
        .sub(sum(range(3).map((k) => n('up', k))).mul(0.1)),
    );
    expectScalarsClose([stretched.J2, stretched.spinOrbit], [3.75, 0.5], 1e-12);
  });
});

describe('against sums over all eigenstates', () => {
  function randomModel(mode, seed) {
    const next = randomNumbers(seed);
    const z = () => ({ re: next(), im: next() });
    const sites = [(s) => [s, 0], (s) => [s, 1], (s) => [`B_${s}`, 0]];
    const terms = sites.flatMap((i) =>
      sites.flatMap((j) => [
        ...SPINS.map((s) => hop(z(), i(s), j(s))),
        ...(mode === 'nonsu2' ? [hop(z(), i('up'), j('dn'))] : []),
        ...(mode === 'superc' ? [product([z(), cDag(...i('up')), cDag(...j('dn'))]).add(hc)] : []),
      ]),
    );
    const exchange = product([z(), cDag('up', 0), cDag('dn', 1), c('dn', 0), c('up', 1)]).add(hc);
    return {
      quadratic: sum(terms).mul(0.5),
      interaction: exchange.add(product([2, n('up', 0), n('dn', 0)])),
    };
  }

  test.each(['normal', 'superc', 'nonsu2'])('a complex model in the mode %s', (mode) =>
    fc.assert(
      fc.asyncProperty(fc.integer({ min: 1, max: 1000 }), async (seed) => {
        const [beta, z] = [2, { re: 0.3, im: 0.2 }];
        const { quadratic, interaction } = randomModel(mode, seed);
        const H = quadratic.add(interaction);
        const space = new HilbertSpace(H);
        const spectrum = spectrumOf(H, space);
        const weights = boltzmannWeights(spectrum, 1 / beta);
        const mean = (value) => total(spectrum.map((level, m) => times(real(weights[m]), value(level))));
        const bracket = (A, B, sign, at) =>
          mean((level) =>
            plus(
              lehmannSum(spectrum, space, [A, B], level)(at),
              times(real(sign), lehmannSum(spectrum, space, [B, A], level, -1)(at)),
            ),
          );
        const average = (operator) => mean(({ plain }) => sandwich(plain, operator, plain, space));

        const solver = solverOf(H, 2, 1);
        expect([solver.mode, solver.nspin]).toEqual([mode, 2]);
        const solution = await solver.solve({ beta, cutoff: 1e-14 });
        const last = mode === 'superc' ? c('dn', 1) : cDag('dn', 1);
        expectScalarsClose([solution.g.at(z).get(0, 1)], [bracket(c('up', 0), cDag('up', 1), 1, z)], 1e-11);
        expectScalarsClose([solution.g.at(z).get(0, 3)], [bracket(c('up', 0), last, 1, z)], 1e-11);
        expectScalarsClose([solution.pairing.get(0, 1)], [average(c('up', 1).mul(c('dn', 0)))], 1e-12);
        expectScalarsClose(
          [solution.densityMatrix.get(2, 1)],
          [average(cDag('up', 1).mul(c('dn', 0)))],
          1e-12,
        );
        expectScalarsClose(
          [(await solution.fullDensityMatrix()).get(5, 3)],
          [average(cDag('dn', 1).mul(c('B_dn', 0)))],
          1e-12,
        );
        expectScalarsClose(
          [solution.energies.total, solution.energies.interaction],
          [H, interaction].map(average),
          1e-12,
        );
        // The first mode is the lowest bit.
        const projector = product([
          n('up', 0),
          ...[n('up', 1), n('dn', 0), n('dn', 1)].map((x) => constant(1).sub(x)),
        ]);
        expectScalarsClose([(await solution.reducedDensityMatrix()).get(1, 1)], [average(projector)], 1e-12);

        const pair = (k) => c('up', k).mul(c('dn', k));
        const flip = cDag('up', 0)
          .mul(c('dn', 1))
          .add(cDag('dn', 0).mul(c('up', 1)));
        for (const [channel, X, Y] of [
          ['charge', ...[0, 1].map((k) => n('up', k).add(n('dn', k)))],
          ['pair', pair(0).conj(), pair(1)],
          ['excitonTripletXY', flip.conj(), flip],
        ]) {
          const chi = await solution.susceptibility(channel);
          expectScalarsClose([chi.at(z).get(0, 1)], [times(real(-1), bracket(X, Y, -1, z))], 1e-11);
        }

        const free = await solverOf(quadratic, 2, 1).solve({ beta });
        expectScalarsClose(flat(free.sigma.at(z)), Array(16).fill(0), 1e-11);
        expectScalarsClose(flat(solution.g0.at(z)), flat(free.g.at(z)), 1e-11);
      }),
      { seed: 6, numRuns: 1 },
    ),
  );
});

describe('the list of states', () => {
  test('grows to the cutoff within the first solve', async () => {
    const H = atom(2).add(star([-0.4, 0.1, 0.5], 0.4));
    const [rough, full] = await Promise.all(
      [1e-3, 1e-15].map((cutoff) => solverOf(H, 1, 3).solve({ beta: 8, cutoff })),
    );
    const omitted = full.states.slice(rough.states.length).reduce((share, { weight }) => share + weight, 0);
    expect(omitted).toBeGreaterThan(0);
    expect(omitted).toBeLessThanOrEqual(rough.truncatedWeight + 1e-15);
    expect(rough.truncatedWeight).toBeLessThanOrEqual(1e-3);
    expectScalarsClose(rough.magnetization.z, [0], 1e-13);
  });

  test.each(['auto', 'lanczos'])(
    'holds every degenerate ground state, also in one sector (%s)',
    async (method) => {
      // Four levels at 0 in a star leave three combinations free: 4³ copies of the dimer's singlet.
      const solution = await solverOf(atom(2).add(star([0, 0, 0, 0], 0.25)), 1, 4).solve({
        beta: 10,
        zeroTemperature: true,
        method,
      });
      expect(solution.states).toHaveLength(64);
      expect(solution.groundStateEnergy).toBeCloseTo(-Math.sqrt(1.25), 11);
      expectScalarsClose(solution.magnetization.z, [0], 1e-11);
    },
  );

  test('counts modes that have no term', async () => {
    const solution = await solverOf(constant(0), 1, 1).solve({ beta: 10, zeroTemperature: true });
    expect(solution.states).toHaveLength(16);
    expectScalarsClose(flat(solution.g.at(2)), [0.5, 0, 0, 0.5], 1e-14);
  });

  test('takes levels within groundStateThreshold for one', async () => {
    const solver = solverOf(atom(2).add(n('dn', 0).mul(1e-6)));
    const moment = (groundStateThreshold) =>
      solver.solveSync({ beta: 1, zeroTemperature: true, groundStateThreshold }).magnetization.z;
    expect([moment(undefined), moment(1e-5)]).toEqual([[1], [0]]);
  });

  test('finds a ground state above 1000, and in a small unit of energy', () => {
    const H = atom(2).add(star([0], 0.5));
    const solve = (model, beta) => solverOf(model, 1, 1).solveSync({ beta, zeroTemperature: true });
    expect(solve(H.add(5000), 10).groundStateEnergy).toBeCloseTo(5000 - Math.sqrt(1.25), 10);
    expectScalarsClose(solve(H.mul(1e-12), 1e13).doubleOccupancy, solve(H, 10).doubleOccupancy, 1e-12);
  });
});

describe('sectors that need Lanczos', () => {
  const H = atom(2.5).add(star([-1.1, -0.5, 0.1, 0.4, 1], 0.35));
  const z = { re: 0.7, im: 0.03 };

  test.each([true, false])(
    'agree with full diagonalization (zeroTemperature: %s)',
    async (zeroTemperature) => {
      const { dynamicalCorrelator, greensFunction, thermalStates } = require('fockspace');
      const beta = 60;
      const solution = await solverOf(H, 1, 5).solve({ beta, zeroTemperature, cutoff: 1e-11 });
      const { states } = await thermalStates(H, zeroTemperature ? 0 : 1 / beta, {
        method: 'dense',
        cutoff: 1e-11,
      });
      const g = await greensFunction(H, c('dn', 0), cDag('dn', 0), states, { method: 'dense' });
      const points = [iw(Math.PI / beta), z, { re: -2, im: -0.1 }, 0.01];
      expectScalarsClose(
        points.map((point) => solution.g.at(point).get(1, 1)),
        points.map((point) => g.at(point)),
        1e-8,
      );

      const N = n('up', 0).add(n('dn', 0));
      const { energies, weights } = await dynamicalCorrelator(H, N, N, states, { method: 'dense' });
      const kernel = (w) =>
        Math.abs(w) < 1e-9 ? beta : zeroTemperature ? 2 / w : (2 * Math.tanh((beta * w) / 2)) / w;
      const chi = await solution.susceptibility('charge');
      const expected = [energies.reduce((value, w, k) => value + weights[k] * kernel(w), 0)];
      expectScalarsClose(flat(chi.at(0)), expected, 1e-8);
      expectScalarsClose(
        flat(chi.on(new MatsubaraMesh(beta, 4, { statistics: 'boson' })).get(0)),
        expected,
        1e-8,
      );
    },
  );

  test('give values that do not depend on earlier questions', () => {
    const [first, second] = [0, 1].map(
      () => solverOf(H, 1, 5).solveSync({ beta: 20, zeroTemperature: true }).g,
    );
    expect(first.poles[0][0].errorAt(z)).toBeGreaterThan(1e-9);
    first.on(new RealMesh(-3, 3, 61, 0.02));
    expect(first.at(z)).toEqual(second.at(z));
  });

  test('converge within the solve down to a broadening', () => {
    const { g } = solverOf(H, 1, 5).solveSync({ beta: 20, zeroTemperature: true, broadening: 0.03 });
    expect(g.poles[0][0].errorAt(z)).toBeLessThan(1e-11);
  });

  test('report progress, abort and too few iterations', async () => {
    const [solver, controller] = [solverOf(H, 1, 5), new AbortController()];
    const onProgress = () => controller.abort('enough');
    await expect(solver.solve({ beta: 20, signal: controller.signal, onProgress })).rejects.toBe('enough');
    await expect(solver.solve({ beta: 20, maxIterations: 3 })).rejects.toEqual(
      failure('NOT_CONVERGED', /maxIterations/),
    );
  });
});

test('Σ with pairing needs no mesh that is symmetric about 0', () => {
  const H = atom(-2)
    .add(star([0.3], 0.5))
    .add(product([0.2, cDag('B_up', 0), cDag('B_dn', 0)]).add(hc));
  const solver = solverOf(H, 1, 1);
  const { sigma } = solver.solveSync({ beta: 5 });
  const mesh = new RealMesh(0.2, 3, 5, 0.1);
  expect([solver.mode, solver.nspin]).toEqual(['superc', 1]);
  expectScalarsClose(flat(sigma.on(mesh).get(1)), flat(sigma.at(mesh.frequency(1))), 1e-12);
  expectScalarsClose(
    [sigma.on(mesh).get(1).get(1, 1)],
    [times(real(-1), sigma.at({ re: -0.9, im: -0.1 }).get(0, 0))],
    1e-11,
  );
});

test('solvers run side by side, and keep nothing from an earlier temperature', async () => {
  const level = solverOf(n('up', 0).add(n('dn', 0)).mul(0.3));
  const [, warm, other] = await Promise.all([
    level.solve({ beta: 40 }),
    level.solve({ beta: 10 }),
    solverOf(atom(1)).solve({ beta: 10 }),
  ]);
  expectScalarsClose([...warm.density, ...other.density], [2 / (Math.exp(3) + 1), 1], 1e-13);
  expect(() => warm.g.on(new MatsubaraMesh(40, 8))).toThrow(failure('INVALID_ARGUMENT', /one beta/));
  expect([level, warm, warm.g, warm.sigma].map((value) => inspect(value).length < 150)).not.toContain(false);
});

test('a solve writes no file and prints nothing', () => {
  const cwd = mkdtempSync(path.join(tmpdir(), 'impurity-'));
  const root = path.join(__dirname, '../../dist');
  const program = `const { n } = require(process.argv[1]), { ImpuritySolver } = require(process.argv[1] + '/impurity');
    new ImpuritySolver({ hamiltonian: n(0), impurityUp: [[0]], impurityDn: [[1]] }).solve({ beta: 1 });`;
  expect(execFileSync(process.execPath, ['-e', program, root], { cwd })).toHaveLength(0);
  expect(readdirSync(cwd)).toEqual([]);
  rmdirSync(cwd);
});

describe('bad input', () => {
  const triplet = cDag('up', 0).mul(cDag('B_up', 0)).add(hc);
  test.each([
    [() => new ImpuritySolver(), 'INVALID_ARGUMENT', /hamiltonian/],
    [() => solverOf(atom(1), 1, 0, { bathDown: [] }), 'UNKNOWN_OPTION', /bathDn/],
    [() => solverOf(atom(1), 0), 'INVALID_ARGUMENT', /at least one mode/],
    [() => solverOf(atom(1), 1, 0, { impurityDn: [] }), 'INVALID_ARGUMENT', /as in impurityUp/],
    [() => solverOf(atom(1), 1, 0, { impurityUp: ['up', 0] }), 'INVALID_ARGUMENT', /impurityUp\[0\]/],
    [() => solverOf(atom(1), 1, 1, { bathDn: [['up', 0]] }), 'INVALID_ARGUMENT', /second time in bathDn/],
    [() => solverOf(star([1], 1)), 'INVALID_ARGUMENT', /B_dn.*none of/],
    [() => solverOf(cDag('up', 0).mul(c('dn', 0))), 'NOT_HERMITIAN', /conjugate/],
    [() => solverOf(c('up', 0).add(hc)), 'INVALID_ARGUMENT', /odd number/],
    [() => solverOf(triplet, 1, 1), 'INVALID_ARGUMENT', /N or Sz/],
    [() => solverOf(a(0).add(hc)), 'INVALID_ARGUMENT', /bosonDim/],
    [() => solverOf(atom(1), 1, 40), 'LIMIT_EXCEEDED', /modes/],
    [() => solverOf(atom(1)).solveSync(), 'INVALID_ARGUMENT', /beta/],
    [() => solverOf(atom(1)).solveSync({ beta: 1e15 }), 'INVALID_ARGUMENT', /zeroTemperature/],
    [
      () => solverOf(atom(1)).solveSync({ beta: 1, maxStates: 1 }),
      'LIMIT_EXCEEDED',
      /maxStates, cutoff or beta/,
    ],
    [() => solverOf(star(range(23), 1), 1, 23).solveSync({ beta: 1 }), 'OUT_OF_MEMORY', /bath level/],
    [() => solverOf(atom(2)).solveSync({ beta: 1 }).g.at(1), 'NOT_FINITE', /pole/],
    [() => solverOf(atom(2)).solveSync({ beta: 1 }).sigma.at(0), 'SINGULAR_MATRIX', /imaginary part/],
  ])('%#: %s', (work, code, message) => expect(work).toThrow(failure(code, message)));

  test('to a solution', async () => {
    const solution = await solverOf(atom(1)).solve({ beta: 1 });
    await expect(solution.susceptibility('dens')).rejects.toEqual(failure('INVALID_ARGUMENT', /'charge'/));
    await expect(solution.phononPropagator()).rejects.toEqual(failure('INVALID_ARGUMENT', /no boson/));
    await expect(solution.angularMomenta()).rejects.toEqual(failure('INVALID_ARGUMENT', /3 orbitals/));
    const chi = await solution.susceptibility('spin');
    expect(() => chi.on(new MatsubaraMesh(1, 4))).toThrow(failure('INVALID_ARGUMENT', /statistics: 'boson'/));
  });
});
