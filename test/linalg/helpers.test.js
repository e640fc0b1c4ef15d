const fs = require('fockspace/linalg');
const { failure } = require('../support/matchers');
const { inner, randomVector } = require('../support/reference');

const closeTo = ({ re, im }) => ({ re: expect.closeTo(re, 12), im: expect.closeTo(im, 12) });

test('phases add in a product, and moduli multiply', () => {
  const z = fs.complexProduct(fs.expi(2), -3, fs.complexConjugate(fs.expi(0.5)));
  expect([fs.complexAbs(z), fs.complexPhase(z)]).toEqual([
    expect.closeTo(3, 14),
    expect.closeTo(1.5 - Math.PI, 14),
  ]);
  expect(fs.complexSum(fs.expi(1), fs.expi(-1))).toEqual(closeTo({ re: 2 * Math.cos(1), im: 0 }));
  expect(fs.complexPhase({ re: -1, im: -0 })).toBe(Math.PI);
});

test.each([
  [false, false],
  [false, true],
  [true, false],
  [true, true],
])('inner products, complex: %s and %s', (left, right) => {
  const [bra, ket] = [randomVector(101, left, 1), randomVector(101, right, 2)];
  expect(fs.innerProduct(bra, ket)).toEqual(closeTo(inner(bra, ket)));
  expect(fs.norm(ket)).toBeCloseTo(Math.sqrt(inner(ket, ket).re), 12);
  expect(inner(fs.normalized(ket), ket)).toEqual(closeTo({ re: fs.norm(ket), im: 0 }));
});

test.each([1e-200, 1e200])('the norm of elements of size %d', (size) => {
  expect(fs.norm(Float64Array.of(3 * size, 4 * size)) / size).toBeCloseTo(5, 14);
});

test('refuses what has no answer', () => {
  expect(() => fs.norm(new Float64Array(0))).toThrow(failure('INVALID_ARGUMENT', /one element/));
  expect(() => fs.normalized(new Float64Array(2))).toThrow(failure('INVALID_ARGUMENT', /is 0/));
  expect(() => fs.norm(Float64Array.of(NaN))).toThrow(failure('NOT_FINITE'));
  expect(() => fs.innerProduct(new Float64Array(2), new Float64Array(3))).toThrow(
    failure('INVALID_ARGUMENT', /2 elements/),
  );
});
