// How a run of CT-HYB is bounded, repeated and refused.
const { inspect } = require('node:util');
const { a, aDag, c, cDag, hc, Matrix, n } = require('fockspace');
const { GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const { CtHybSolver } = require('fockspace/impurity');
const firstState = require('../fixtures/formats/cthyb-state-1.json');
const {
  bothSpins,
  CASES,
  diagonal,
  hubbard,
  kanamori,
  problemOf,
  solveExactly,
} = require('../support/discrete-baths');
const { SEMICIRCLES, semicircleProblem } = require('../support/semicircle');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');

const small = problemOf(CASES['one band in a field'], 50);
const solve = (problem, options, run) =>
  new CtHybSolver({ cycles: 2000, ...options }).solve(problem, { threads: 1, ...run });
const failure = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

describe('the same input gives the same digits', () => {
  const numbersOf = ({ sigma, errors, gTau, stateProbabilities }) => [
    sigma.data,
    errors.sigma.data,
    gTau.data,
    stateProbabilities,
  ];

  test.each(['one band in a field', 'spin-orbit coupling'])('on any threads: %s', async (name) => {
    const problem = problemOf(CASES[name], 50);
    expect(numbersOf(await solve(problem, {}, { threads: 2 }))).toEqual(numbersOf(await solve(problem)));
  });

  test('but a seed or a state gives others', async () => {
    const first = await solve(small);
    const others = [await solve(small, { seed: 1 }), await solve({ ...small, state: first.state })];
    for (const { sigma } of others) expect(sigma.distance(first.sigma)).toBeGreaterThan(1e-5);
    expect((await solve({ ...small, state: [0.3, -0.2, 0.5] })).sigma.distance(first.sigma)).toBe(0);
  });

  test('a stored state of version 1 goes on counting', async () => {
    expect((await solve({ ...small, state: firstState })).state.at(-1)).toBe(firstState.at(-1) + 1);
  });
});

describe('a run ends', () => {
  test('after its cycles, times the effort', async () => {
    const solution = await solve({ ...small, effort: 2 });
    expect(solution.sampling).toMatchObject({ cycles: 4000, walkers: 16, picture: 'segment' });
    expect(inspect(solution)).toMatch(/^CtHybSolution\(segment picture, 4000 cycles, .*\)$/);
    expect((await solve({ ...small, effort: 0.01 }, { cycles: 16000 })).sampling.cycles).toBe(8000);
  });

  test('at the wanted error, with progress', async () => {
    const stages = new Set();
    const onProgress = ({ stage }) => stages.add(stage);
    const { errors } = await expectNoWarning(() =>
      solve(small, { cycles: undefined, error: 0.01 }, { onProgress }),
    );
    expect(errors.sigma.distance(0)).toBeLessThanOrEqual(0.01);
    expect(errors.sigma.distance(0)).toBeGreaterThan(0.004);
    expect([...stages]).toEqual(['warm-up', 'sampling']);
  });

  test('after its seconds', async () => {
    const { result } = await withWarnings(() => solve(small, { cycles: 1e12, seconds: 0.1 }));
    expect(result.sampling.cycles).toBeLessThan(1e6);
  });

  test('when it is aborted', async () => {
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage === 'sampling' && controller.abort(new Error('enough'));
    await expect(
      solve(small, { cycles: undefined, seconds: 1000 }, { signal: controller.signal, onProgress }),
    ).rejects.toThrow('enough');
  });

  test('if the wanted error is out of reach', async () => {
    await expect(solve(small, { cycles: undefined, error: 1e-9 })).rejects.toEqual(
      failure('NOT_CONVERGED', /larger error/),
    );
    await expectWarning(() => solve(small, { error: 1e-4 }), 'UNRESOLVED', /not the wanted 0.00010/);
  });
});

describe('it doubts', () => {
  const frustrated = (beta) =>
    problemOf({
      beta,
      levels: bothSpins([
        [-1.5, 0.8],
        [0.8, -1.5],
      ]),
      interaction: kanamori(2),
      bath: [
        [-0.3, [0.9, 0.9]],
        [0.3, [0.5, 0.6]],
      ],
    });

  test('too few samples', () =>
    expectWarning(() => solve(small, { cycles: 100 }), 'UNRESOLVED', /too few samples.*Raise cycles/));

  test('a poor sign, and refuses none at all', async () => {
    const { warnings } = await withWarnings(() => solve(frustrated(5.5), { cycles: 15000 }));
    expect(warnings).toContainEqual(failure('ILL_CONDITIONED', /average sign.*basis/));
    await expect(solve(frustrated(12), { cycles: 300 })).rejects.toEqual(
      failure('NOT_CONVERGED', /cannot be told from zero/),
    );
  });

  test('a frozen moment', async () => {
    // An attraction makes the empty and the full orbital nearly degenerate, and no move exchanges them.
    const system = {
      beta: 40,
      levels: diagonal(3.001, 3.001),
      interaction: hubbard(-6),
      bath: [
        [-2, [1]],
        [2, [1]],
      ],
    };
    await expectWarning(() => solve(problemOf(system), { cycles: 8000 }), 'UNRESOLVED', /frozen/);
  });
  test('Σ when a huge U hides the doubly occupied state, and still has its lowest frequency', async () => {
    const system = { ...CASES['one band in a field'], interaction: hubbard(1e5) };
    const { result, warnings } = await withWarnings(() => solve(problemOf(system, 50), { cycles: 4000 }));
    expect(warnings).toContainEqual(failure('UNRESOLVED', /Raise cycles/));
    const exact = (await solveExactly(system)).sigma.on(result.sigma.mesh);
    const [miss, error] = [result.sigma.sub(exact), result.errors.sigma].map((g) => g.get(0).get(0, 0));
    expect(Math.hypot(miss.re, miss.im)).toBeLessThan(4 * Math.hypot(error.re, error.im));
    expect(error.re).toBeLessThan(0.1);
  });

  test('a Δ that is not causal, and refuses one that is far from it', async () => {
    const { hybridization } = small;
    const pole = GreensFunction.frequency(hybridization.mesh, 2).inverse();
    const { warnings } = await withWarnings(() =>
      solve({ ...small, hybridization: hybridization.sub(pole.mul(0.11)) }),
    );
    expect(warnings).toContainEqual(failure('INCONSISTENT_INPUT', /not causal/));
    await expect(solve({ ...small, hybridization: hybridization.neg() })).rejects.toEqual(
      failure('INVALID_ARGUMENT', /not causal.*sign/),
    );
  });

  test('a Δ that grows, or whose mesh ends early', async () => {
    const growing = small.hybridization.add(GreensFunction.frequency(small.hybridization.mesh, 2).mul(0.01));
    await expectWarning(
      () => solve({ ...small, hybridization: growing }),
      'INCONSISTENT_INPUT',
      /orthonormal/,
    );
    const wide = problemOf(
      {
        ...CASES['one band in a field'],
        bath: [
          [-30, [1]],
          [30, [1]],
        ],
      },
      16,
    );
    await expectWarning(() => solve(wide), 'UNRESOLVED', /more frequencies/);
  });
});

describe('it refuses', () => {
  const withMesh = (mesh) => ({ hybridization: GreensFunction.frequency(mesh, 2).add(1).inverse() });
  const eightOrbitals = GreensFunction.frequency(small.hybridization.mesh, 16).inverse();

  test.each([
    ['a foreign mode', { interaction: n('up', 1) }, 'INVALID_ARGUMENT', /'up', 1.*from 0 to 0/],
    ['a boson', { interaction: aDag('up', 0).mul(a('up', 0)) }, 'INVALID_ARGUMENT', /not on the shell/],
    ['pairing', { interaction: c('up', 0).mul(c('dn', 0)).add(hc) }, 'NOT_CONSERVED', /number of electrons/],
    [
      'a term without its conjugate',
      { interaction: cDag('up', 0).mul(c('dn', 0)) },
      'NOT_HERMITIAN',
      /interaction/,
    ],
    [
      'eight orbitals',
      { hybridization: eightOrbitals, levels: Matrix.identity(16) },
      'LIMIT_EXCEEDED',
      /7 orbitals/,
    ],
    ['a few frequencies', withMesh(new MatsubaraMesh(8, 4)), 'INVALID_ARGUMENT', /at least 16/],
    [
      'bosonic ones',
      withMesh(new MatsubaraMesh(8, 50, { statistics: 'boson' })),
      'INVALID_ARGUMENT',
      /fermionic/,
    ],
    ['an absurd β', { levels: diagonal(1e9, 1e9) }, 'LIMIT_EXCEEDED', /same unit/],
    ['no effort', { effort: 0 }, 'INVALID_ARGUMENT', /effort/],
  ])('%s', (_, change, code, message) =>
    expect(solve({ ...small, ...change })).rejects.toEqual(failure(code, message)),
  );

  test.each([
    [{ cycles: 0.5 }],
    [{ seconds: 0 }],
    [{ error: -1 }],
    [{ seed: 'a' }],
    [{ observables: [n('up', 0)] }],
    [{ observables: { n: 1 } }],
  ])('the options %j', (options) =>
    expect(() => new CtHybSolver(options)).toThrow(
      failure('INVALID_ARGUMENT', Object.keys(options)[0].slice(0, -1)),
    ),
  );

  test('work beyond memoryLimit', () =>
    expect(solve(semicircleProblem(SEMICIRCLES[3], 50), {}, { memoryLimit: 1e6 })).rejects.toEqual(
      failure('OUT_OF_MEMORY', /needs/),
    ));
});
