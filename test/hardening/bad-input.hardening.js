// npm run test:hardening: bad input ends in a FockspaceError, never in a crash or a hang, under a memory cap of 1 GB.
// FOCKSPACE_TRIALS sets the number of trials, and with it the seeds.
const { supervise } = require('./supervisor');

jest.setTimeout(4 * 3600_000);

const trials = process.env.FOCKSPACE_TRIALS ?? '20';

test.concurrent('in a call of each public function', async () => {
  const { failures, functions } = await supervise('bad-calls.js', [trials]);
  expect(failures).toEqual([]);
  expect(functions).toBeGreaterThan(400);
});

test.concurrent('in a file or a text for each reader', async () => {
  const { failures, functions } = await supervise('bad-files.js', [trials]);
  expect(failures).toEqual([]);
  expect(functions).toBeGreaterThan(12);
});

test.concurrent('past each limit', async () => {
  const { failures, functions } = await supervise('past-limits.js', []);
  expect(failures).toEqual([]);
  expect(functions).toBeGreaterThan(40);
});
