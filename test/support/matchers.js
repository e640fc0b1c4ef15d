const { distance } = require('./reference');

/** What `toThrow` takes to expect a FockspaceError. */
function failure(code, message = /./) {
  return expect.objectContaining({ name: 'FockspaceError', code, message: expect.stringMatching(message) });
}

function expectClose(actual, expected, tolerance) {
  expect(distance(actual, expected)).toBeLessThanOrEqual(tolerance);
}

module.exports = { expectClose, failure };
