const { expectChecksToPass } = require('./launch');

describe.each(['arpack', 'cthyb', 'impurity', 'sumk'])('%s', (program) => {
  test.each([1, 2, 3, 4])('on %i ranks', (ranks) => expectChecksToPass(ranks, `${program}.js`));
});
