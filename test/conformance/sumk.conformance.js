const { readArchive } = require('fockspace/archive');
const {
  BlockStructure,
  densityOfStates,
  partialCharges,
  readHk,
  readWannier90,
  spaghettis,
  SumkDFT,
} = require('fockspace/dft');
const { MatsubaraMesh, RealMesh } = require('fockspace/greens');
const { corpusFile, describeCorpus, expectSameTree } = require('./support');

const open = (file, options) => SumkDFT.open(corpusFile(file), options);
const read = (file, path) => readArchive(corpusFile(file), { path });
const expectNear = (actual, expected, tolerance) =>
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance);
const SRVO3 = 'sumk-srvo3/SrVO3.ref.h5';
const SRIRO3 = 'wien2k-soc-sriro3/SrIrO3_rot.h5';

describeCorpus('sumk-srvo3', () => {
  test('G_loc in the blocks of the analysis', async () => {
    const [g] = await (await open(SRVO3, { useDftBlocks: true })).extractGLoc();
    expectSameTree(g, await read('sumk-srvo3/srvo3_Gloc.ref.h5', 'Gloc'), { arrays: 1e-12 });
  });

  test('the density matrix and the partial charges', async () => {
    const sumk = await open(SRVO3);
    const { dm, dm_pc: bySpin } = await read('sumk-srvo3/sumkdft_basic.ref.h5');
    expectSameTree(await sumk.densityMatrix({ space: 'sumk' }), dm, { arrays: 1e-9 });
    const charges = await partialCharges(sumk);
    expectSameTree(
      ['up', 'down'].map((spin) => charges.map((shell) => shell[spin])),
      bySpin,
    );
  });
});

describeCorpus('spectral-srvo3', () => {
  const options = { broadening: 0.01 };
  let sumk, expected;
  beforeAll(async () => {
    const file = 'spectral-srvo3/SrVO3_Sigma.h5';
    sumk = await open('spectral-srvo3/SrVO3_spectral.h5', { useDftBlocks: true });
    const [mu, dc] = await sumk.load(['chemicalPotential', 'dcImp'], {
      file: corpusFile(file),
      group: 'dmft_transp_input',
    });
    sumk.setSigma([await read(file, 'dmft_transp_input/Sigma_w')]);
    sumk.setMu(mu);
    sumk.setDc(dc);
    expected = await read('spectral-srvo3/srvo3_spectral.ref.h5');
  });

  test.each([
    ['wannier', 'dos_wannier'],
    ['wien2k', 'dos_parproj'],
  ])('the DOS with the projection %s', async (projection, key) => {
    const { total, shells } = await densityOfStates(sumk, { ...options, projection });
    const [expectedTotal, byShell, byOrbital] = expected[key];
    expectSameTree(total, expectedTotal);
    expectNear(total.up[50], 0.104723709, 1e-9);
    expectSameTree(
      shells.map(({ up, down }) => ({ up: up.total, down: down.total })),
      byShell,
    );
    shells.forEach((shell, i) => {
      for (const spin of ['up', 'down'])
        expectSameTree(shell[spin].matrix.values().data, byOrbital[i][spin].data);
    });
  });

  test('A(k, ω) along the path', async () => {
    const { total } = await spaghettis(sumk, options);
    for (const spin of ['up', 'down']) {
      expectSameTree(
        Float64Array.from(total[spin].flatMap((row) => [...row.subarray(1, -1)])),
        expected.spaghetti[spin].data,
        { arrays: 1e-11 },
      );
    }
  });
});

