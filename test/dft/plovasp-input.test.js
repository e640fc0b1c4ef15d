const fs = require('node:fs');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { checkDftData, plovasp, readVasp } = require('fockspace/dft');
const { expectRejection, folderWith, vaspFiles } = require('./vasp-files');

const CFG = `[General]
DOSMESH = -2 2 5
HK = True
[Shell 1]
LSHELL = 2
IONS = 1
EWINDOW = -4.0 4.0
COMPLEMENT = True
TRANSFORM = 1 0 0 0 0
            0 1 0 0 0
`;
const CLEAN = { ...vaspFiles({ sizes: [2, 1, 1] }).texts, 'plo.cfg': CFG };
const OUTPUT = ['vasp.ctrl', 'vasp.pg1', 'vasp.hk1', 'pdos_0_0.dat'];
const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([k, v]) => [k, map(v)]));

async function outputOf(texts) {
  const file = folderWith(texts);
  await plovasp(file('plo.cfg'));
  return Object.fromEntries(OUTPUT.map((name) => [name, fs.readFileSync(file(name), 'utf8')]));
}
const convert = (texts) => readVasp(folderWith(texts)('vasp'), { projOrHk: 'hk' });
const read = (name, text) =>
  name in CLEAN
    ? plovasp(folderWith({ ...CLEAN, [name]: text })('plo.cfg'))
    : convert({ ...output, [name]: text });

let output;
beforeAll(async () => (output = await outputOf(CLEAN)));

describe('files as people save and type them', () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  test.each(
    Object.entries({
      'a mark and CRLF': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
      'CR, and no last line end': (text) => text.trimEnd().replaceAll('\n', '\r'),
      'UTF-16': utf16,
      'big-endian UTF-16': (text) => utf16(text).swap16(),
      'tabs and blank lines': (text) => text.replaceAll(/ {2,}/g, '\t').replaceAll('\n', ' \n\n'),
      'no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
      'comments in Latin-1': (text) => Buffer.from(text.replaceAll(/(?<=\.\d+)\n/g, '\n# Å\n'), 'latin1'),
      'Fortran exponents': (text) => text.replaceAll(/(?<=\.\d{10})(?= +-?\d)/g, 'D+00'),
    }),
  )('%s', async (_, save) => {
    expect(await outputOf(mapValues(CLEAN, save))).toEqual(output);
    expect(await convert(mapValues(output, save))).toEqual(await convert(output));
  });

  test('a cfg file with other case, comments, commas and indents', async () => {
    const cfg = `; t2g\n  [ general ] output\n  dosmesh: -2, 2, 5 ; eV\n  hk = .TRUE.\n  Basename = "vasp"\n
      [SHELL1] # V d\nlshell=2#d\nions = '[ 1 ]'\newindow = −4.0,4.0 ! eV\ncomplement = t
      transform =\n1 0 0 0 0 # xy\n\n# yz\n0 1. 0 0 0`;
    expect(await outputOf({ ...CLEAN, 'plo.cfg': cfg })).toEqual(output);
  });

  test.each([
    ['a volume, no title and no elements', '\n-48\n1 0 0\n1 2 0\n0 0 3\n2 1 ! ions\nd\n0 0 0\n0 0 1\n0 1 0'],
    [
      'three scales',
      '7\n2 4 6\n1 0 0\n1 1 0\n0 0 1\nV O\n2 1\nSelective\nCart\n0 0 0 T T F\n0 0 1 V\n0 1 0\n\n0 0 0',
    ],
  ])('a POSCAR with %s', async (_, POSCAR) => {
    expect((await outputOf({ ...CLEAN, POSCAR }))['vasp.ctrl']).toEqual(output['vasp.ctrl']);
  });

  test.each(['\r\n', '\r'])('a LOCPROJ of many buffers, with the line end %j', async (end) => {
    const texts = { ...vaspFiles({ sizes: [8, 8, 5] }).texts, 'plo.cfg': CFG };
    const LOCPROJ = texts.LOCPROJ.replaceAll('\n', end);
    expect(LOCPROJ.length).toBeGreaterThan(2 ** 19);
    expect(await outputOf({ ...texts, LOCPROJ })).toEqual(await outputOf(texts));
    const message = `line ${texts.LOCPROJ.split('\n').length}: the file goes on`;
    await expectRejection(outputOf({ ...texts, LOCPROJ: `${LOCPROJ}1` }), 'PARSE_ERROR', message);
  });
});

