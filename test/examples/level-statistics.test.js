const { node } = require('../support/programs');

// The mean ratios of gaps, from Atas, Bogomolny, Giraud and Roux, PRL 110, 084101.
const GOE = 0.5307;
const POISSON = 2 * Math.LN2 - 1;

test('weak disorder has the level statistics of the GOE, and strong disorder those of Poisson', () => {
  const [weak, strong] = node('examples/level-statistics.js')
    .trim()
    .split('\n')
    .map((line) => line.match(/\d+\.\d+/g).map(Number));
  for (const [[ratio, error], expected] of [
    [weak, GOE],
    [strong, POISSON],
  ]) {
    expect(error).toBeLessThan(0.015);
    expect(Math.abs(ratio - expected)).toBeLessThan(2.5 * error);
  }
});
