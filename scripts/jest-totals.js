// Ends a jest run with one plain line of totals. A suite that fails to load counts as a failure.
module.exports = (results) => {
  const failed = results.numFailedTests + results.numRuntimeErrorTestSuites;
  const skipped = results.numPendingTests > 0 ? `, ${results.numPendingTests} skipped` : '';
  const stream = process.argv.includes('--json') ? process.stderr : process.stdout;
  stream.write(`${results.numPassedTests} passed, ${failed} failed${skipped}\n`);
  return results;
};
