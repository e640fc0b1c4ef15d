const path = require('node:path');
const { readCell } = require('../../dist/dft/converters/wannier90/cell');
const { folderWith } = require('../support/folders');
const { failure } = require('../support/matchers');

const cellIn = (files) => readCell(path.join(folderWith(files), 'seed'));
const ROWS = '1 0 0\n0.5 2 0\n0 0 3.0d0\n';
const CELL = [
  [1, 0, 0],
  [0.5, 2, 0],
  [0, 0, 3],
];

test.each([
  { 'seed_tb.dat': `written on 1Jan2026\n${ROWS}1\n1\n1\n` },
  { 'seed_tb.dat': `${ROWS}1\n1\n1\n` },
  { 'seed.win': `num_wann = 3\nbegin unit_cell_cart\n${ROWS}end unit_cell_cart\n` },
  {
    'seed.win': Buffer.from(
      `\ufeff! begin unit_cell_cart\nBEGIN UNIT_CELL_CART\n\n\tAng\n${ROWS}`.replaceAll('\n', '\r\n'),
      'utf16le',
    ),
  },
])('the cell is read from file %#', async (files) => {
  expect(await cellIn(files)).toEqual(CELL);
});

test('a seed may have no cell, and a broken one names its line', async () => {
  expect(await cellIn({ 'seed.win': 'num_wann = 3\n' })).toBeUndefined();
  await expect(cellIn({ 'seed.win': 'begin unit_cell_cart\n1 0 0\n0 1\n0 0 1\n' })).rejects.toEqual(
    failure('PARSE_ERROR', /seed\.win, line 3/),
  );
});
