const { expectChecksToPass } = require('./launch');

describe.each([0, 1, 2, 3, 4])('under mpirun -n %i (0: without it)', (ranks) => {
  test('operators on shares match the serial ones', () => expectChecksToPass(ranks, 'operators.js'));
  test('ground states and spectra match the serial ones', () =>
    expectChecksToPass(ranks, 'ground-states.js'));
});

test.each([0, 3])('misuse of shares is an error on all of %i ranks (0: without mpirun)', (ranks) => {
  expectChecksToPass(ranks, 'share-errors.js');
});
