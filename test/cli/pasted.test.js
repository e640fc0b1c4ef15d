// Files as people paste and type them.
const fs = require('node:fs');
const path = require('node:path');
const { tomlAdvice } = require('../../dist/cli/toml-advice');
const { temporaryFolder } = require('../support/folders');
const { fockspaceJson } = require('./command');

const spectrum = (input, ...flags) => fockspaceJson(['spectrum', '-', ...flags], { input });

test.each([
  ['-1.0 [0^ 1] +\n-1.0 [1^ 0]\n', ['--fix', 'N=1']],
  ['BosonOperator:\n-1.0 [0 1^] +\n-1.0 [0^ 1]', ['--fix', 'Nb=1']],
  ["(0+1j)*c_dag('up',0)*c('up',1) + (0-1j)*c_dag('up',1)*c('up',0)", ['--fix', 'Nup=1']],
  ['−c†(0) c(1) −\u200b\nc†(1) c(0)', ['--fix', '−N = −1']],
])('%j is a particle on two sites', async (input, flags) => {
  expect(await spectrum(input, ...flags)).toMatchObject({
    status: 0,
    energies: [expect.closeTo(-1, 12), expect.closeTo(1, 12)],
    warnings: [],
  });
});

test('a label that looks like arithmetic warns', async () => {
  expect((await spectrum('Sz(i)*Sz(i+1)')).warnings).toEqual([expect.stringMatching(/label 'i\+1'/)]);
});

test.each([
  ['2^3 + 1', /no operators in it.* 9/],
  ['n(0) - n(0)', /no operators/],
  ['n(0)\n\u200bn(1)', /line 2: Put \+/],
  ['n(0)†\nn(1)', /line 2: Put \+/],
])('%j is refused', async (input, message) => {
  expect(await spectrum(input)).toMatchObject({
    status: 1,
    error: { code: 'PARSE_ERROR', message: expect.stringMatching(message) },
  });
});

describe('TOML', () => {
  test.each([
    ['name = “svo”', /“ is a curly quote/],
    ['name = svo # it’s', /the word svo needs quotes, as in "svo"/],
    ['name\u00a0= "svo"', /no-break space \(U\+00A0\)/],
  ])('%j is refused with its line and cause', async (line, cause) => {
    const cwd = temporaryFolder();
    fs.writeFileSync(path.join(cwd, 'settings.toml'), `# it’s a “comment”\n${line}\n`);
    const { error } = await fockspaceJson(['dmft', 'settings.toml'], { cwd });
    expect(error).toEqual({
      code: 'PARSE_ERROR',
      message: expect.stringMatching(`line 2: .*${cause.source}`),
    });
  });

  test.each([
    ['name = "svo”', /” is a curly quote/],
    ['name = ‘svo’ # "', /‘ is a curly quote/],
    ['name = ../data/svo.h5', /word \.\.\/data\/svo\.h5 needs quotes/],
    ['name = ["a", true, fll]', /word fll needs/],
    ['name = { kind = fll }', /word fll needs/],
    ['name = True', /small letters, as true/],
    ['\u200bname = "svo"', /invisible character \(U\+200B\)/],
    ['name = −1', /Use the plain -/],
  ])('%j has advice', (line, advice) => expect(tomlAdvice(line)).toMatch(advice));

  test.each(['name = "“a\u00a0b”" 2', 'U = 2,0 # it’s', '[solver', 'x = { a = 1, b = 2'])(
    '%j is left to the parser',
    (line) => expect(tomlAdvice(line)).toBeUndefined(),
  );
});
