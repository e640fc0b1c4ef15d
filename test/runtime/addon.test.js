// The boundary between TypeScript and C++.
const { readFileSync } = require('node:fs');
const fs = require('fockspace');
const { native } = require('../../dist/runtime/native');
const { failure } = require('../support/matchers');

/** Without comments, and without the layout and the brackets that Prettier chooses. */
const tokensOf = (text) =>
  text
    .replace(/\/\/.*/g, '')
    .replace(/=\s*\|/g, '=')
    .replace(/,\s*([)\]])/g, '$1')
    .match(/\w+|[?:=|&<>[\]]/g);

test('lib/runtime/addon.ts declares what the addon has; if not, run `npm run addon-types`', () => {
  const declared = readFileSync(require.resolve('../../lib/runtime/addon.ts'), 'utf8');
  expect(tokensOf(declared).join(' ')).toBe(tokensOf(native.declarations()).join(' '));
});

describe('a mismatch is an error that names its place:', () => {
  const mode = { kind: 'fermion', dim: 2, isOpen: false };

  test.each([
    ['a missing field', { dim: undefined, dims: 2 }, /expected a number for modes\[1\].dim/],
    ['a number as text', { dim: '2' }, /expected a number for modes\[1\].dim/],
    ['a fraction for an integer', { dim: 2.5 }, /expected an integer/],
    ['a number for a flag', { isOpen: 0 }, /expected a boolean for modes\[1\].isOpen/],
    ['an unknown choice', { kind: 'anyon' }, /expected 'fermion' \| 'boson'.* for modes\[1\].kind/],
  ])('%s', (_, change, message) => {
    expect(() => native.makeSector([mode, { ...mode, ...change }], [], [])).toThrow(
      failure('INTERNAL', message),
    );
  });

  test('a missing argument, and an array of another type', () => {
    expect(() => native.makeSector([mode], [])).toThrow(failure('INTERNAL', /an array for forbids/));
    expect(() => native.greensFirstNonFinite(new BigUint64Array(1))).toThrow(
      failure('INTERNAL', /a Float64Array for values/),
    );
  });
});

test('errors carry the size that is needed, and the option that is too low', async () => {
  const H = fs.sum(Array.from({ length: 20 }, (_, i) => fs.Sx(i)));
  await expect(fs.groundState(H, { memoryLimit: 1e6 })).rejects.toMatchObject({
    neededBytes: expect.closeTo(fs.estimateSolve(H).bytes, -6),
  });
  await expect(fs.thermalStates(fs.Sx(0), 1, { maxStates: 1 })).rejects.toMatchObject({
    option: 'maxStates',
  });
});
