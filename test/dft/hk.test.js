const fc = require('fast-check');
const { FockspaceError, Matrix } = require('fockspace');
const { checkDftData, readHk } = require('fockspace/dft');
const { caseFolder, mutated, MUTATIONS, savedAs, SAVINGS } = require('../support/dft-files');
const { failure } = require('../support/matchers');
const { expectWarning } = require('../support/warnings');

const save = caseFolder();
const read = (text, options) => readHk(`${save({ '.hk': text })}.hk`, options);

// An s orbital and two d orbitals on one atom, of which the latter are correlated.
const HEADER = '2\n1.5\n2\n1 1 0 1\n1 1 2 2\n1\n1 1 2 2 0 0\n1 2\n';
const element = (k, i, j) => ({ re: k + (i + 1) * (j + 1), im: (j - i) / 4 });
const indices = [0, 1, 2];

function matrices({ firstRealPartMatrix = true, onlyUpperTriangle = false } = {}) {
  const rows = (k, write) =>
    indices.map((i) =>
      indices
        .slice(onlyUpperTriangle ? i : 0)
        .map((j) => write(element(k, i, j)))
        .join(' '),
    );
  const lines = [0, 1].flatMap((k) =>
    firstRealPartMatrix
      ? [...rows(k, (z) => `${z.re}.0D+00`), ...rows(k, (z) => z.im)]
      : rows(k, (z) => `(${z.re}, ${z.im})`),
  );
  return `${lines.join('\n')}\n`;
}

const CLEAN = HEADER + matrices();

test.each([
  {},
  { firstRealPartMatrix: false },
  { onlyUpperTriangle: true },
  { firstRealPartMatrix: false, onlyUpperTriangle: true },
])('reads the layout %j', async (options) => {
  const { input } = await read(HEADER + matrices(options), options);
  expect(input.hopping.toArray()).toEqual(
    [0, 1].map((k) => [indices.map((i) => indices.map((j) => element(k, i, j)))]),
  );
});

test('projects on the shell of the same atom, sort and l', async () => {
  const { input } = await read(CLEAN);
  expect(input).toMatchObject({ nK: 2, densityRequired: 1.5, nReps: [1], dimReps: [[2]], useRotations: 0 });
  expect(input.bzWeights.toArray()).toEqual([0.5, 0.5]);
  expect(new Matrix(input.projMat.toArray()[1][0][0]).toArray()).toEqual([
    [0, 1, 0],
    [0, 0, 1],
  ]);
});

test('numbers the classes of equivalent shells as they appear', async () => {
  const header = '1\n1\n3\n1 7 0 1\n2 4 0 1\n3 7 0 1\n3\n1 7 0 1 0 0\n2 4 0 1 0 0\n3 7 0 1 0 0\n1 1\n1 1\n';
  const { input } = await read(header + '0 '.repeat(18));
  expect(input).toMatchObject({ corrToInequiv: [0, 1, 0], inequivToCorr: [0, 1] });
});

test('divides the weights by their sum', async () => {
  const { input } = await read(`${HEADER}1 3\n${matrices()}`, { weightsInFile: true });
  expect(input.bzWeights.toArray()).toEqual([0.25, 0.75]);
});

test('warns of spinors, and of a correlated shell whose l no shell of its atom has', async () => {
  const withShell = (line) => () => read(CLEAN.replace('1 1 2 2 0 0', line));
  await expectWarning(withShell('1 1 2 2 1 0'), 'IGNORED_INPUT', /SO 1/);
  await expectWarning(withShell('1 1 1 1 0 0'), 'AMBIGUOUS_INPUT', /line 7: .* The first is taken/);
});

test('names a file of Wannier90', () =>
  expect(readHk(`${save({ '_hr.dat': 'title\n1\n1\n1\n0 0 0 1 1 0 0' })}_hr.dat`)).rejects.toEqual(
    failure('PARSE_ERROR', /H\(R\) of Wannier90/),
  ));

const annotated = (mark) => (text) => text.replaceAll('\n', ` ${mark} iatom, isort, l (# of 2)\n`);

test.each(Object.entries({ ...SAVINGS, '!': annotated('!'), '<-': annotated('<-') }))(
  'reads a file with %s',
  async (_, saving) => expect(await read(savedAs({ CLEAN }, saving).CLEAN)).toEqual(await read(CLEAN)),
);

test.each([
  [CLEAN.slice(0, -10), 'PARSE_ERROR', /hk, line 20: the file ends before an element/],
  [`${CLEAN}1\n`, 'PARSE_ERROR', /line 21: the file goes on after the 2 matrices/],
  [`2000000000${CLEAN.slice(1)}`, 'PARSE_ERROR', /line 8: 2000000000 matrices .* truncated/],
  [CLEAN.replace('1 1 2 2 0 0', '2 1 2 2 0 0'), 'PARSE_ERROR', /line 7: .* which no shell has/],
  [CLEAN.replace('1 1 2 2 0 0', '1 1 2 3 0 0'), 'PARSE_ERROR', /line 7: .* has only 2/],
  [HEADER + matrices({ firstRealPartMatrix: false }), 'NOT_HERMITIAN', /line 11: .* firstRealPartMatrix/],
])('names line and cause: %#', async (text, code, message) => {
  await expect(read(text)).rejects.toEqual(failure(code, message));
});

test('answers a damaged file with data or a FockspaceError', async () => {
  const property = fc.asyncProperty(fc.nat(40), fc.constantFrom(...MUTATIONS), (position, change) =>
    read(mutated(CLEAN, position, change)).then(
      (data) => checkDftData(data),
      (error) => error instanceof FockspaceError,
    ),
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
