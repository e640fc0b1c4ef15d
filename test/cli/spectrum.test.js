const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { version } = require('../../package.json');
const { temporaryFolder } = require('../support/folders');
const { command, fockspace, fockspaceJson, start } = require('./command');

const DIMER = `# The Hubbard dimer, t = 1 and U = 4
-(cDag(0, 'up') * c(1, 'up') + cDag(0, 'dn') * c(1, 'dn') + h.c.)  # it's the hopping

+ 4 * n(0, 'up') * n(0, 'dn') +
  4 * n(1, 'up') * n(1, 'dn')
`;

const ring = (sites) =>
  Array.from({ length: sites }, (_, i) =>
    ['Sx', 'Sy', 'Sz'].map((S) => `${S}(${i})*${S}(${(i + 1) % sites})`),
  )
    .flat()
    .join(' + ');

const spectrum = (input, ...flags) => fockspaceJson(['spectrum', '-', ...flags], { input });
const closeTo = (values) => values.map((value) => expect.closeTo(value, 9));

test('--version and --help succeed, and wrong usage exits with 2', async () => {
  expect(await fockspace(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  expect(await fockspace(['spectrum', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/--fix.*--json.*Exit codes/s),
  });
  expect(await fockspace([])).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/Usage/),
  });
  expect(await fockspace(['spectrun'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Did you mean spectrum/),
  });
  expect(await spectrum('n(0)', '--count', '1.5')).toMatchObject({ status: 2, error: { code: 'USAGE' } });
});

test('a file with comments, in UTF-16 with CRLF, gives the levels of the Hubbard dimer as a table', async () => {
  const file = path.join(temporaryFolder(), 'dimer.txt');
  fs.writeFileSync(file, `\uFEFF${DIMER.replaceAll('\n', '\r\n')}`, 'utf16le');
  const { status, stdout, stderr } = await fockspace([
    'spectrum',
    file,
    '--fix',
    'N=2',
    '--fix',
    'Sz = 0',
    '--threads',
    '1',
  ]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const rows = stdout.split('\n').filter((line) => /^\s*\d/.test(line));
  expect(rows.map((row) => Number(row.trim().split(/\s+/)[1]))).toEqual(
    closeTo([2 - Math.sqrt(8), 0, 4, 2 + Math.sqrt(8)]),
  );
});

test('without --fix all sectors are searched, and each state names its own', async () => {
  const { energies, states, dim } = await spectrum(ring(4), '--count', '4');
  expect({ dim, energies }).toEqual({ dim: 16, energies: closeTo([-2, -1, -1, -1]) });
  expect(states[0].quantumNumbers).toEqual([{ operator: 'Sz', value: 0 }]);
});

test('sectors may be sums of totals, or hold modulo a number', async () => {
  const jaynesCummings = 'aDag(0)*a(0) + Sz(0) + 0.25 * (aDag(0)*Sm(0) + h.c.)';
  expect((await spectrum(jaynesCummings, '--fix', 'Nb + Sz = 1/2')).energies).toEqual(closeTo([0.25, 0.75]));
  expect((await spectrum('cDag(0)*cDag(1) + h.c.', '--fix', 'n(0)+n(1)=0 mod 2')).energies).toEqual(
    closeTo([-1, 1]),
  );
  expect((await spectrum('aDag(0)*a(0)', '--boson-dim', '3')).energies).toEqual(closeTo([0, 1, 2]));
});

test.each([
  ['n(0) +\n  cdag(1)', [], 1, 'PARSE_ERROR', /line 2, column 3/],
  ['n(0)\nn(1)', [], 1, 'PARSE_ERROR', /line 2: Put \+/],
  ['aDag(0)*a(0) + a(0) + aDag(0)', [], 1, 'INVALID_ARGUMENT', /--boson-dim/],
  ['n(0)', ['--fix', 'Sz=0'], 1, 'INVALID_ARGUMENT', /no modes for Sz/],
  [
    ring(14),
    ['--fix', 'Sz=0', '--count', '1', '--max-iterations', '2'],
    3,
    'NOT_CONVERGED',
    /--max-iterations/,
  ],
  [ring(24), ['--fix', 'Sz=0', '--memory-limit', '1MB'], 4, 'OUT_OF_MEMORY', /needs/],
])('error %# has its code and exit status', async (input, flags, status, code, message) => {
  expect(await spectrum(input, ...flags)).toEqual({
    status,
    version: 1,
    error: { code, message: expect.stringMatching(message) },
  });
});

test('a closed pipe is no error', async () => {
  const { child, ended } = start([...command, 'spectrum', '-'], { input: DIMER });
  child.stdout.destroy();
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

// `script` gives the command a terminal, and passes what is typed on to it.
const hasScript = /util-linux/.test(spawnSync('script', ['--version']).stdout);

(hasScript ? test : test.skip)('a terminal shows progress, and Ctrl-C exits with 130', async () => {
  const cwd = temporaryFolder();
  fs.writeFileSync(path.join(cwd, 'ring.txt'), ring(22));
  const line = `TERM=xterm exec ${command.map((word) => `'${word}'`).join(' ')} spectrum ring.txt --fix Sz=0 --threads 1`;
  const { child, ended } = start(['script', '-qec', line, '/dev/null'], { cwd, input: null });
  child.stdout.on('data', (chunk) => /lanczos|arpack/.test(chunk) && child.stdin.end('\x03'));
  expect(await ended).toMatchObject({
    status: 130,
    stdout: expect.stringMatching(/reading ring.*Stopped by SIGINT/s),
  });
});

test('the lowest level is resolved beside couplings a million times weaker', async () => {
  // Seven dimers of their own: each singlet gives −3J/4.
  const couplings = [1, 1, 1, 1e-6, 2e-6, 3e-6, 4e-6];
  const dimers = couplings.flatMap((J, k) =>
    ['Sx', 'Sy', 'Sz'].map((S) => `${J} * ${S}(${2 * k}) * ${S}(${2 * k + 1})`),
  );
  const { energies } = await spectrum(dimers.join(' + '), '--count', '1');
  expect(energies).toEqual(closeTo([-0.75 * couplings.reduce((total, J) => total + J)]));
});

test('--labels lists distinct levels, and --total-spin those of one spin', async () => {
  const { stdout } = await fockspace(['spectrum', '-', '--labels', '-n', '3'], { input: ring(4) });
  expect(stdout.split('\n').slice(2, 5)).toEqual([
    expect.stringMatching(/0 +-2\.0+ +1 {2}S=0 Γ\.A'$/),
    expect.stringMatching(/1 +-1\.0+ +3 {2}S=1 X\.A'$/),
    expect.stringMatching(/ 7 {2}S=0 X\.A'' \+ S=1 k\(1\/4\)\.A \(accidental\)$/),
  ]);
  expect(await spectrum(DIMER, '--fix', 'N=2', '--total-spin', '1')).toMatchObject({
    levels: [{ energy: expect.closeTo(0, 9), degeneracy: 3, totalSpin: 1 }],
  });
});
