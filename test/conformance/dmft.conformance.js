const fs = require('node:fs');
const { c, cDag, eigenstatesSync, Matrix, n, sector, sum } = require('fockspace');
const { readArchive } = require('fockspace/archive');
const dft = require('fockspace/dft');
const { GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const { expectClose, expectScalarsClose } = require('../support/matchers');
const { corpusFile, describeCorpus, expectSameTree } = require('./support');

const {
  hIntKanamori,
  HubbardISolver,
  slaterIntegrals,
  solveDftDmft,
  SumkDFT,
  uMatrixKanamori,
  uMatrixSlater,
} = dft;

const range = (length) => Array.from({ length }, (_, k) => k);

describeCorpus('umatrix', () => {
  test('the Slater matrix in both bases, and its two-index forms', async () => {
    const stored = await readArchive(corpusFile('umatrix', 'U_mat.ref.h5'));
    const F = slaterIntegrals(2, 2, 0.5);
    const [spherical, cubic] = [uMatrixSlater(F), uMatrixSlater(F, { basis: 'triqs' })];
    const elements = (U) =>
      range(625).map((k) => U.get(...[125, 25, 5, 1].map((stride) => Math.floor(k / stride) % 5)));
    expectScalarsClose(elements(spherical), elements(stored.Ufull_sph), 1e-6);
    expectScalarsClose(elements(cubic), elements(stored.Ufull_cubic), 1e-6);
    expectSameTree([cubic.parallelSpin(), cubic.oppositeSpin()], [stored.U, stored.Up]);
  });
});

describeCorpus('w90-srvo3-archive: the interaction', () => {
  test("H.txt lists the coefficients of Kanamori's", () => {
    const [, ...sections] = fs
      .readFileSync(corpusFile('w90-srvo3-archive', 'H.txt'), 'utf8')
      .split(/^.* terms:$/m);
    const mode = (block, orbital) => [block === 'up' ? 'up' : 'dn', Number(orbital)];
    const forms = [
      (i, j) => n(...i).mul(n(...j)),
      ([s, a], [t, b]) => cDag(s, a).mul(c(t, a)).mul(cDag(t, b)).mul(c(s, b)),
      ([s, a], [t, b]) => cDag(s, a).mul(cDag(t, a)).mul(c(s, b)).mul(c(t, b)),
    ];
    const terms = sections.flatMap((text, k) =>
      [...text.matchAll(/\('(\w+)_0', (\d)\)\s+\('(\w+)_0', (\d)\)\s+(\S+)/g)].map(([, s, a, t, b, value]) =>
        forms[k](mode(s, a), mode(t, b)).mul(value / 2),
      ),
    );
    expect(sum(terms).equals(hIntKanamori(uMatrixKanamori(3, 8, 0.65)), { tolerance: 1e-12 })).toBe(true);
  });
});

describeCorpus('hubbard1-srvo3', () => {
  test('one step from the stored μ', async () => {
    const file = corpusFile('hubbard1-srvo3', 'ref.h5');
    const stored = await readArchive(file, { path: 'DMFT_results/last_iter' });
    const mesh = new MatsubaraMesh(40, 501);
    const sumk = await SumkDFT.open(file, { mesh });
    sumk.setMu(stored.chemical_potential_pre);
    const { potential } = sumk.calcDc((await sumk.densityMatrix())[0], { U: 8, J: 0.65, formula: 'Held' });
    expect(Math.abs(potential.up - 3.3485625)).toBeLessThan(1e-6);

    // The reference neglects the elements between orbitals.
    const level = (await sumk.effAtomicLevels())[0].up_0.get(0, 0).re;
    const both = GreensFunction.constant(mesh, Matrix.identity(6).mul(level));
    const { sigma } = await new HubbardISolver().solve({
      levels: both.get(0),
      hybridization: both.mul(0),
      interaction: hIntKanamori(uMatrixKanamori(3, 8, 0.65)),
      blocks: [
        [0, 1, 2],
        [3, 4, 5],
      ],
    });
    const block = sigma.submatrix([0, 1, 2]);
    expectScalarsClose([block.get(0).get(0, 0)], [{ re: 8.9116676, im: -0.1663517 }], 1e-6);
    for (const [, reference] of stored.Sigma_freq_0) {
      expect(block.submatrix(range(reference.dim)).distance(reference)).toBeLessThan(1e-6);
    }

    sumk.setSigma([sumk.blockStructure.createGf(mesh).map(() => block)]);
    expect(Math.abs((await sumk.calcMu({ precision: 1e-3 })) + 0.0434995)).toBeLessThan(1e-3);
  });
});

describeCorpus("the interaction in Wien2k's bases", () => {
  async function problemOf(file, interaction) {
    const sumk = await SumkDFT.open(file, { mesh: new MatsubaraMesh(10, 200) });
    const solver = { solve: (problem) => Promise.reject(problem) };
    return solveDftDmft(sumk, { interaction, solver }).catch((problem) => problem);
  }

  const modesOf = ({ levels }) =>
    ['up', 'dn'].flatMap((spin) => range(levels.rows / 2).map((a) => [spin, a]));

  function levelsOf(H, modes, electrons) {
    const basis = sector(H, { fix: [{ operator: sum(modes.map((mode) => n(...mode))), value: electrons }] });
    return eigenstatesSync(H, { basis, count: basis.dim, vectors: false }).energies;
  }

  test("SrVO3: the t2g part of Slater's has Kanamori's multiplets", async () => {
    const problem = await problemOf(corpusFile('sumk-srvo3', 'SrVO3.ref.h5'), {
      type: 'slater',
      U: 3,
      J: 0.7,
    });
    const [F0, F2, F4] = slaterIntegrals(2, 3, 0.7);
    const kanamori = hIntKanamori(
      uMatrixKanamori(3, F0 + (4 * (F2 + F4)) / 49, (3 * F2) / 49 + (20 * F4) / 441),
    );
    expectClose(
      levelsOf(problem.interaction, modesOf(problem), 2),
      levelsOf(kanamori, modesOf(problem), 2),
      1e-5,
    );
  });

  test('SrIrO3: the atom with its spin-orbit coupling has Kramers pairs', async () => {
    const problem = await problemOf(corpusFile('wien2k-soc-sriro3', 'SrIrO3_rot.h5'), {
      type: 'slater',
      U: 2,
      J: 0.5,
    });
    const modes = modesOf(problem);
    const oneBody = modes.flatMap((left, i) =>
      modes.map((right, j) =>
        cDag(...left)
          .mul(c(...right))
          .mul(problem.levels.get(i, j)),
      ),
    );
    const levels = levelsOf(sum([problem.interaction, ...oneBody]), modes, 3);
    expectClose(
      levels.filter((_, k) => k % 2),
      levels.filter((_, k) => k % 2 === 0),
      1e-3,
    );
  });
});
