/** Runs `work`, and resolves to its result and to the warnings that it gave, as { code, message }. */
async function withWarnings(work) {
  const emit = jest.spyOn(process, 'emitWarning').mockImplementation();
  try {
    const result = await work();
    return { result, warnings: emit.mock.calls.map(([message, { code }]) => ({ code, message })) };
  } finally {
    emit.mockRestore();
  }
}

/** Expects `work` to give this one warning, and resolves to its result. */
async function expectWarning(work, code, message = /./) {
  const { result, warnings } = await withWarnings(work);
  expect(warnings).toEqual([{ code, message: expect.stringMatching(message) }]);
  return result;
}

/** Expects `work` to give no warning, and resolves to its result. */
async function expectNoWarning(work) {
  const { result, warnings } = await withWarnings(work);
  expect(warnings).toEqual([]);
  return result;
}

module.exports = { expectNoWarning, expectWarning, withWarnings };
