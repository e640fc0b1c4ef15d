/** Expects `work` to throw a FockspaceError with this code and a message that matches. */
function expectError(work, code, message = /./) {
  expect(work).toThrow(
    expect.objectContaining({ name: 'FockspaceError', code, message: expect.stringMatching(message) }),
  );
}

module.exports = { expectError };
