const { expectChecksToPass } = require('./launch');

describe.each([1, 2, 3, 4])('on %i ranks', (ranks) => {
  test('operators on shares match the serial ones', () => expectChecksToPass(ranks, 'operators.js'));
  test('ground states and spectra match the serial ones', () =>
    expectChecksToPass(ranks, 'ground-states.js'));
});

test.each([0, 3])('misuse of shares is an error on all of %i ranks (0: without mpirun)', (ranks) => {
  expectChecksToPass(ranks, 'share-errors.js');
});
