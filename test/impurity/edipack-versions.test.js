// The inputs of EDIpack 5 and 6, the files beside them, and baths without hbasis.restart.
const fs = require('node:fs');
const path = require('node:path');
const { c, cDag, n } = require('fockspace');
const {
  andersonModel,
  defaultBath,
  ImpuritySolver,
  NormalBath,
  readEdipackBath,
  readEdipackInput,
  writeEdipackBath,
} = require('fockspace/impurity');
const { a, aDag } = require('fockspace/expression');
const { folderWith } = require('../support/folders');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const read = (text, beside, options) => () =>
  readEdipackInput(path.join(folderWith({ in: text, ...beside }), 'in'), options);
const quietly = (...args) => expectNoWarning(read(...args));

describe('lists', () => {
  test.each([
    'ULOC=3.5,1.25,0.d0,0.d0,0.d0',
    'ULOC=3.5,1.25,0',
    'ULOC=3.5,1.25\nG_PH=0,0,0,0,0',
    'ULOC=3.5,1.25\nG_PH=0',
  ])('zeros do not matter in %j', async (lists) => {
    const { variables } = await quietly(`NORB=2\n${lists}`);
    expect(variables).toMatchObject({ ULOC: [3.5, 1.25], G_PH: [0, 0] });
  });

  test.each(['ULOC=2', 'ULOC=0', 'ULOC=1,2,3', 'G_PH=0.5'])('%s is refused for two orbitals', (list) =>
    expect(read(`NORB=2\n${list}`)()).rejects.toEqual(failure('PARSE_ERROR', /line 2: expected NORB = 2/)),
  );
});

test('all names of EDIpack are known, and a far one gets no guess', async () => {
  const names = ['LPOS', 'XMIN', 'XMAX', 'LTIMES', 'TMAX', 'JZ_MAX', 'JZ_MAX_VALUE', 'HLOCfile', 'DM_FLAG'];
  const { shape } = await quietly(
    `${names.join('=1\n')}=1\nHfile=hamiltonian\nBfile=hbasis\nED_DIAG_TYPE=lanc`,
  );
  expect(shape).not.toHaveProperty('files');
  await expectWarning(read('NORB=1\nWMIXING=0.5'), 'IGNORED_INPUT', /line 2.*calls EDIpack\.$/);
});

test.each([
  ['ULOC=2,3,0,0,0', 'IGNORED_INPUT', /after the first NORB = 1/],
  ['ED_DIAG_TYPE=full', 'IGNORED_INPUT', /ED_FINITE_TEMP=T/],
  ['NPH=2\nW0_PH=1\nGPHFILE=absent', 'IGNORED_INPUT', /line 3.*absent is missing/],
  ['ED_READ_UMATRIX=T', 'IGNORED_INPUT', /needs ED_USE_KANAMORI=F/],
  ['G_PH=0.3', 'NO_EFFECT', /NPH is 0/],
  ['CG_NORM=frobenius', 'NO_EFFECT', /element by element/],
])('%j warns %s', (text, code, message) => expectWarning(read(text), code, message));

test('the options of an input do not warn where they are used', async () => {
  const { bathOptions } = await quietly('DELTASC=0.2\nED_OFFSET_BATH=0\nED_HW_BATH=3');
  expect((await expectNoWarning(() => defaultBath(2, bathOptions))).energies).toEqual([[[-3, 3]]]);
  const paired = await quietly('DELTASC=0.2\nED_MODE=superc');
  expect(defaultBath(1, paired.bathOptions).pairings).toEqual([[[0.2]]]);
});

describe('the phonon', () => {
  const holstein = 'NPH=20\nW0_PH=1.5\nG_PH=0.6\n';

  test.each([
    ['ULOC=0', { version: 5 }],
    ['ULOC=0,0,0,0,0', undefined],
  ])('of version 5 keeps half filling: %s, %j', async (uloc, options) => {
    const { parameters, solveOptions } = await quietly(holstein + uloc, {}, options);
    const bath = new NormalBath({ energies: [-0.8, 0.8], hoppings: [0.3, 0.3] });
    const { density } = await ImpuritySolver.fromParameters({ ...parameters, bath }).solve(solveOptions);
    expect(density[0]).toBeCloseTo(1, 7);
  });

  test.each([
    [5, 0.4 * Math.SQRT1_2 - 0.75],
    [6, 0.4],
  ])('of version %i has the matrix in GPHFILE', async (version, force) => {
    const text = 'NORB=2\nULOC=0,0\nNPH=2\nW0_PH=2\nA_PH=0.4\nG_PH=9,9\nGPHfile=g.dat';
    const { parameters } = await quietly(text, { 'g.dat': '(0.5,0) (0, 0.1)\n(0,-0.1) 0.25\n' }, { version });
    let electrons = n('up', 0).mul(0).add(force);
    for (const s of ['up', 'dn']) {
      const hop = cDag(s, 0).mul(c(s, 1)).mul({ re: 0, im: 0.1 });
      electrons = electrons.add(n(s, 0).mul(0.5)).add(n(s, 1).mul(0.25)).add(hop).add(hop.conj());
    }
    const expected = aDag(0)
      .mul(a(0))
      .mul(2)
      .add(electrons.mul(a(0).add(aDag(0))));
    expect(andersonModel(parameters).hamiltonian.equals(expected, { tolerance: 1e-14 })).toBe(true);
  });

  test('warns where the version matters and is in doubt', async () => {
    const { parameters } = await expectWarning(read(holstein), 'AMBIGUOUS_INPUT', /line 1.*6 is taken/);
    expect(parameters.phonon.force).toBe(0);
    await expectWarning(read('NPH=2\nW0_PH=1\nA_PH=1'), 'AMBIGUOUS_INPUT');
    await expectWarning(read(`${holstein}ULOC=0,0,0,0,0`, {}, { version: 6 }), 'INCONSISTENT_INPUT');
    await quietly('NPH=2\nW0_PH=1');
    const onWarning = jest.fn();
    await quietly(holstein, {}, { onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/phonon/)]]);
    await expect(read(holstein, {}, { version: 4 })()).rejects.toEqual(failure('INVALID_ARGUMENT', /5 or 6/));
  });
});

