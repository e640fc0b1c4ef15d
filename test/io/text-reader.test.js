const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const fc = require('fast-check');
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
