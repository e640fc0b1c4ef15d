// Runs as stock VASP leaves them, and what plovasp and readVasp warn of.
const fs = require('node:fs');
const path = require('node:path');
const { Matrix } = require('fockspace');
const { plovasp, readVasp } = require('fockspace/dft');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');
const { D_ORBITALS, expectRejection, folderWith, square, vaspFiles } = require('./vasp-files');

const SHELL = '[Shell 1]\nLSHELL = 2\nIONS = 1\nEWINDOW = -4 4\n';
const dOn = (site) => D_ORBITALS.map((label) => [site, label]);
const { texts: PLAIN } = vaspFiles();
const run = (texts, options) => plovasp(folderWith({ 'plo.cfg': SHELL, ...texts })('plo.cfg'), options);

describe('a LOCPROJ that opens with 1 and lists each orbital twice', () => {
  const patched = (orbitals) => vaspFiles({ components: 4, orbitals }).texts;
  const stock = (texts) => ({ ...texts, LOCPROJ: texts.LOCPROJ.replace('4', '1'), EIGENVAL: undefined });
  const [PAIRS, LISTS] = [
    patched(dOn(1).flatMap((orbital) => [orbital, orbital])),
    patched([...dOn(1), ...dOn(1)]),
  ];
  const convert = async (texts, options) => readVasp((await run(texts, options)).basename);

  /** With the electrons that its occupations give, if a full band holds `perBand`. */
  function eigenvalWith({ EIGENVAL }, perBand) {
    const occupations = [...EIGENVAL.matchAll(/^ +\d+ \S+ (\d\.\d{6})$/gm)].map((match) => Number(match[1]));
    const electrons = (perBand * occupations.reduce((a, b) => a + b)) / 6;
    return EIGENVAL.replace('\n     7     6', `\n${electrons} 6`);
  }

  test.each([
    ['the pairs', PAIRS, {}, {}],
    ['EIGENVAL', LISTS, { EIGENVAL: eigenvalWith(LISTS, 1) }, {}],
    ['INCAR', LISTS, { INCAR: 'ISYM = -1; lsorbit = .TRUE. ! SOC' }, {}],
    ['the option', LISTS, {}, { noncollinear: true }],
  ])('holds spinors, as %s can show', async (_, texts, more, options) => {
    const data = await expectNoWarning(() => convert({ ...stock(texts), ...more }, options));
    expect(data.input).toMatchObject({ SO: 1, corrShells: [{ dim: 10 }] });
    expect(data).toEqual(await convert(texts));
  });

  test.each([
    ['EIGENVAL', { EIGENVAL: eigenvalWith(LISTS, 2) }, {}],
    ['INCAR', { INCAR: '# LSORBIT = .TRUE.\nLNONCOLLINEAR = F' }, {}],
    ['the option', {}, { noncollinear: false }],
    ['the radial functions', { LOCPROJ: stock(LISTS).LOCPROJ.replace('Hydrogen-like', 'PAW projector') }, {}],
  ])('holds no spinors, as %s can show', async (_, more, options) => {
    const { result, warnings } = await withWarnings(() => convert({ ...stock(LISTS), ...more }, options));
    expect(result.input).toMatchObject({ SO: 0, corrShells: [{ dim: 5 }] });
    expect(result.input.densityRequired).toBeCloseTo(2 * (await convert(LISTS)).input.densityRequired, 8);
    expect(warnings[0]).toEqual({ code: 'AMBIGUOUS_INPUT', message: expect.stringMatching(/several dxy/) });
  });

  test('is refused if nothing tells, and so is an option at odds with the file', async () => {
    await expectRejection(run(stock(LISTS)), 'PARSE_ERROR', /listed twice.*option noncollinear/);
    await expectRejection(run(PLAIN, { noncollinear: true }), 'PARSE_ERROR', /needs .* listed twice/);
    await expectRejection(run(PAIRS, { noncollinear: false }), 'PARSE_ERROR', /first number is 4/);
  });
});

describe('a run with symmetry', () => {
  const reduced = 'mesh\n2\nReciprocal\n0 0 0 1\n0.5 0 0 5\n';

  test('gets the advice about ISYM, although LOCPROJ has more k-points', async () => {
    await expectRejection(
      run({ ...PLAIN, IBZKPT: reduced }),
      'PARSE_ERROR',
      /IBZKPT, line 5: .*ISYM = -1\.$/,
    );
    const EIGENVAL = vaspFiles({ sizes: [2, 1, 1] }).texts.EIGENVAL.replace('5.0000000e-1\n', '0.2\n');
    await expectRejection(run({ ...PLAIN, EIGENVAL }), 'PARSE_ERROR', /EIGENVAL, line 6: .*ISYM = -1\.$/);
  });

  test('is told from files of two runs', () =>
    expectRejection(
      run({ ...PLAIN, IBZKPT: reduced.replace('0 5', '0 1') }),
      'PARSE_ERROR',
      /files of one run/,
    ));
});

test.each(['-15.0000000010001', '-15.00000000*****', '-15.00000000 9999'])(
  'reads %s in DOSCAR',
  async (middle) => {
    const DOSCAR = PLAIN.DOSCAR.replace(
      / 20.0 .*/,
      `     20.00000000    ${middle}      5.25010000      1.00000000`,
    );
    expect((await expectNoWarning(() => run({ ...PLAIN, DOSCAR }))).fermiEnergy).toBe(5.2501);
  },
);

