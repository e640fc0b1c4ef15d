const fc = require('fast-check');
const fs = require('fockspace');
const { invariantForms } = require('../../dist/loperator/integer-lattice');
const systems = require('../support/systems');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { a, aDag, c, cDag, conservedCharges, hc, n, Sm, sum, Sx, Sz } = fs;

const dot = (x, y) => x.reduce((total, value, k) => total + value * y[k], 0);
const cross = (x, y) => [x[1] * y[2] - x[2] * y[1], x[2] * y[0] - x[0] * y[2], x[0] * y[1] - x[1] * y[0]];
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
  const property = fc.property(vector, vector, vector, vector, (u, v, w, point) => {
    const { forms } = invariantForms([u, v, w], 3);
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

describe('dense random products on many spins', () => {
  /** `count` vectors of ±1 on about two thirds of the spins, and the Hamiltonian with these shifts. */
  function randomProducts(count, spins) {
    const shift = fc.constantFrom(-1, 0, 1);
    const entries = fc.sample(fc.noBias(shift), { seed: count, numRuns: count * spins });
    const vectors = systems.range(count).map((k) => entries.slice(k * spins, (k + 1) * spins));
    const productOf = (vector) => fs.product(vector.map((x, i) => [Sm(i), 1, fs.Sp(i)][x + 1]));
    return { vectors, H: sum(vectors.map(productOf)).add(hc) };
  }

  test.each([14, 40])('%i of them leave 63 − that many charges, with small weights', async (count) => {
    const { H } = randomProducts(count, 63);
    const charges = await expectNoWarning(() => conservedCharges(H));
    expect(charges.filter(({ modulo }) => !modulo)).toHaveLength(63 - count);
    for (const { operator } of charges.filter(({ modulo }) => !modulo)) {
      expect(fs.commutator(H, operator).size).toBe(0);
      expect(Math.max(...[...operator].map(([, { re }]) => Math.abs(re)))).toBeLessThanOrEqual(10_000);
    }
  });

  test.each([62, 63])('%i of them need larger integers than a sector takes', async (count) => {
    const { vectors, H } = randomProducts(count, 63);
    await expectWarning(() => conservedCharges(H), 'UNRESOLVED', /beyond 2\^32/);
    for (const { weights, modulus } of invariantForms(vectors, 63).forms) {
      for (const vector of vectors) expect(Math.abs(dot(weights, vector) % (modulus || Infinity))).toBe(0);
    }
  });
});

test('a parity survives within a modulus that is too large', () => {
  const prime = 2 ** 40 - 87;
  expect(invariantForms([[2 * prime]], 1)).toEqual({
    forms: [{ weights: [1], modulus: 2 }],
    isComplete: false,
  });
});

test('short forms span the same lattice as the long ones', () => {
  // The forms that vanish on v are a plane lattice, whose cell has the area |v|.
  const v = [100003, -250007, 990001];
  const [x, y] = invariantForms([v], 3).forms.map(({ weights }) => weights);
  expect(cross(x, y).map(Math.abs)).toEqual(v.map(Math.abs));
  expect(Math.hypot(...x) * Math.hypot(...y)).toBeLessThan(Math.SQRT2 * Math.hypot(...v));
});

test('a charge whose smallest weight is large can be fixed', () => {
  const operator = n(0).mul(20011).add(n(1).mul(30011));
  expect([...fs.sector(operator, { fix: [{ operator, value: 30011 }] }).states()]).toEqual([2n]);
});
