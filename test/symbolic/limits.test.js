const fc = require('fast-check');
const S = require('fockspace/symbolic');
const { expectError } = require('../support/errors');
const { a, aDag, f, fDag, γ, minus, plus, range, x, y, z } = require('./support');

const { hc, normalForm, param, product, sum, sumOver } = S;
const ordered = (e) => e.withAutoNormalForm(true);
const string = (count, factor) => product(range(1, count).map((k) => factor(k)));

/** The count in the message of a refusal, or undefined if the work fits. */
function foreseen(work, maxTerms) {
  try {
    work({ maxTerms });
  } catch (error) {
    return Number(/at least (\d+) terms/.exec(error.message)[1]);
  }
}

test('known counts are foreseen exactly', () => {
  const wick = string(8, (k) => a(`i${k}`)).mul(string(8, (k) => aDag(`j${k}`)));
  // The partial matchings of 8 with 8 but the empty one, 8! complete ones, and the Bell number of 12.
  expect(foreseen((options) => normalForm(wick, options), 1e6)).toBe(1441729 - 1);
  expect(foreseen((options) => S.vacExpVal(wick, options), 1e4)).toBeGreaterThanOrEqual(40320 - 1);
  expect(foreseen((options) => S.expvalAsCorrs(string(12, a), options), 1e6)).toBe(4213597);
  expectError(() => string(14, (k) => ordered(f(k).add(hc).add(1))), 'LIMIT_EXCEEDED', /4782969 terms/);
});

test.each([
  [0, 6],
  [4, 0],
  [3, 4],
  [2, 6],
])('an expansion of %i bosons and %i fermions needs as many terms as it has', (bosons, fermions) => {
  const work = (options) => S.expvalAsCorrs(string(bosons, a).mul(string(fermions, f)), options);
  const { size } = work();
  expect([foreseen(work, size - 1), foreseen(work, size)]).toEqual([size, undefined]);
});

test('ordering is not refused for far more terms than it forms', () => {
  const families = [[a, aDag], [f, fDag], [minus, plus], [x, y, z], [γ]];
  const index = fc.constantFrom(0, 1, 2, ...'ijklmnop');
  const words = fc
    .constantFrom(...families)
    .chain((makers) =>
      fc.array(fc.tuple(fc.constantFrom(...makers), index), { minLength: 8, maxLength: 10 }),
    );
  const property = fc.property(words, (word) => {
    const work = (options) => normalForm(product(word.map(([make, i]) => make(i))), options);
    // Just past the count at which the forecast is made.
    const count = foreseen(work, 201) ?? 0;
    if (count > 202) expect(foreseen(work, count >> 1)).toBeDefined();
  });
  fc.assert(property, { seed: 8, numRuns: 150 });
});

test('products and powers whose terms merge or vanish are not refused', () => {
  const g = param('g');
  const sparse = sum([0, 1, 3, 7, 12, 20].map((k) => g.pow(k)));
  expect(sparse.pow(20).size).toBeLessThan(402);
  expect(ordered(sum(range(1, 6).map((k) => f(k, 0).mul(f(k, 1))))).pow(10000).size).toBe(0);
  expect(string(30, () => g.add(1)).size).toBe(31);
  expect(string(30, (k) => ordered([x, y, z][k % 3](k % 2).add(2))).size).toBeLessThan(17);
  // The matchings of a path of 11 sites.
  expect(
    string(30, (k) =>
      ordered(
        f(k % 10)
          .mul(f((k % 10) + 1))
          .add(1),
      ),
    ).size,
  ).toBe(144);
  expect(normalForm(sumOver('i', a('i').add(hc)).pow(6)).size).toBe(16);
});

test('a filter takes maxTerms, and passes it to its system', () => {
  const filter = S.dropcorr(2, { maxTerms: 5 });
  expectError(() => filter(S.expval(string(4, a))), 'LIMIT_EXCEEDED', /maxTerms is 5/);
  const kerr = aDag().mul(a()).pow(2);
  expectError(() => S.heisenbergEomSystem(kerr, filter), 'LIMIT_EXCEEDED', /maxTerms is 5/);
  expect(S.heisenbergEomSystem(kerr, filter, { maxTerms: 1e4 }).size).toBe(3);
});
