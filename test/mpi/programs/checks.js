// Starting ranks is slow, so one program checks many things.
const assert = require('node:assert/strict');
const { world } = require('fockspace/mpi');

/** Runs the functions of `checks` in order, on every rank. The first failure ends all ranks. */
async function runChecks(checks) {
  const comm = world();
  for (const [name, check] of Object.entries(checks)) {
    try {
      await check(comm);
    } catch (cause) {
      throw new Error(`Rank ${comm.rank} of ${comm.size}: ${name}`, { cause });
    }
  }
  comm.barrier();
  if (comm.rank === 0) console.log(`all checks passed on ${comm.size} ranks`);
}

/** For numbers, and for lists of them. */
function assertClose(actual, expected, tolerance = 1e-10) {
  const [a, b] = [actual, expected].map((x) => (typeof x === 'number' ? [x] : Array.from(x.data ?? x)));
  assert.equal(a.length, b.length);
  a.forEach((x, k) => assert.ok(Math.abs(x - b[k]) <= tolerance, `at ${k}: ${x} differs from ${b[k]}`));
}

module.exports = { assertClose, runChecks };
