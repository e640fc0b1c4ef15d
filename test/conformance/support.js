// The conformance tests read a corpus of real DFT files and TRIQS archives in place. It is under the GPL, and
// so no part of this repository.
const fs = require('node:fs');
const path = require('node:path');
const { inspect } = require('node:util');
const { Expression, Matrix } = require('fockspace');
const { BlockGreensFunction, GreensFunction } = require('fockspace/greens');
const { corpus } = require('../../scripts/setup/paths');
const { temporaryFolder } = require('../support/folders');

// A corpus that was named must exist: a mistyped path should not pass for a success.
if (process.env.FOCKSPACE_CORPUS && !fs.existsSync(corpus)) {
  throw new Error(`FOCKSPACE_CORPUS names ${corpus}, which does not exist.`);
}

function corpusFile(...parts) {
  return path.join(corpus, ...parts);
}

/** A `describe` that is skipped, and says so, where the corpus is absent. */
function describeCorpus(name, suite) {
  if (fs.existsSync(corpus)) return describe(name, suite);
  process.stderr.write(`Skipping ${name}: no corpus at ${corpus}. Set FOCKSPACE_CORPUS to its folder.\n`);
  return test.skip(name, () => {});
}

/** The shape and the elements of an NdArray, a Matrix or a Float64Array. */
function numbersOf(value) {
  if (ArrayBuffer.isView(value)) return { shape: [value.length], data: value, width: 1 };
  if (!ArrayBuffer.isView(value?.data)) return undefined;
  const shape = value instanceof Matrix ? [value.rows, value.cols] : (value.shape ?? [value.length]);
  const isComplex = value instanceof Matrix ? value.isComplex : (value.type ?? 'complex') === 'complex';
  return { shape, data: value.data, width: isComplex ? 2 : 1 };
}

function largestDifference(a, b) {
  const imaginary = ({ data, width }, k) => (width === 2 ? data[2 * k + 1] : 0);
  let largest = 0;
  for (let k = 0; k < a.data.length / a.width; k++) {
    const re = a.data[a.width * k] - b.data[b.width * k];
    largest = Math.max(largest, Math.hypot(re, imaginary(a, k) - imaginary(b, k)));
  }
  return largest;
}

function* differences(actual, expected, where, limits) {
  const mismatch = () => `${where}: ${inspect(actual, { depth: 0 })}, not ${inspect(expected, { depth: 0 })}`;
  const isObject = (value) => typeof value === 'object' && value !== null;
  if (typeof expected === 'number' && typeof actual === 'number') {
    if (!(Math.abs(actual - expected) <= limits.scalars)) yield mismatch();
  } else if (!isObject(expected) || !isObject(actual)) {
    if (actual !== expected) yield mismatch();
  } else if (expected instanceof Expression) {
    if (!(actual instanceof Expression) || !actual.equals(expected, { tolerance: limits.scalars }))
      yield mismatch();
  } else if (expected instanceof GreensFunction || expected instanceof BlockGreensFunction) {
    const parts = (g) => (g instanceof GreensFunction ? g.values() : Object.fromEntries(g));
    if (actual.constructor !== expected.constructor || !expected.mesh.equals(actual.mesh)) yield mismatch();
    else yield* differences(parts(actual), parts(expected), where, limits);
  } else if (numbersOf(expected)) {
    const [a, b] = [numbersOf(actual), numbersOf(expected)];
    if (!a || `${a.shape}` !== `${b.shape}`) yield mismatch();
    else if (!(largestDifference(a, b) <= limits.arrays)) yield `${where}: off by ${largestDifference(a, b)}`;
  } else if (Array.isArray(actual) !== Array.isArray(expected)) {
    yield mismatch();
  } else {
    for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
      yield* differences(actual[key], expected[key], `${where}/${key}`, limits);
    }
  }
}

/**
 * Compares decoded values as TRIQS compares archives: the same keys, arrays and Green's functions to 1e-6,
 * scalars to 1e-10. A Matrix equals an NdArray of its shape, and a key with `undefined` counts as absent.
 */
function expectSameTree(actual, expected, { arrays = 1e-6, scalars = 1e-10 } = {}) {
  expect([...differences(actual, expected, '', { arrays, scalars })].slice(0, 20)).toEqual([]);
}

module.exports = { corpusFile, describeCorpus, expectSameTree, temporaryFolder };