describe('a faulty file is named with line and cause', () => {
  test.each([
    ['plo.cfg', 'EWINDOW', 'EWINDW', /line 7: .*Did you mean 'EWINDOW'/],
    ['plo.cfg', 'EWINDOW = -4.0 4.0', '', /line 4: this section needs EWINDOW/],
    ['plo.cfg', 'EWINDOW =', 'EWINDOW', /line 7: expected \[Section\] or KEY = value/],
    ['plo.cfg', '-4.0 4.0', '4 -4', /line 7: expected the lower energy first/],
    ['plo.cfg', '-4.0 4.0', '-4,5 4,5', /line 7: .*Write a decimal point/],
    ['plo.cfg', '-4.0 4.0', '5 6', /line 7: no band lies in EWINDOW at k-point 1/],
    ['plo.cfg', 'COMPLEMENT = True', 'BANDS = 2 8', /line 8: BANDS ends at 8, but LOCPROJ has 7/],
    ['plo.cfg', 'HK = True', 'HK = yes', /line 3: expected True or False/],
    ['plo.cfg', 'HK = True', 'HK =', /line 3: HK has no value/],
    ['plo.cfg', 'LSHELL = 2', 'LSHELL = 4', /line 5: expected at most 3/],
    ['plo.cfg', 'IONS = 1', 'LSHELL = 1', /line 6: LSHELL was set in line 5/],
    ['plo.cfg', 'IONS = 1', 'IONS = 1 1..2', /line 6: IONS lists site 1 twice/],
    ['plo.cfg', 'IONS = 1', 'IONS = [1', /line 6: expected sites/],
    ['plo.cfg', 'IONS = 1', 'IONS = 1..999999999999', /line 6: IONS may list/],
    ['plo.cfg', 'IONS = 1', 'IONS = 4', /line 6: .* POSCAR has 3 ions/],
    ['plo.cfg', 'IONS = 1', 'IONS = 1 3', /line 6: sites 1 and 3 differ in element/],
    ['plo.cfg', 'IONS = 1', 'IONS = 1\nNORMALIZE = F', /line 9: COMPLEMENT needs orthonormal/],
    ['plo.cfg', '[Shell 1]', '[Shell]', /line 4: expected .* with a number/],
    ['plo.cfg', /$/, '[Shell 2]\nLSHELL = 1\nIONS = 3', /line 4: shell 1 is in no group/],
    ['plo.cfg', /$/, '[Group 1]\nSHELLS = 1 2', /line 12: there is no \[Shell 2\]/],
    ['plo.cfg', '0 1 0 0 0', '0 1 0 0', /line 10: expected 5 numbers/],
    ['plo.cfg', '1 0 0 0 0', '1 0 0', /line 9: expected 5 real entries, or 5 pairs/],
    ['plo.cfg', '0\n   ', '0 ;', /line 9: expected a finite number/],
    ['plo.cfg', '2 2 5', '2 2 1e9', /line 2: DOSMESH must have at most/],
    ['LOCPROJ', '     2     7', ' 2000000000 7', /LOCPROJ, line 1: .* cannot fit in the file's/],
    ['LOCPROJ', '     7     5', '     7     6', /LOCPROJ, line 8: expected ISITE for projector 6/],
    ['LOCPROJ', '     7     5', '     7     4', /LOCPROJ, line 6: expected the line "orbital"/],
    ['LOCPROJ', '     1     2', '     3     2', /LOCPROJ, line 1: expected 1, 2 or 4 spins/],
    ['LOCPROJ', '0.0100000000', '************', /LOCPROJ, line 9: .* too narrow a column/],
    ['LOCPROJ', '0.0100000000', 'NaN', /LOCPROJ, line 9: expected a finite number/],
    ['LOCPROJ', /.*0.0100000000.*\n/, '', /LOCPROJ, line 9: expected projector 1 .* found projector 2/],
    ['LOCPROJ', /.*\n \n$/, '', /LOCPROJ, line 103: the file ends before projector 5 of band 7 of k-point 2/],
    ['LOCPROJ', /\d{4}\n \n$/, '', /LOCPROJ, line 104: the file ends in the middle of a number/],
    ['LOCPROJ', 'orbital', 'x'.repeat(300000), /LOCPROJ, line 8: the line is longer/],
    ['POSCAR', '1 2 0', '2 0 0', /POSCAR, line 5: .* span no volume/],
    ['POSCAR', '2 1\n', '2 1000000000000\n', /POSCAR, line 11: the file ends before the position of ion 4/],
    ['POSCAR', 'Direct\n', '', /POSCAR, line 8: expected Direct or Cartesian/],
    ['IBZKPT', '     2\n', ' 2000000000\n', /IBZKPT, line 2: .* cannot fit/],
    ['IBZKPT', '     2\n', ' 1\n', /IBZKPT, line 5: the file goes on after the 1 k-points/],
    ['IBZKPT', '1\nTetra', '6\nTetra', /IBZKPT, line 5: .* reduced by symmetry.*ISYM = -1/],
    ['IBZKPT', /0 {5}1\n/g, '0 2\n', /IBZKPT, line 4: .* reduced by symmetry/],
    ['IBZKPT', /\d\n$/, '3\n', /IBZKPT, line 19: .* k-points from 1 to 2/],
    ['IBZKPT', '0.08333', '0.04333', /IBZKPT, line 7: the tetrahedra fill/],
    ['IBZKPT', /Tetra.*/s, '', /plo.cfg, line 2: DOSMESH needs tetrahedra/],
    ['IBZKPT', '0.5000', '0.2500', /EIGENVAL, line 6: k-point 2 is not that of IBZKPT/],
    ['DOSCAR', /25 1.0.*/s, '', /DOSCAR, line 6: expected 5 numbers/],
    ['EIGENVAL', / 1.000000\n/, '\n', /EIGENVAL, line 9: the band has no occupation/],
    ['EIGENVAL', '     3', '     4', /EIGENVAL, line 6: the number of ions is 4, but 3 in POSCAR/],
    ['vasp.ctrl', '"nk": 2', '"nk": 2000000000', /ctrl, line 3: .* cannot fit/],
    ['vasp.ctrl', '"ns": 1,', '"ns": 1', /ctrl, line 5: .* is not JSON/],
    ['vasp.ctrl', /0.5000000000\n/g, '1.0\n', /ctrl, line 25: the weights add up to 2/],
    ['vasp.ctrl', /0.5000000000\n/, '0.4\n', /ctrl, line 25: the weights differ/],
    ['vasp.ctrl', /#END.*/s, '', /ctrl, line 21: the file ends before the line #END/],
    ['vasp.pg1', '"ndim": 2', '"ndim": 6', /pg1, line 12: expected an integer from 1 to 5 for "ndim"/],
    ['vasp.pg1', '"ndim": 3', '"ndim": 3000000000', /pg1, line 8: .* cannot fit/],
    ['vasp.pg1', '"corr": true', '"corr": false', /pg1, line 8: no shell is correlated/],
    ['vasp.pg1', ' 2  6', ' 2  600', /pg1, line 37: there are 599 bands/],
    ['vasp.pg1', /.*\n\n$/, '', /pg1, line \d+: the file ends before a projector of atom 1 at k-point 2/],
    ['vasp.hk1', '2  # k', '3  # k', /hk1, line 1: expected 2 for the number of k-points/],
  ])('%s, case %#', (name, from, to, message) =>
    expectRejection(read(name, (CLEAN[name] ?? output[name]).replace(from, to)), 'PARSE_ERROR', message),
  );

  test('a packed LOCPROJ', () =>
    expectRejection(read('LOCPROJ', zlib.gzipSync(CLEAN.LOCPROJ)), 'PARSE_ERROR', /Unpack it/));

  test('any damage gives a FockspaceError, or sound data', () => {
    const names = [...Object.keys(CLEAN), ...OUTPUT.slice(0, 3)];
    const words = ['', '0', '-1', '2', '1e300', '1e15', '0.5', 'null', '[', '\n', '#', '\0', 'é'];
    const damage = fc.asyncProperty(
      fc.constantFrom(...names),
      fc.nat(),
      fc.constantFrom(...words),
      async (name, at, word) => {
        const parts = (CLEAN[name] ?? output[name]).split(/([\s,]+)/);
        const result = await read(name, parts.with(at % Math.min(parts.length, 160), word).join('')).catch(
          (error) => {
            expect(error).toMatchObject({ name: 'FockspaceError' });
          },
        );
        if (result?.input) checkDftData(result);
        else if (result) expect(Number.isFinite(result.groups[0].impurityDensity)).toBe(true);
      },
    );
    return fc.assert(damage, { seed: 7, numRuns: 150 });
  });
});
