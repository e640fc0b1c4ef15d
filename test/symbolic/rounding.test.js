// Symbolic coefficients (lib/symbolic/sums/real.ts) and those of an Expression (native/algebra/coefficient.hpp) each
// have the rule by which floats cancel. These tests find where a term just vanishes in both.
const fc = require('fast-check');
const F = require('fockspace/expression');
const S = require('fockspace/symbolic');

const [, aDag] = S.bosonOps('a');
const symbolic = { term: (x) => aDag().mul(x), constant: S.scalar };
const numerical = { term: (x) => F.aDag(0).mul(x), constant: F.constant };

/** The value after the steps, and by how many of its last places a number must miss it to leave a remainder. */
function threshold({ term, constant }, start, steps) {
  const total = steps.reduce(
    (e, [isSum, x, y]) => (isSum ? e.add(term(x)) : e.mul(constant(x).add(y))),
    term(start),
  );
  const value = [...total][0]?.[1].re;
  if (value === undefined) return undefined;
  let [vanishes, stays] = [0, 2 ** 40];
  while (stays - vanishes > 1) {
    const middle = (vanishes + stays) / 2;
    if (total.sub(term(value * (1 + middle * Number.EPSILON))).size === 0) vanishes = middle;
    else stays = middle;
  }
  return { value, stays };
}

function expectSameThreshold(start, steps) {
  const expected = threshold(numerical, start, steps);
  expect(threshold(symbolic, start, steps)).toEqual(expected);
  return expected;
}

test('a number as given, a long sum and a product after a cancellation vanish at the same distance', () => {
  // One case for each constant of the rule: 2^-49, 2^-53 and 2^-44, in units of 2^-52.
  expect(expectSameThreshold(1.0001, []).stays).toBe(9);
  expect(expectSameThreshold(0.1, Array(400).fill([true, 0.1])).stays).toBeGreaterThan(90);
  expect(expectSameThreshold(1.0001, [[false, 1.0001, -1.00009]]).stays).toBeCloseTo(256, -1);
});

test('so does any chain of sums and products', () => {
  // No multiple of 1/1024, which a symbolic coefficient would keep exactly.
  const float = fc.integer({ min: -9999, max: 9999 }).map((k) => (k + 0.3) / 997);
  const steps = fc.array(fc.tuple(fc.boolean(), float, float), { maxLength: 6 });
  const property = fc.property(float, steps, (start, list) => void expectSameThreshold(start, list));
  fc.assert(property, { seed: 1, numRuns: 200 });
});