describeCorpus('wien2k-soc-sriro3', () => {
  test('the analysis of G finds two degenerate blocks', async () => {
    const sumk = await open(SRIRO3);
    const { bs1, bs2 } = await read('wien2k-soc-sriro3/analyse_block_structure_from_gf.ref.h5');
    expect(sumk.blockStructure).toEqual(BlockStructure.fromArchive(bs1));
    const [g] = sumk.analyseBlockStructureFromGf(await sumk.extractGLoc());
    const outline = ({ shells: [shell] }) => [
      shell.blocks,
      shell.degenerate.map((set) => set.map(({ name }) => name)),
    ];
    expect(outline(sumk.blockStructure)).toEqual(outline(BlockStructure.fromArchive(bs2)));
    expect(sumk.symmDegGf(g).distance(g)).toBeLessThan(1e-5);
    sumk.setBlockStructure(BlockStructure.fromArchive(bs2));
    expect(sumk.symmDegGf(g).distance(g)).toBeLessThan(1e-5);
  });

  test('both shells have the same local G, also with a Σ', async () => {
    const sumk = await open(SRIRO3, { mesh: new MatsubaraMesh(40, 50) });
    for (const round of [0, 1]) {
      const [first, second] = await sumk.extractGLoc({ space: 'sumk' });
      expect([round, first.distance(second) < 1e-6]).toEqual([round, true]);
      sumk.setSigma([first]);
    }
    expectNear(await sumk.calcMu({ withSigma: false, precision: 1e-10 }), 0.008424427, 1e-9);
  });
});

describeCorpus('blockstructure', () => {
  const stored = async (name) =>
    BlockStructure.fromArchive(await read('blockstructure/blockstructure.ref.h5', name));

  test('the analysis, and what is made from it', async () => {
    const { blockStructure } = await open('blockstructure/blockstructure.in.h5', { useDftBlocks: true });
    expect(blockStructure).toEqual(await stored('original_bs'));
    expect(blockStructure.approximateAsDiagonal().gfStructSolver).toEqual(
      (await stored('offd')).gfStructSolver,
    );
    expect(blockStructure.pickGfStructSolver([{ up_0: [1], up_1: [0], down_1: [0] }])).toEqual(
      await stored('pick1'),
    );
  });
});

describeCorpus('gloc-sigma-srvo3', () => {
  const file = 'gloc-sigma-srvo3/SrVO3-cubic-t2g.ref.h5';
  let sumk, expected;
  beforeAll(async () => {
    sumk = await open(file, { mesh: new MatsubaraMesh(40, 30), useDftBlocks: true });
    expected = await read(file, 'ref_data');
  });

  test.each([
    ['Gloc_DFT', undefined],
    ['Gloc_Sigma', 'Sigma_input'],
    ['Gloc_constSigma', 'const_Sigma_input'],
  ])('%s', async (name, sigma) => {
    sumk.setSigma(expected[sigma] ?? null);
    expectSameTree(await sumk.extractGLoc({ space: 'sumk' }), expected[name]);
  });

  test('the levels, and the true density from 30 frequencies', async () => {
    const levels = await sumk.effAtomicLevels({ space: 'sumk' });
    expectSameTree(
      levels.map(({ up, down }) => [up, down]),
      expected.hloc0,
    );
    sumk.setSigma([sumk.blockStructure.createGf(sumk.mesh)]);
    for (const withSigma of [false, true])
      expectNear(await sumk.totalDensity({ withSigma }), 19.072954, 1e-6);
  });
});

describeCorpus('w90-srvo3-archive', () => {
  test('the row without interaction', async () => {
    const sumk = await open('w90-srvo3-archive/svo.h5');
    sumk.setMu(12.29775);
    expectNear(await sumk.totalDensity(), 1.00097, 5e-5);
    const middle = (await sumk.extractGLoc())[0].toImaginaryTime(3);
    expectNear(middle.block('up_0').add(middle.block('down_0')).get(1).get(0, 0).re, -0.10489, 1e-5);
  });
});

describeCorpus('SrVO3: chemical potential and double counting', () => {
  test('on the Matsubara axis', async () => {
    const sumk = await open(SRVO3, { mesh: new MatsubaraMesh(40, 300) });
    expectNear(await sumk.calcMu({ precision: 1e-3, delta: 0.1 }), 0.281, 0.01);
    expectNear(await sumk.calcMu({ precision: 1e-10, mu: 0 }), 0.281619785, 1e-9);
  });

  // TRIQS stops at 0.215, which is one of the many μ within its precision.
  test('on the real axis', async () => {
    const sumk = await open(SRVO3, { beta: 1000, mesh: new RealMesh(-3, 3, 1001, 0.01) });
    for (const mu of [0.214964, await sumk.calcMu({ precision: 1e-3, delta: 0.1 })]) {
      expectNear(await sumk.totalDensity({ mu }), 0.9999994411, 1e-3);
    }
    // The corpus gives the root for exactly one electron.
    expectNear(await sumk.calcMu({ precision: 1e-9, density: 1 }), 0.218024, 5e-7);
  });

  test.each(['FLL', 'Held', 'AMF'])('the formula %s', async (formula) => {
    const sumk = await open(SRVO3);
    sumk.calcDc((await sumk.densityMatrix())[0], { U: 5, J: 0.3, formula });
    const actual = { dc_imp: sumk.dcImp[0].up, dc_energ: sumk.dcEnerg };
    expectSameTree(actual, await read(SRVO3, `DC_${formula}_benchmark`), { arrays: 1e-8, scalars: 1e-8 });
  });
});

