const { inspect } = require('node:util');
const { Poles } = require('fockspace');
const { expectClose, failure } = require('../support/matchers');

const pair = new Poles([-1, 1], [0.5, 0.5]);
const skew = new Poles([2], [{ re: 1, im: 3 }]);

test('values and moments', () => {
  expect(pair.at({ re: 0, im: 1 })).toEqual({ re: 0, im: -0.5 });
  expect(skew.at({ re: 3, im: 1 })).toEqual({ re: 2, im: 1 });
  expect([0, 1, 2].map((order) => pair.moment(order).re)).toEqual([1, 0, 1]);
  expect(skew.moment(2)).toEqual({ re: 4, im: 12 });
  expect(new Poles([], []).at(0)).toEqual({ re: 0, im: 0 });
  expect(new Poles([0, 1], [0, 1]).at(0).re).toBe(-1);
});

test('sums and multiples, which are real where they can be', () => {
  expect(pair.add(skew).at({ re: 3, im: 1 }).re).toBeCloseTo(2 + 2 / 17 + 1 / 5, 14);
  expect([...skew.mul({ re: 1, im: -3 }).weights]).toEqual([10]);
  expect([...pair.add(pair).weights]).toEqual([0.5, 0.5, 0.5, 0.5]);
  expect(inspect(pair.add(skew))).toBe('Poles(3 poles, total weight 2+3i)');
});

test('broadened lines', () => {
  const omegas = [-1, 0.3, 4];
  const fromValues = omegas.map((re) => -pair.at({ re, im: 0.2 }).im / Math.PI);
  expectClose(pair.spectralFunction(omegas, 0.2), fromValues, 1e-15);
  const height = Math.exp(-0.5) / Math.sqrt(2 * Math.PI) / 0.5;
  expectClose(skew.spectralFunction([2.5], 0.5, { shape: 'gaussian' }).data, [height, 3 * height], 1e-15);
});

test('the lists are copied and checked', () => {
  const list = Float64Array.of(1);
  const poles = new Poles(list, list);
  list[0] = 5;
  expect(poles.at(2).re).toBe(1);
  expect(() => new Poles([1, 2], [1])).toThrow(failure('INVALID_ARGUMENT', /2 elements in weights/));
  expect(() => new Poles([NaN], [1])).toThrow(failure('NOT_FINITE', /energies\[0\]/));
  expect(() => pair.at(1)).toThrow(failure('NOT_FINITE', /is a pole/));
  expect(() => pair.add(1)).toThrow(failure('INVALID_ARGUMENT'));
  expect(() => pair.spectralFunction([0], 0)).toThrow(failure('INVALID_ARGUMENT', /broadening/));
});
