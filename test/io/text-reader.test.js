const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const fc = require('fast-check');
const { cutColumns, splitTouching } = require('../../dist/io/fixed-columns');
const { formatReal, parseReal } = require('../../dist/io/fortran-values');
const { TextReader } = require('../../dist/io/text-reader');
const { failure } = require('../support/matchers');

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-text-'));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function open(content) {
  fs.writeFileSync(path.join(folder, 'data.txt'), content);
  return TextReader.open(path.join(folder, 'data.txt'));
}

const clean = '# été\n\n1.5d-3 ( 1.0, -2E+001)\n.TRUE. 7 ! seven\nx\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    clean,
    mark: `\ufeff${clean}`,
    crlf: clean.replaceAll('\n', '\r\n'),
    cr: clean.replaceAll('\n', '\r'),
    tabs: clean.replaceAll(' ', '\t'),
    unfinished: clean.trim(),
    latin1: Buffer.from(clean, 'latin1'),
    utf16le: utf16(`\ufeff${clean}`),
    utf16be: utf16(`\ufeff${clean}`).swap16(),
    unmarked: utf16(clean),
  }),
)('reads the same values and lines: %s', async (_, content) => {
  const reader = await open(content);
  const values = [reader.real('a'), reader.complex('b'), reader.logical('c'), reader.integer('d')];
  expect(values).toEqual([0.0015, { re: 1, im: -20 }, true, 7]);
  expect(() => reader.real('e')).toThrow(failure('PARSE_ERROR', /data.txt, line 5: .* for e but found 'x'/));
  expect(() => reader.real('f')).toThrow(failure('PARSE_ERROR', /ends before f/));
});

test('reads the numbers of Fortran, and nothing else', () => {
  expect(['1D2', '+.5', '2.', '1.5-100', '−3e−2'].map(parseReal)).toEqual([100, 0.5, 2, 1.5e-100, -0.03]);
  for (const word of ['', '1,5', '0x10', 'NaN', 'Infinity', '1e999', '1.0-2.0', '1e', '****']) {
    expect(parseReal(word)).toBeUndefined();
  }
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(finite, (x) => parseReal(formatReal(x, 0)) === x),
    { seed: 1 },
  );
});

test('says why a file cannot be read', async () => {
  await expect(TextReader.open(path.join(folder, 'no'))).rejects.toEqual(failure('FILE_FAILED', /not exist/));
  await expect(TextReader.open(folder)).rejects.toEqual(failure('FILE_FAILED', /folder/));
  await expect(TextReader.open(3)).rejects.toEqual(failure('INVALID_ARGUMENT'));
  await expect(open(Buffer.from([31, 139, 8, 0]))).rejects.toEqual(failure('PARSE_ERROR', /not text/));
});

test('the fast route for plain numbers agrees with the general one, to the last bit', () => {
  const word = fc.oneof(
    fc.stringMatching(/^[+-]?\d{0,19}\.?\d{0,19}([eEdD][+-]?\d{1,3})?$/),
    fc.stringMatching(/^[0-9+.eDq-]{1,7}$/),
  );
  const read = (text) => {
    try {
      return new TextReader(text, 'f').real('x');
    } catch {
      return undefined;
    }
  };
  fc.assert(
    fc.property(word, (text) => Object.is(read(text), parseReal(text))),
    { seed: 2, numRuns: 5000 },
  );
});

test('reads rows, and counts lines across both routes', () => {
  const reader = new TextReader('1 2 3\r\r\n\n4 −5 6 # c\n7 8#9\n1 2 3 4', 'f');
  const row = new Float64Array(3);
  reader.row(row, 'a');
  reader.row(row, 'b');
  expect([...row, reader.lineNumber]).toEqual([4, -5, 6, 3]);
  expect(() => reader.row(row, 'c')).toThrow(failure('PARSE_ERROR', /line 4: expected 3 .* found 2/));
  expect(() => reader.requireRoom(5, 'all')).toThrow(failure('PARSE_ERROR', /5 numbers.* at most 4/));
  expect(() => reader.row(row, 'd')).toThrow(failure('PARSE_ERROR', /line 5: expected 3 .* found 4/));
  reader.requireEnd('d');
});

test('takes further characters for blanks', () => {
  const reader = new TextReader('(1,2) (−3, 4)\n,\n', 'f');
  reader.ignore('(),');
  expect([1, 2, 3, 4].map(() => reader.real('x'))).toEqual([1, 2, -3, 4]);
  reader.requireEnd('x');
});

test('returns to a mark, also within a line', () => {
  const reader = new TextReader('1 −2 3\n# c\n4', 'f');
  const next = () => [reader.real('x'), reader.lineNumber];
  next();
  next();
  const rewind = reader.mark();
  const rest = [next(), next(), reader.hasValue()];
  expect(rest).toEqual([[3, 1], [4, 3], false]);
  rewind();
  expect([next(), next(), reader.hasValue()]).toEqual(rest);
});

test('parts any numbers that touch in fixed columns', () => {
  const columns = [{ width: 5 }, { width: 5 }, { width: 12, decimals: 6 }, { width: 12, decimals: 6 }];
  const integer = fc.integer({ min: -9999, max: 99999 }).map(String);
  const real = fc.integer({ min: -9999e3, max: 99999e3 }).map((n) => (n / 1e3).toFixed(6));
  const property = fc.property(fc.tuple(integer, integer, real, real), (fields) => {
    const line = fields.map((field, c) => field.padStart(columns[c].width)).join('');
    expect(cutColumns(line.trim().split(/ +/), columns)).toEqual(fields);
  });
  fc.assert(property, { seed: 3, numRuns: 1000 });
});

test('parts no word that could mean something else', () => {
  for (const word of ['1.5-100', '1e-3', '1.234.567', '1.5.2', '1.0000000.500', 'a-1', '1,5-2,5']) {
    expect(splitTouching(word)).toEqual([word]);
  }
  expect(splitTouching('1.0E-05-2.0E-05')).toEqual(['1.0E-05', '-2.0E-05']);
});
