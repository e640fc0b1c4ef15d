// Reads the encoding of test/fixtures/pycommute.
const fockspace = require('fockspace/expression');

/** A number or { re, im }, as { re, im }. */
function scalarFrom(scalar) {
  return typeof scalar === 'number' ? { re: scalar, im: 0 } : { re: scalar.re, im: scalar.im };
}

function operatorFrom([name, indices, spin]) {
  return (spin === undefined ? fockspace : fockspace.spin(spin))[name](...indices);
}

/** A list of { coeff, ops }, as an Expression. */
function expressionFrom(terms) {
  return fockspace.sum(terms.map(({ coeff, ops }) => fockspace.product([coeff, ...ops.map(operatorFrom)])));
}

function encodeGenerator(g) {
  if (g.algebraId === fockspace.SPIN) return [['Sp', 'Sm', 'Sz'][g.component], [...g.indices], g.spin];
  return [(g.algebraId === fockspace.FERMION ? 'c' : 'a') + (g.dagger ? 'Dag' : ''), [...g.indices]];
}

/** An Expression, as a list of { coeff, ops }. */
function termsOf(expression) {
  return [...expression].map(([monomial, coeff]) => ({ coeff, ops: [...monomial].map(encodeGenerator) }));
}

/** Expects exactly these monomials in this order, with coefficients to a relative `tolerance`. */
function expectTerms(expression, expected, tolerance = 1e-12) {
  const terms = termsOf(expression);
  expect(terms.map(({ ops }) => ops)).toEqual(expected.map(({ ops }) => ops));
  terms.forEach(({ coeff: actual }, k) => {
    const { re, im } = scalarFrom(expected[k].coeff);
    const allowed = tolerance * Math.max(1, Math.hypot(re, im));
    expect(Math.hypot(actual.re - re, actual.im - im)).toBeLessThanOrEqual(allowed);
  });
  expect(expression.isComplex).toBe(expected.some(({ coeff }) => Math.abs(scalarFrom(coeff).im) > 1e-13));
}

module.exports = { expectTerms, expressionFrom, scalarFrom, termsOf };
