const { bosonOps, fermionOps, majoranaOps, normalForm, tlspmOps, tlsxyzOps } = require('fockspace/symbolic');

const [a, aDag] = bosonOps('a');
const [f, fDag] = fermionOps('f');
const [x, y, z] = tlsxyzOps('σ');
const [minus, plus] = tlspmOps('τ', { basis: 'pm' });
const γ = majoranaOps('γ');
const I = { re: 0, im: 1 };

/** Compares normal forms as text, so that a failure shows both. */
function expectSame(actual, expected) {
  expect(String(normalForm(actual))).toBe(String(normalForm(expected)));
}

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, k) => from + k);

module.exports = { a, aDag, expectSame, f, fDag, I, γ, minus, plus, range, x, y, z };
