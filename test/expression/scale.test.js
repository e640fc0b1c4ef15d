const { execFileSync } = require('node:child_process');
const { a, aDag, c, cDag, constant, product, Sm, Sp, sum } = require('fockspace/expression');
const { workloads } = require('../../bench/algebra');
const { native } = require('../../dist/runtime/native');
const { expectError } = require('../support/errors');
const { uninstrumented } = require('../support/programs');
const { range } = require('../support/systems');

test.each(workloads)('$name has $expectedTerms terms', ({ prepare, expectedTerms }) => {
  expect(prepare()().size).toBe(expectedTerms);
});

describe('a sum built in a loop passes over each term only a few times', () => {
  test.each([
    ['H.add(term)', 200_000, (H, term) => H.add(term)],
    ['term.add(H)', 20_000, (H, term) => term.add(H)],
    ['reading the size each time', 20_000, (H, term, k) => (H.size === k ? H.sub(term) : H)],
  ])('%s', (_, count, step) => {
    const { sumPolynomials } = native;
    let summed = 0;
    native.sumPolynomials = (...args) => {
      const block = sumPolynomials(...args);
      summed += block[0];
      return block;
    };
    try {
      let H = constant(0);
      for (let k = 0; k < count; k++) H = step(H, cDag(k), k);
      expect(H.size).toBe(count);
    } finally {
      native.sumPolynomials = sumPolynomials;
    }
    expect(summed).toBeLessThan(25 * count);
  });
});

uninstrumented(test)('short-lived products under ever new labels leave memory flat', () => {
  const script = `
    const { c, cDag } = require('fockspace');
    const run = (start, end) => {
      for (let i = start; i < end; i++) cDag('site' + i).mul(c(i));
      return process.memoryUsage.rss();
    };
    console.log(-run(0, 1.5e5) + run(1.5e5, 5e5));`;
  expect(Number(execFileSync(process.execPath, ['-e', script], { cwd: __dirname }))).toBeLessThan(25e6);
});

test('products too large for memory are refused', () => {
  const wide = (make) => sum(range(700).map((i) => make(i))).pow(2);
  expectError(() => wide(aDag).mul(wide(Sp)), 'OUT_OF_MEMORY', /terms needs [\d.]+ [GT]B/);
  expectError(() => wide(aDag).mul(wide(a)), 'OUT_OF_MEMORY');
  const string = (make, length) => product(range(length).map((i) => make(i)));
  for (const [left, right, length] of [
    [c, cDag, 50],
    [c, cDag, 80],
    [a, aDag, 50],
    [Sp, Sm, 50],
  ]) {
    expectError(() => string(left, length).mul(string(right, length)), 'OUT_OF_MEMORY');
  }
  expectError(() => a(0).pow(10000).pow(11), 'LIMIT_EXCEEDED', /100000/);
});
