const { brokenClaims, claimsOf } = require('./shown-values');

/** What the docs tests would say of this example. */
function verdictOn(example) {
  const { code, claims, faults } = claimsOf({ place: 'page.md:1', code: example });
  const recorded = {};
  new Function('recordShown', 'console', code)((place, ...values) => (recorded[place] = values), {
    log() {},
  });
  if (faults.length > 0) return 'unreadable';
  if (claims.length === 0) return 'prose';
  return brokenClaims(claims, recorded).length > 0 ? 'wrong' : 'right';
}

test.each([
  ['Math.LN2; // ln 2 = 0.693: one bit', 'right'],
  ['Math.LN2; // 0.694', 'wrong'],
  ['Math.LN2; // 0.7', 'wrong'],
  ['NaN; // 0', 'wrong'],
  ["const { a } = { a: [1n, '//'] }; // [1n, '//']", 'right'],
  ['[1, 2]; // [1]', 'wrong'],
  ['({ re: 1, im: 0 }); // 1', 'right'],
  ['({ re: 1, im: 1 }); // 1', 'wrong'],
  ['1 > 2; // true', 'wrong'],
  ['console.log(1, 2); // 1, 2', 'right'],
  ['console.log(1, 2); // 1', 'wrong'],
  ["console.log('a\\nb');\n// a\n// b", 'right'],
  ["console.log('a\\nb');\n// a\n// c", 'wrong'],
  ['if (false) console.log(1); // 1', 'wrong'],
  ['Math.LN2; // ln 2', 'unreadable'],
  ['1; // -i', 'unreadable'],
  ['1; // the t2g shell', 'prose'],
])('%j is %s', (example, verdict) => {
  expect(verdictOn(example)).toBe(verdict);
});
