const fc = require('fast-check');
const fs = require('fockspace');
const { invariantForms } = require('../../dist/loperator/integer-lattice');
const systems = require('../support/systems');

const { a, aDag, c, cDag, conservedCharges, hc, n, Sm, sum, Sx, Sz } = fs;

const described = (charges) => charges.map(({ operator, modulo }) => [operator.toString(), modulo]);

test.each([
  [
    'a Hubbard ring',
    systems.hubbardRing(3),
    [{ operator: systems.electrons(3, 'dn') }, { operator: systems.electrons(3, 'up') }],
  ],
  ['a Heisenberg ring', systems.heisenbergRing(4, 1), [{ operator: systems.totalSz(4, 1) }]],
  ['Jaynes-Cummings', aDag(0).mul(Sm(0)).add(hc), [{ operator: aDag(0).mul(a(0)).add(Sz(0)) }]],
  [
    'two-photon absorption',
    aDag(0).pow(2).mul(Sm(0)).add(hc),
    [{ operator: aDag(0).mul(a(0)).add(Sz(0).mul(2)) }],
  ],
  ['an Ising pair', Sx(0).mul(Sx(1)).add(Sz(0)), [{ operator: Sz(0).add(Sz(1)), modulo: 2 }]],
  [
    'pairing beside hopping',
    sum([c(0).mul(c(1)), cDag(0).mul(c(1))]).add(hc),
    [{ operator: n(0).add(n(1)), modulo: 2 }],
  ],
  ['three-photon driving', aDag(0).pow(3).add(hc), [{ operator: aDag(0).mul(a(0)), modulo: 3 }]],
  ['a transverse field', Sx(0), []],
])('the charges of %s', (_, H, expected) => {
  expect(described(conservedCharges(H))).toEqual(described(expected));
});

test('the forms vanish on the vectors, and tell apart all that the vectors do not connect', () => {
  const vector = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 });
  const dot = (x, y) => x.reduce((total, value, k) => total + value * y[k], 0);
  const cross = (x, y) => [x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]];
  const property = fc.property(vector, vector, vector, vector, (u, v, w, point) => {
    const forms = invariantForms([u, v, w], 3);
    const vanishOn = (x) =>
      forms.every(({ weights, modulus }) => dot(weights, x) % (modulus || Infinity) === 0);
    expect([u, v, w].map(vanishOn)).toEqual([true, true, true]);
    const volume = dot(u, cross(v, w));
    if (volume === 0) return expect(forms[0].modulus).toBe(0);
    // Cramer's rule says whether the point is an integer combination.
    const isCombination = [cross(v, w), cross(w, u), cross(u, v)].every(
      (normal) => dot(point, normal) % volume === 0,
    );
    expect(vanishOn(point)).toBe(isCombination);
    return expect(forms.reduce((product, { modulus }) => product * modulus, 1)).toBe(Math.abs(volume));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
