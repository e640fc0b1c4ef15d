// What the sums over k and the loop warn of, or ask for.
const { Matrix } = require('fockspace');
const {
  EdSolver,
  HubbardISolver,
  solveDftDmft,
  SumkDFT,
  uMatrixKanamori,
  hIntDensity,
} = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const { table, wannierData } = require('../support/dft-models');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');

const mesh = new MatsubaraMesh(2, 64);
const loop = (sumk, options) =>
  solveDftDmft(sumk, { interaction: { U: 1 }, solver: new HubbardISolver(), tolerance: 1e-2, ...options });
const level = (options) => new SumkDFT(wannierData([[[0.2]]]), { mesh, ...options });

function diagonalPair(coupling) {
  const sumk = new SumkDFT(
    wannierData([
      [
        [0.2, coupling],
        [coupling, -0.1],
      ],
    ]),
    { mesh },
  );
  sumk.setBlockStructure(sumk.blockStructure.approximateAsDiagonal());
  return sumk;
}

describe('elements between the solver blocks', () => {
  test.each([
    ['G_loc', (sumk) => sumk.extractGLoc()],
    ['the density matrix', (sumk) => sumk.densityMatrix()],
    ['the levels', (sumk) => sumk.effAtomicLevels()],
    [
      'convertGf',
      async (sumk) => sumk.blockStructure.convertGf((await sumk.extractGLoc({ space: 'sumk' }))[0]),
    ],
    ['shell 0', loop],
  ])('warn once, unless they are negligible: %s', async (name, call) => {
    const sumk = diagonalPair(0.1);
    await expectWarning(
      async () => [await call(sumk), await call(sumk)],
      'DROPPED_ELEMENTS',
      new RegExp(name),
    );
    await expectNoWarning(() => call(diagonalPair(1e-5)));
  });

  test('are those of the transformed basis, and not those of orbitals that are left out', async () => {
    const [turned, picked] = [diagonalPair(0.1), diagonalPair(0.1)];
    turned.setBlockStructure(turned.blockStructure.withTransformation([Matrix.identity(2)]));
    turned.setBlockStructure((await turned.calculateDiagonalizationMatrix()).approximateAsDiagonal());
    picked.setBlockStructure(picked.blockStructure.pickGfStructSumk([{ up: [0], down: [0] }]));
    await expectNoWarning(() => Promise.all([turned.extractGLoc(), picked.extractGLoc()]));
  });

  test("warn in a solver's Σ and in its Δ", async () => {
    const flips = [
      [0, 0.1],
      [0.1, 0],
    ];
    const solve = async () => ({
      sigma: GreensFunction.constant(mesh, flips),
      densityMatrix: Matrix.identity(2).mul(0.5),
    });
    await expectWarning(() => loop(level(), { solver: { solve } }), 'DROPPED_ELEMENTS', /solver's Σ/);
    const hybridization = GreensFunction.frequency(mesh, 2).sub(flips).inverse();
    const problem = {
      levels: Matrix.identity(2),
      hybridization,
      interaction: hIntDensity(uMatrixKanamori(1, 1, 0)),
      blocks: [[0], [1]],
    };
    await expectWarning(() => new EdSolver({ nbath: 1 }).solve(problem), 'DROPPED_ELEMENTS', /hybridization/);
  });
});

test('blocks that are called degenerate, but are not, warn', async () => {
  const sumk = level({ hField: 0.1 });
  sumk.setBlockStructure(sumk.blockStructure.withDegShells([[['up_0', 'down_0']]]));
  await expectWarning(() => loop(sumk), 'INCONSISTENT_INPUT', /degenerate/);
});

test('a bath that is too small for the density warns', async () => {
  const levels = [-3, -0.3, 0, 0.3, 6].map((e) => [[e]]);
  const run = (nbath) =>
    loop(new SumkDFT(wannierData(levels, { densityRequired: 0.5 }), { mesh: new MatsubaraMesh(20, 400) }), {
      interaction: { U: 0 },
      solver: new EdSolver({ nbath }),
    });
  expect((await withWarnings(() => run(1))).warnings).toEqual(
    [/nbath = 1.*off by about 0.2,/, /0.500 electrons on the lattice.*nbath/].map((message) => ({
      code: 'UNRESOLVED',
      message: expect.stringMatching(message),
    })),
  );
  await expectNoWarning(() => run(4));
});

test.each([
  [/group .* without archive/, () => loop(level(), { group: 'mine' })],
  [/restart .* without archive/, () => loop(level(), { restart: false })],
  [/history .* linear/, () => loop(level(), { mixing: { method: 'linear', history: 3 } })],
  [/cutoff .* zeroTemperature/, () => new EdSolver({ zeroTemperature: true, cutoff: 1e-3 })],
  [/withSigma/, () => level().calcMu({ withSigma: true })],
  [/withDc/, () => level().effAtomicLevels({ withDc: true })],
  [/shells is empty/, () => level().analyseBlockStructure({ shells: [] })],
])('an option without effect warns: %s', (message, call) => expectWarning(call, 'NO_EFFECT', message));

describe('the orbitals of an interaction', () => {
  const shellOf = (dim, l, input) => {
    const data = wannierData([table(dim, dim, (i, j) => (i === j ? 0.1 * i : 0))], input);
    data.input.corrShells[0].l = l;
    return new SumkDFT(data, { mesh });
  };
  /** The interaction that the solver gets. */
  const interactionIn = (sumk, interaction) =>
    loop(sumk, { interaction, solver: { solve: (problem) => Promise.reject(problem.interaction) } }).catch(
      (reason) => reason,
    );
  const slater = { type: 'slater', U: 4, J: 0.7 };

  test('are asked for where the data do not tell their order', async () => {
    const eg = { ...slater, orbitals: [0, 3] };
    for (const dftCode of [undefined, 'other'])
      expect(await interactionIn(shellOf(2, 2, { dftCode }), eg)).toEqual(
        failure('INVALID_ARGUMENT', /Give the interaction a basis/),
      );
    const given = await interactionIn(shellOf(2, 2), { ...eg, basis: 'wannier90' });
    expect(given.equals(await interactionIn(shellOf(2, 2, { dftCode: 'w90' }), eg))).toBe(true);
  });

  test("need no order in a p shell, which has Kanamori's form", async () => {
    const kanamori = await interactionIn(shellOf(3, 1), { U: 4 + 0.8 * 0.7, J: 0.6 * 0.7 });
    for (const dftCode of [undefined, 'hk'])
      expect(
        (await interactionIn(shellOf(3, 1, { dftCode }), slater)).equals(kanamori, { tolerance: 1e-12 }),
      ).toBe(true);
  });

  test('are in doubt for Elk', async () => {
    await expectWarning(
      () => interactionIn(shellOf(2, 2, { dftCode: 'elk' }), { U: 1 }),
      'AMBIGUOUS_INPUT',
      /Elk/,
    );
    const spinors = shellOf(2, 0, { dftCode: 'elk', SP: 1, SO: 1 });
    expect(await interactionIn(spinors, { U: 1 })).toEqual(failure('INVALID_ARGUMENT', /Expression/));
  });

  test('are not listed for an absurd l', async () => {
    expect(await interactionIn(shellOf(2, 1e9, { dftCode: 'w90' }), slater)).toEqual(
      failure('INVALID_ARGUMENT', /\bl\b/),
    );
  });
});
