// Short input that would keep the calling thread busy for minutes.
const { inspect } = require('node:util');
const { HilbertSpace, LOperator, n, parseExpression, sector, spin, sum } = require('fockspace');
const { expectError } = require('../support/errors');
const { range } = require('../support/systems');

test('a high power of a large spin is refused before its table is made', () => {
  const H = parseExpression('spin(4000000).Sz(0)^10000');
  expectError(() => new LOperator(H, new HilbertSpace(H)), 'LIMIT_EXCEEDED', /8000001 states/);
  expectError(() => sector(H, { forbid: [H] }), 'LIMIT_EXCEEDED', /8000001 states/);
});

test('a product that many terms share counts once', () => {
  const large = spin(100_000).Sz(0).pow(40);
  const H = sum(range(30).flatMap((i) => range(i).map((j) => n(i).mul(n(j))))).mul(large);
  expect(new LOperator(H, new HilbertSpace(H)).isComplex).toBe(false);
});

test('printing a sector does not count the ways to reach a sum of large weights', () => {
  const operator = sum(range(60).map((i) => n(i).mul((i + 100) ** 4)));
  expect(inspect(sector(operator, { fix: [{ operator, value: 9e9 }] }))).toBe('Basis(60 modes)');
});
