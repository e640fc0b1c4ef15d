const { expectChecksToPass, launch } = require('./launch');

test.each([0, 1, 2, 3, 4])('the collectives, under mpirun -n %i (0: without it)', (ranks) => {
  expectChecksToPass(ranks, 'world.js');
});

test.each([
  ['throws', /the sample has melted/],
  ['rejectsWhileOthersCompute', /the sample has melted/],
  ['returns', /Rank 0 is in barrier, but rank 2 has ended/],
  ['leavesAtOnce', /rank 2 has ended/],
  ['isKilled', /signal 9/],
  ['exitsInSolve', /rank 2: The process exited in the middle of SymmetricSolver/],
  ['abortsWhileOthersAreAway', /rank 2: out of time/],
])('all ranks end if one %s', (ending, message) => {
  const { status, stderr } = launch(3, 'ending.js', ending);
  expect(stderr).toMatch(message);
  expect(status).toBeGreaterThan(0);
});

test("a rank's exit status is that of the launch", () => {
  expect(launch(2, 'ending.js', 'exits').status).toBe(7);
});
