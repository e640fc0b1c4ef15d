// What a careless caller might pass, and the places in a call where it can go.
const { ComplexArray } = require('fockspace');

function detached(array) {
  const { buffer } = array.data ?? array;
  structuredClone(buffer, { transfer: [buffer] });
  return array;
}

const shared = (length) => new Float64Array(new SharedArrayBuffer(8 * length)).fill(1);

/** Each makes a bad value from the valid one that it replaces. */
const BAD_VALUES = {
  undefined: () => undefined,
  null: () => null,
  true: () => true,
  zero: () => 0,
  negative: () => -1,
  fraction: () => 0.37,
  NaN: () => NaN,
  Infinity: () => Infinity,
  tiny: () => 5e-324,
  '2^31': () => 2 ** 31,
  '2^40': () => 2 ** 40,
  '1e300': () => 1e300,
  bigint: () => 2n ** 70n,
  symbol: () => Symbol('bad'),
  'empty string': () => '',
  string: () => 'x\0y',
  function: () => () => 'nonsense',
  'empty object': () => ({}),
  'bare object': () => Object.create(null),
  'complex NaN': () => ({ re: 1, im: NaN }),
  'empty array': () => [],
  'array with holes': () => new Array(3),
  'huge array with holes': () => new Array(2 ** 32 - 1),
  'nested arrays': () => [[[]], [[1]]],
  'array of null': () => [null],
  'huge array-like': () => ({ length: 2 ** 40 }),
  'cyclic array': () => {
    const array = [];
    array.push(array);
    return array;
  },
  Float32Array: (valid) => new Float32Array(lengthOf(valid)),
  'Float64Array of NaN': (valid) => new Float64Array(lengthOf(valid)).fill(NaN),
  'longer Float64Array': (valid) => new Float64Array(lengthOf(valid) + 1).fill(1),
  'shared Float64Array': (valid) => shared(lengthOf(valid)),
  'detached Float64Array': (valid) => detached(new Float64Array(lengthOf(valid))),
  'detached ComplexArray': (valid) => detached(new ComplexArray(lengthOf(valid))),
  shorter: (valid) => (Array.isArray(valid) || ArrayBuffer.isView(valid) ? valid.slice(1) : [valid]),
  doubled: (valid) => (Array.isArray(valid) ? [...valid, ...valid] : [valid, valid]),
};

function lengthOf(valid) {
  return Number.isInteger(valid?.length) ? valid.length : 2;
}

const isContainer = (value) =>
  Array.isArray(value) || (typeof value === 'object' && value !== null && value.constructor === Object);

/** The paths to the parts of a value. Of a long list, only the ends. */
function placesIn(value, depth = 4) {
  if (!isContainer(value) || depth === 0) return [];
  const keys = Object.keys(value).filter(
    (_, k, all) => !Array.isArray(value) || all.length < 6 || k % (all.length - 1) === 0,
  );
  return keys.flatMap((key) => [[key], ...placesIn(value[key], depth - 1).map((rest) => [key, ...rest])]);
}

/** A copy in which `change` has replaced one part. */
function replaced(value, [key, ...rest], change) {
  if (key === undefined) return change(value);
  const copy = Array.isArray(value) ? [...value] : { ...value };
  copy[key] = replaced(copy[key], rest, change);
  return copy;
}

module.exports = { BAD_VALUES, isContainer, placesIn, replaced };
