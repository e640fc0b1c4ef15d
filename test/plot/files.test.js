const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { plotCurves } = require('fockspace/plot');
const { replaceFile } = require('../../dist/io/write-whole');
const { failure } = require('../support/matchers');
const { node } = require('../support/programs');
const { shades, texts } = require('./svg');

const figure = plotCurves({ x: [0, 1], y: [0, 1] });
let folder;
const inFolder = (name) => path.join(folder, name);
const read = (name) => fs.readFileSync(inFolder(name), 'utf8');

beforeEach(() => {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace plots-'));
});
afterEach(() => fs.rmSync(folder, { recursive: true }));

test('a figure replaces a file, keeps its permissions and leaves nothing else', async () => {
  fs.writeFileSync(inFolder('a.svg'), 'old', { mode: 0o600 });
  await Promise.all([figure.save(inFolder('a.svg')), figure.save(pathToFileURL(inFolder('a.svg')))]);
  expect(read('a.svg')).toBe(figure.svg);
  expect(fs.statSync(inFolder('a.svg')).mode & 0o777).toBe(0o600);
  expect(fs.readdirSync(folder)).toEqual(['a.svg']);
});

test('a link stays a link', async () => {
  fs.symlinkSync('target.svg', inFolder('link.svg'));
  await figure.save(inFolder('link.svg'));
  expect(read('target.svg')).toBe(figure.svg);
  expect(fs.lstatSync(inFolder('link.svg')).isSymbolicLink()).toBe(true);
});

test('a write that fails halfway leaves the old file', async () => {
  fs.writeFileSync(inFolder('a.svg'), 'old');
  const halfway = (draft) => {
    fs.writeFileSync(draft, 'ha');
    expect(read('a.svg')).toBe('old');
    throw Object.assign(new Error('no space'), { code: 'ENOSPC', syscall: 'write' });
  };
  await expect(replaceFile(inFolder('a.svg'), halfway)).rejects.toEqual(
    failure('FILE_FAILED', /a\.svg: the disk is full/),
  );
  expect(read('a.svg')).toBe('old');
  expect(fs.readdirSync(folder)).toEqual(['a.svg']);
});

test('a bad name is explained', async () => {
  const cases = [
    [inFolder('none/a.svg'), /folder does not exist/, 'FILE_FAILED'],
    [folder, /is a folder/, 'FILE_FAILED'],
    [inFolder('a.png'), /SVG/],
    [undefined, /a path/],
  ];
  for (const [file, message, code = 'INVALID_ARGUMENT'] of cases)
    await expect(figure.save(file)).rejects.toEqual(failure(code, message));
  expect(fs.readdirSync(folder)).toEqual([]);
});

test('the example draws S(q, ω), brightest at q = π and the triplet gap', () => {
  const gap = 0.27018968;
  const output = node('examples/plot-structure-factor.js', inFolder('s.svg'), '16');
  expect(Math.abs(Number(/ω = (\d\.\d+)/.exec(output)[1]) - gap)).toBeLessThan(0.01);
  const drawn = { svg: read('s.svg') };
  expect(texts(drawn)).toContain('Heisenberg ring of 16 spins');
  const shade = shades(drawn);
  expect(shade(0.5, gap / 3.5)).toBeGreaterThan(230);
  expect([shade(0.01, gap / 3.5), shade(0.25, gap / 3.5)]).toEqual([0, 0]);
});