describe('the files beside an input', () => {
  test('xmu.restart counts only in a search', async () => {
    const beside = { 'xmu.restart': '  -0.375  -2.5E-002\n' };
    const { parameters, dmftOptions } = await quietly('XMU=1\nNREAD=0.8\nNCOEFF=2', beside);
    expect([parameters.chemicalPotential, dmftOptions.search.step]).toEqual([-0.375, 0.05]);
    expect((await quietly('XMU=1', beside)).parameters.chemicalPotential).toBe(1);
  });

  test('UMATRIX_FILE gives the interaction', async () => {
    const text = 'ED_READ_UMATRIX=T\nED_USE_KANAMORI=F\numatrix_file=mine.restart';
    const beside = { 'mine.restart': '1 BANDS\n1 u 1 d 1 u 1 d 3\n1 d 1 u 1 d 1 u 3\n' };
    const { parameters } = await quietly(text, beside);
    expect(parameters.interaction.equals(n('up', 0).mul(n('dn', 0)).mul(3))).toBe(true);
  });

  test('HFILE and BFILE rename the bath', async () => {
    const { shape } = await quietly('NBATH=2\nBATH_TYPE=replica\nHFILE=bath\nBFILE=matrices');
    const [folder, bath] = [folderWith(), defaultBath(2, { topology: 'replica', basis: [[[0.123]]] })];
    await writeEdipackBath(folder, bath, { files: shape.files, site: 0 });
    expect(fs.readdirSync(folder)).toEqual(['bath_ineq0001.restart', 'matrices_ineq0001.restart']);
    const found = await expectNoWarning(() => readEdipackBath(folder, shape, { site: 0 }));
    expect(found.basis[0].get(0, 0).re).toBe(0.123);
  });

  test('the record of a run with other values warns', async () => {
    const text = 'BETA=33.33333333333\nULOC=2\nNLOOP=5';
    const other = { 'used.in': 'BETA=50\nULOC=3,0,0,0,0' };
    const input = await expectWarning(
      read(text, other),
      'INCONSISTENT_INPUT',
      /BETA=50, ULOC=3\. .*used\.in/,
    );
    expect(input.variables.ULOC).toEqual([2]);
    await quietly(text, { 'used.in': 'BETA=33.333333333\nULOC=4.6E-310\nNLOOP=1' });
    await quietly(text, { 'used.in': 'damaged' });
  });
});

describe('a basis within the file of the bath', () => {
  const shape = { topology: 'replica', mode: 'normal', norb: 2, nspin: 1, nbath: 1 };
  const unit = '( 1.00, 0.00)  ( 0.00, 0.00)\n( 0.00,-0.00)  ( 1.00, 0.00)';
  const swap = (x) => `( 0.00, 0.00)  (${x}, 0.00)\n(${x}, 0.00)  ( 0.00, 0.00)`;
  const bathWith = (picture, beside, options) => () => {
    const text = `#V_i Lambda_i1 Lambda_i2\n2\n0.5 0.2 0.1\n \n${picture}\n`;
    return readEdipackBath(folderWith({ 'hamiltonian.restart': text, ...beside }), shape, options);
  };

  test('is read without hbasis.restart', async () => {
    const bath = await expectNoWarning(bathWith(`${unit}\n\n${swap(' 1.00')}`));
    expect(bath.hybridization({ re: 1, im: 0 }).get(0, 1).re).toBeCloseTo(0.025 / (0.8 ** 2 - 0.1 ** 2), 14);
  });

  test('warns if it may be rounded, or is not the one that is used', async () => {
    const picture = `${unit}\n${swap(' 0.71')}`;
    const full = (x) => ({ 'hbasis.restart': `2\n${unit}\n${swap(x)}` });
    await expectWarning(bathWith(picture), 'AMBIGUOUS_INPUT', /line 7.*two decimals/);
    await expectNoWarning(bathWith(picture, full(Math.SQRT1_2)));
    await expectNoWarning(bathWith(`${unit}\n${swap('*****')}`, full(100)));
    await expectWarning(bathWith(picture, full(0.7)), 'INCONSISTENT_INPUT', /line 7.*hbasis/);
    const basis = [
      [
        [0, 0.71],
        [0.71, 0],
      ],
      [
        [1, 0],
        [0, 1],
      ],
    ];
    await expectWarning(bathWith(picture, {}, { basis }), 'INCONSISTENT_INPUT', /line 5.*option basis/);
  });

  test.each([
    [unit, 'PARSE_ERROR', /expected 4 rows/],
    ['( 1.00, 0.00)', 'PARSE_ERROR', /line 5: expected 2 elements/],
    ['', 'FILE_FAILED', /hbasis.restart/],
  ])('is refused if it is %j', (picture, code, message) =>
    expect(bathWith(picture)()).rejects.toEqual(failure(code, message)),
  );

  test('a normal bath has none', () => {
    const folder = folderWith({ 'hamiltonian.restart': '#\n1 2\n' });
    const levels = { ...shape, topology: 'normal', norb: 1 };
    return expectWarning(() => readEdipackBath(folder, levels, { basis: [[[1]]] }), 'NO_EFFECT', /basis/);
  });
});
