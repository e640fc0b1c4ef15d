const { Matrix } = require('fockspace');
const { checkDftData, readHk } = require('fockspace/dft');
const { caseFolder, savedAs, SAVINGS } = require('../support/dft-files');
const { failure } = require('../support/matchers');
const { expectNoWarning, expectWarning, withWarnings } = require('../support/warnings');

const save = caseFolder();
const read = (text, options) => readHk(`${save({ '.hk': text })}.hk`, options);

const element = (k, i, j) => ({ re: k - 10 * (i + 1) * (j + 1), im: (j - i) / 4 });
const matrixAt = (k, order = [0, 1, 2, 3]) => order.map((i) => order.map((j) => element(k, i, j)));
const textOf = (write) => {
  const rows = (k) => matrixAt(k).map((row) => row.map(({ re, im }) => write(re) + write(im)).join(''));
  return `${['2 4 9 # k-points, functions, bands', '0 0 0', ...rows(0), '0.5 0 0', ...rows(1)].join('\n')}\n`;
};
const TEXT = textOf((x) => ` ${x}`);
const OPTIONS = { density: 1.5, shells: [{ l: 2, dim: 3 }] };
const pickedBy = ({ projMat }, c) =>
  new Matrix(projMat.toArray()[1][0][c]).toArray().map((row) => row.indexOf(1));

test.each([
  ['nothing', TEXT],
  ['columns that touch', textOf((x) => x.toFixed(6).padStart(10))],
  ...Object.entries(SAVINGS).map(([name, saving]) => [name, savedAs({ TEXT }, saving).TEXT]),
])('reads each matrix by rows, with %s', async (_, text) => {
  const data = await expectNoWarning(() => read(text, OPTIONS));
  checkDftData(data);
  expect(data.input.hopping.toArray()).toEqual([[matrixAt(0)], [matrixAt(1)]]);
  expect(data.input).toMatchObject({ densityRequired: 1.5, SO: 0, corrShells: [{ l: 2, dim: 3 }] });
  expect(data.input.bzWeights.toArray()).toEqual([0.5, 0.5]);
});

test('says what it takes for the electrons and the shells, which the file lacks', async () => {
  const { result, warnings } = await withWarnings(() => read(TEXT));
  expect(result.input).toMatchObject({ densityRequired: 4, corrShells: [{ l: 2, dim: 4 }] });
  expect(warnings).toEqual(
    [/All 4 orbitals .* option shells/, /Half filling, 4, .* option density/].map((message) => ({
      code: 'AMBIGUOUS_INPUT',
      message: expect.stringMatching(message),
    })),
  );
});

test('places the shells, which are equivalent only by their sort', async () => {
  const shells = [{ sort: 1 }, { offset: 2 }, { sort: 1 }].map((rest) => ({ l: 0, dim: 1, ...rest }));
  const { input } = await read(TEXT, { density: 1, shells });
  expect([0, 1, 2].map((c) => pickedBy(input, c))).toEqual([[0], [2], [3]]);
  expect(input.corrToInequiv).toEqual([0, 1, 0]);
});

test('interleaves the spins with spinOrbit', async () => {
  const data = await read(TEXT, { density: 1, spinOrbit: true, shells: [{ l: 0, dim: 1, offset: 1 }] });
  checkDftData(data);
  expect(data.input).toMatchObject({ SP: 1, SO: 1, corrShells: [{ dim: 2, SO: 1 }] });
  expect(data.input.hopping.toArray()[1][0]).toEqual(matrixAt(1, [0, 2, 1, 3]));
  expect(pickedBy(data.input, 0)).toEqual([2, 3]);
});

test('leaves a header of TRIQS to it, however its lines are broken', async () => {
  const text = '2 1 1\n1 1 0\n1 1 1 1 0 1 0 0 1 1\n-1 0\n1 0\n';
  expect((await expectNoWarning(() => read(text))).input.hopping.get(1, 0, 0, 0).re).toBe(1);
  expect((await read(text, { density: 0.5 })).input.densityRequired).toBe(0.5);
  await expectWarning(() => read(text, { spinOrbit: true }), 'NO_EFFECT', /spinOrbit .* not of w2dynamics/);
  await expectWarning(() => read(TEXT, { ...OPTIONS, weightsInFile: true }), 'NO_EFFECT', /weightsInFile/);
});

test.each([
  [TEXT.replace('2 4 9', '2 1 3 1'), {}, 'PARSE_ERROR', /line 1: .* old header of w2dynamics/],
  [TEXT.replace('2 4 9', 'VERSION 2\n2 1\n3 1'), {}, 'PARSE_ERROR', /old header of w2dynamics/],
  [TEXT.replace('2 4 9', '9000 4 9'), {}, 'PARSE_ERROR', /w2dynamics, 9000 matrices .* truncated/],
  [TEXT.replace('2 4 9', '1 4 9'), {}, 'PARSE_ERROR', /line 7: the file goes on .* w2dynamics/],
  [TEXT.replace('0 0 0', '0 0 0 1'), {}, 'NOT_HERMITIAN', /w2dynamics/],
  [TEXT, { density: 9 }, 'INVALID_ARGUMENT', /0 to 8 electrons/],
  [TEXT, { shells: [{ l: 2, dim: 5 }] }, 'INVALID_ARGUMENT', /within the 4 orbitals/],
  [
    TEXT,
    { shells: [2, 2].map((dim) => ({ l: 2, dim, offset: 1 })) },
    'INVALID_ARGUMENT',
    /shells\[1\].offset/,
  ],
  [TEXT, { shells: [1, 2].map((dim) => ({ l: 2, dim, sort: 1 })) }, 'INVALID_ARGUMENT', /shells\[1\].dim/],
])('names the cause: %#', (text, options, code, message) =>
  expect(read(text, { ...OPTIONS, ...options })).rejects.toEqual(failure(code, message)),
);