describeCorpus('μ and G_loc without interaction', () => {
  const converted = async (data) => new SumkDFT(await data);
  const wannier = (n) => () => converted(readWannier90(corpusFile('w90-srvo3/svo'), { kMesh: [n, n, n] }));
  const pnma = () =>
    converted(readWannier90(corpusFile('w90-lavo3-pnma/LaVO3-Pnma'), { rotMatType: 'wannier' }));

  // μ, or null where it stays at 0; then the element (0, 0) at n = 0 to 3, as real and imaginary parts.
  // prettier-ignore
  test.each([
    ['Wien2k SrVO3 at μ = 0', () => open(SRVO3), null, [-1.030327829, -0.242560487, -0.858464394, -0.591207189, -0.673905244, -0.734780851, -0.532966710, -0.763162549]],
    ['Wien2k SrVO3', () => open(SRVO3), 0.281619785, [-2.415819943, -1.524043996, -1.028766208, -1.387506268, -0.626171977, -1.163973102, -0.432838189, -1.022422464]],
    ['35 k-points', () => open('spectral-srvo3/SrVO3_spectral.h5'), 0.071648623, [-1.304847485, -0.895918178, -0.782088613, -0.938100803, -0.607571618, -0.895075930, -0.492813521, -0.844887972]],
    ['Wannier90, 5³', wannier(5), 12.316133848, [-0.468120947, -1.645135830, -0.760419109, -1.073556491, -0.651942136, -0.902446800, -0.544701518, -0.809459334]],
    ['Wannier90, 10³', wannier(10), 12.347475550, [-0.682356763, -1.287373862, -0.726966977, -0.898677841, -0.632558015, -0.826640718, -0.533607198, -0.782740389]],
    ['Wannier90, 20³', wannier(20), 12.372959830, [-0.792386692, -0.841567363, -0.747820578, -0.861156496, -0.631795057, -0.835591743, -0.527719667, -0.796617246]],
    ['svo.h5', () => open('w90-srvo3-archive/svo.h5'), 12.297540093, [-0.469701093, -1.645575730, -0.761195179, -1.074633984, -0.652277911, -0.903127189, -0.544856911, -0.809955035]],
    ['H(k)', () => converted(readHk(corpusFile('hk-t2g/hk_convert_hamiltonian.hk'))), 0.509735877, [-3.067977313, -3.539642604, -1.131243997, -2.075321522, -0.660395467, -1.547231876, -0.428169187, -1.262110790]],
    ['LaVO3', pnma, 15.456881498, [-0.847356029, -1.688615436, -0.681857804, -1.669315913, -0.464324115, -1.438418952, -0.322402190, -1.237664676]],
    ['VASP', () => open('vasp-srvo3/pg_output.ref.h5'), 0.277492341, [-1.716048878, -2.242716062, -0.504428550, -1.270689815, -0.238784363, -0.926281469, -0.117234897, -0.749244614]],
    ['SrIrO3 at μ = 0', () => open(SRIRO3), null, [-0.356342164, -0.089398889, -0.377441698, -0.118801330, -0.370018016, -0.149501267, -0.353358476, -0.173848688]],
  ])('%s', async (_, prepare, mu, values) => {
    const sumk = await prepare();
    if (mu !== null) expectNear(await sumk.calcMu({ precision: 1e-11 }), mu, 1e-9);
    const [g] = await sumk.extractGLoc({ mesh: new MatsubaraMesh(40, 4) });
    expectSameTree(g.block(g.names[0]).element(0, 0).data.slice(8), Float64Array.from(values), { arrays: 1e-8 });
  });
});
