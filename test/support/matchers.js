const { ComplexArray } = require('fockspace');
const { distance } = require('./reference');

/** What `toThrow` takes to expect a FockspaceError. */
function failure(code, message = /./) {
  return expect.objectContaining({ name: 'FockspaceError', code, message: expect.stringMatching(message) });
}

function expectClose(actual, expected, tolerance) {
  expect(distance(actual, expected)).toBeLessThanOrEqual(tolerance);
}

/** For lists in which numbers and { re, im } mix. */
function expectScalarsClose(actual, expected, tolerance) {
  expectClose(ComplexArray.from(actual), ComplexArray.from(expected), tolerance);
}

module.exports = { expectClose, expectScalarsClose, failure };
