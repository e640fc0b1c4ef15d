const fc = require('fast-check');
const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { occupationsOf } = require('../support/reference');
const { range } = require('../support/systems');

const { a, aDag, c, cDag, hc, HilbertSpace, n, sector, sum, Sz } = fs;

const bosons = (count) => sum(range(count).map((i) => aDag(i).mul(a(i))));

test('keeps exactly the states within its bounds', () => {
  const counts = [n(0), n(1), n(2), aDag(0).mul(a(0)), Sz(0), fs.spin(1).Sz(0)];
  const offsets = [0, 0, 0, 0, 0.5, 1];
  const space = new HilbertSpace(sum(counts), { bosonDim: 4 });
  const bound = fc.integer({ min: -12, max: 12 }).map((x) => x / 4);
  const limits = fc.record({
    weights: fc
      .array(fc.constantFrom(-1, -0.5, 0, 0, 0.5, 1.5), { minLength: 6, maxLength: 6 })
      .filter((w) => w.some(Boolean)),
    bounds: fc.oneof(
      fc.record({ min: bound }),
      fc.record({ max: bound }),
      bound.map((min) => ({ min, max: min + 0.75 })),
    ),
  });
  const property = fc.property(fc.array(limits, { minLength: 1, maxLength: 3 }), (some) => {
    const limit = some.map(({ weights, bounds }) => ({
      operator: sum(counts.map((x, k) => x.mul(weights[k]))),
      ...bounds,
    }));
    const isAllowed = (state) =>
      some.every(({ weights, bounds: { min = -Infinity, max = Infinity } }) => {
        const value = occupationsOf(state, space).reduce(
          (total, x, k) => total + weights[k] * (x - offsets[k]),
          0,
        );
        return min <= value && value <= max;
      });
    expect([...sector(space, { limit }).states().sort()]).toEqual([...space].filter(isAllowed));
  });
  fc.assert(property, { seed: 5, numRuns: 80 });
});

test('a bound is met to within rounding', () => {
  expect(sector(bosons(1), { limit: [{ operator: bosons(1).mul(0.1), max: 0.3 }] }).dim).toBe(4);
});

test('bounds the bosons, and gives the levels of the same condition in forbid', () => {
  const H = sum(
    range(6).map((i) =>
      cDag(i)
        .mul(c((i + 1) % 6))
        .add(n(i).mul(a(i))),
    ),
  )
    .add(hc)
    .add(bosons(6));
  const fix = [{ operator: fs.totalN(6, 'fermions'), value: 2 }];
  const limited = sector(H, { fix, limit: [{ operator: bosons(6), max: 3 }] });
  const forbid = [fs.product(range(4).map((k) => bosons(6).sub(k)))];
  expect(limited.dim).toBe(15 * 84);
  const [found, expected] = [limited, sector(H, { fix, forbid, bosonDim: 4 })].map(
    (basis) => fs.eigenstatesSync(H, { basis, count: 3, vectors: false }).energies,
  );
  expectClose(found, expected, 1e-9);
});

test.each([
  [{ operator: n(0) }, /min, a max or both/],
  [{ operator: n(0), min: 1, max: 0 }, /above max/],
  [{ operator: n(0), max: NaN }, /limit\[0\]\.max/, 'NOT_FINITE'],
  [{ operator: n(0).mul(n(1)), max: 1 }, /operator in limit/],
  [{ operator: n(0).add(n(1).mul(Math.PI)), max: 1 }, /operator in limit.*one unit/],
  [{ operator: n(0), value: 1 }, /value/, 'UNKNOWN_OPTION'],
  [{ operator: bosons(1), min: 1 }, /Nothing bounds/],
])('refuses case %#', (entry, message, code = 'INVALID_ARGUMENT') => {
  expect(() => sector(n(0).add(n(1)), { limit: [entry] })).toThrow(failure(code, message));
});