test('parts the counts of LOCPROJ, when 100,000 k-points fill their column', () =>
  expectRejection(
    run({ ...PLAIN, LOCPROJ: PLAIN.LOCPROJ.replace('     6', '100000') }),
    'PARSE_ERROR',
    /1 × 100000 k-points of 7 bands/,
  ));

test('finds a TRANSFILE from the current folder, as TRIQS does', async () => {
  const axes = folderWith({ axes: '1 0 0 0 0' })('axes');
  const folder = folderWith({ ...PLAIN, 'plo.cfg': SHELL });
  fs.mkdirSync(folder('deeper/still'), { recursive: true });
  const name = path.relative('.', axes);
  const cfg = folder('deeper/still/plo.cfg');
  fs.writeFileSync(cfg, `${SHELL}TRANSFILE = ${name}`);
  expect((await plovasp(cfg, { inputFolder: folder() })).groups[0].sites[0].dim).toBe(1);
});

describe('warnings', () => {
  const TWO = vaspFiles({ orbitals: [...dOn(1), ...dOn(2)] }).texts;
  const cfg = (text, texts = PLAIN) => ({ ...texts, 'plo.cfg': text });
  const ions = (list) => SHELL.replace('IONS = 1', `IONS = ${list}`);
  const flat = vaspFiles({ hamiltonian: () => square(5, (i, j) => (i === j) * (i / 3)) }).texts;

  test.each([
    ['NO_EFFECT', /EWINDOW is ignored: the group/, cfg(`${SHELL}[Group 1]\nSHELLS = 1\nBANDS = 2 6`)],
    ['NO_EFFECT', /EWINDOW is ignored: BANDS/, cfg(`${SHELL}BANDS = 2 6`)],
    ['NO_EFFECT', /NORMION .* is ignored/, cfg(`${SHELL}NORMION = T\nNORMALIZE = F`)],
    ['NO_EFFECT', /TRANSFORM is/, { ...cfg(`${SHELL}TRANSFORM = 1\nTRANSFILE = t`), t: '1 0 0 0 0' }],
    [
      'NO_EFFECT',
      /classes of IONS are ignored/,
      {
        ...cfg(`${ions('[1, 2] 3')}SORT = 1`, vaspFiles({ orbitals: [1, 2, 3].flatMap(dOn) }).texts),
        POSCAR: PLAIN.POSCAR.replace('V O\n2 1', 'V\n3'),
      },
    ],
    [
      'AMBIGUOUS_INPUT',
      /ascending order/,
      { ...cfg(`${ions('2 1')}TRANSFILE = t`, TWO), t: '1 0 0 0 0\n1 0 0 0 0' },
    ],
    ['INCONSISTENT_INPUT', /Fermi energy/, { ...PLAIN, LOCPROJ: PLAIN.LOCPROJ.replace('5.25', '6') }],
    [
      'INCONSISTENT_INPUT',
      /energies of .*EIGENVAL/,
      { ...PLAIN, EIGENVAL: PLAIN.EIGENVAL.replace('-14.75', '-14') },
    ],
    ['INCONSISTENT_INPUT', /not orthonormal/, cfg(`${SHELL}NORMALIZE = F\n[General]\nHK = T`)],
    ['INCONSISTENT_INPUT', /INCAR is of a non-collinear run/, { ...PLAIN, INCAR: 'LSORBIT = T' }],
    ['ILL_CONDITIONED', /only the weight/, cfg(`${SHELL}TRANSFORM = 1 1 0 0 0\n 1 1 0.00001 0 0`)],
    ['UNRESOLVED', /flat in 100%/, cfg(`${SHELL}[General]\nDOSMESH = 101`, flat)],
  ])('%s: %s', async (code, message, texts) => {
    const { warnings } = await expectWarning(() => run(texts), code, message);
    expect(warnings).toEqual([expect.stringMatching(message)]);
  });

  test('of equivalent ions whose axes differ, until TRANSFILE mends them', async () => {
    // The second site is the first with its last orbital reversed.
    const site = new Matrix([
      [0, 0.3],
      [0.3, 1],
    ]);
    const sign = (i) => (i === 3 ? -1 : 1);
    const hamiltonian = () =>
      square(4, (i, j) => (i >> 1 === j >> 1 ? sign(i) * sign(j) * site.get(i % 2, j % 2).re : 0));
    const { texts } = vaspFiles({
      orbitals: [1, 2].flatMap((n) => dOn(n).slice(0, 2)),
      hamiltonian,
      distort: false,
    });
    const convert = async (last) => {
      const t = `1 0 0 0 0\n0 1 0 0 0\n1 0 0 0 0\n0 ${last} 0 0 0`;
      return readVasp((await run({ ...cfg(`${ions('[1, 2]')}TRANSFILE = t`, texts), t })).basename);
    };
    await expectWarning(() => convert(1), 'INCONSISTENT_INPUT', /atoms 1 and 2 .* differ by 0.60 eV/);
    await expectNoWarning(() => convert(-1));
  });
});
