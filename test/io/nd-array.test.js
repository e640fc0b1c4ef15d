const { inspect } = require('node:util');
const { NdArray } = require('../../dist/io/nd-array');
const { expectError } = require('../support/errors');

test('the last axis runs fastest', () => {
  const data = Float64Array.from({ length: 12 }, (_, k) => k);
  const array = new NdArray([2, 3], { type: 'complex', data });
  expect(array.get(1, 0)).toEqual({ re: 6, im: 7 });
  expect(new NdArray([2, 3, 2], { data }).toArray()[1][2]).toEqual([10, 11]);
  expect(inspect(array)).toBe('NdArray(complex, [2, 3]) [0+1i, 2+3i, 4+5i, 6+7i, 8+9i, 10+11i]');
});

test('wrong shapes, types, data and indices are refused', () => {
  for (const shape of [3, [-1], [0.5], [NaN], Array(1e9)])
    expectError(() => new NdArray(shape), 'INVALID_ARGUMENT');
  expectError(() => new NdArray([2], { type: 'float' }), 'INVALID_ARGUMENT');
  expectError(() => new NdArray([2], { data: new Float64Array(3) }), 'INVALID_ARGUMENT', /2 numbers/);
  expectError(() => new NdArray([1e9, 1e9]), 'OUT_OF_MEMORY');
  const array = new NdArray([2, 2]);
  expectError(() => array.get(0), 'INVALID_ARGUMENT', /2 indices/);
  expectError(() => array.get(0, 2), 'INVALID_ARGUMENT', /axis 1/);
  structuredClone(array.data, { transfer: [array.data.buffer] });
  expectError(() => array.get(0, 0), 'INVALID_ARGUMENT', /detached/);
});
