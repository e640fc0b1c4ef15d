const { failure } = require('./matchers');

/** Expects `work` to throw a FockspaceError with this code and a message that matches. */
function expectError(work, code, message = /./) {
  expect(work).toThrow(failure(code, message));
}

module.exports = { expectError };
