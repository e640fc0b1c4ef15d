const { andersonModel, defaultBath, readEdipackInteraction } = require('fockspace/impurity');
const { folderWith } = require('../support/folders');
const { failure } = require('../support/matchers');

const shape = defaultBath(1, { norb: 2 });
const read = (text) => readEdipackInteraction(folderWith({ 'umatrix.restart': text }), shape);

test('the elements ⟨ij|V|kl⟩ of a rotationally invariant shell give its Kanamori interaction', async () => {
  const [U, Up, J] = [3, 2, 0.5];
  const elements = [
    [1, 2],
    [2, 1],
  ].flatMap(([a, b]) => [
    [a, a, a, a, U],
    [a, b, a, b, Up],
    [a, b, b, a, J],
    [a, a, b, b, J],
  ]);
  const lines = elements.flatMap(([i, j, k, l, value]) =>
    ['uu', 'ud', 'Du', 'dd'].map(([s, t]) => `${i} ${s} ${j} ${t}\t${k} ${s} ${l} ${t} ${value}d0`),
  );
  const folder = folderWith({
    'umatrix_ineq0002.restart': `\ufeff% t2g\r\n2 bands\r\n\r\n${lines.join('\r\n')}`,
  });
  const [ours, expected] = [await readEdipackInteraction(folder, shape, { site: 1 }), { U, J }].map(
    (interaction) => andersonModel({ norb: 2, interaction }).hamiltonian,
  );
  expect(ours.toString()).toBe(expected.toString());
});

test.each([
  ['3 BANDS', /line 1: expected "2 BANDS"/],
  ['2 u 1 d 2 u 1 d 1', /line 1: expected "2 BANDS"/],
  ['# nothing', /ends before/],
  ['2 BANDS\n1 u 1 d 1 u 1 d', /line 2.*8 values/],
  ['2 BANDS\n1 u 3 d 1 u 1 d 1', /line 2.*from 1 to 2/],
  ['2 BANDS\n0 u 1 d 1 u 1 d 1', /line 2.*at least 1/],
  ['2 BANDS\n1 up 1 d 1 u 1 d 1', /line 2.*u or d/],
  ['2 BANDS\n1 u 1 d 1 u 1 d 2,5', /line 2.*decimal point/],
])('refuses %j', (text, message) => expect(read(text)).rejects.toEqual(failure('PARSE_ERROR', message)));
