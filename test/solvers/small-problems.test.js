// Small problems with known answers, on which a plausible wrong number is easy to get, by every method.
const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { inner } = require('../support/reference');
const systems = require('../support/systems');

const { c, cDag, eigenstatesSync, groundStateSync, hc, LOperator, n, op, sector, sum, Sz } = fs;
const { fixSz, heisenbergRing, phase, range, ringBonds, totalSz, translation } = systems;

describe.each(['auto', 'dense', 'lanczos', 'arpack'])('by %s', (method) => {
  function expectLevels(H, basis, levels) {
    expect(basis.dim).toBe(levels.length);
    for (let count = 1; count <= levels.length; count++) {
      expectClose(eigenstatesSync(H, { basis, count, method }).energies, levels.slice(0, count), 1e-13);
    }
  }

  test.each([
    ['(site, spin)', (i, s) => [i, s]],
    ['(spin, site)', (i, s) => [s, i]],
  ])('the Hubbard dimer, labelled %s', (_, label) => {
    const count = (i, s) => n(...label(i, s));
    const hopping = sum(['up', 'dn'].map((s) => cDag(...label(0, s)).mul(c(...label(1, s))))).add(hc);
    const H = sum([0, 1].map((i) => count(i, 'up').mul(count(i, 'dn')).mul(4))).sub(hopping);
    const fix = ['up', 'dn'].map((s) => ({ operator: count(0, s).add(count(1, s)), value: 1 }));
    expectLevels(H, sector(H, { fix }), [2 - Math.sqrt(8), 0, 4, 2 + Math.sqrt(8)]);
  });

  test('σˣσˣ + 2σˣσˣ with an even number of spins up', () => {
    const H = op`4 * Sx(1) * Sx(2) + 8 * Sx(2) * Sx(3)`;
    const up = sum([1, 2, 3].map((i) => Sz(i).add(0.5)));
    expectLevels(H, sector(H, { fix: [{ operator: up, value: 0, modulo: 2 }] }), [-3, -1, 1, 3]);
  });

  test('two spins at Sz = 0, which only the sum of the terms conserves', () => {
    const H = op`Sx(0) * Sx(1) + Sy(0) * Sy(1) + Sz(0) * Sz(1)`;
    expectLevels(H, sector(H, { fix: fixSz(2) }), [-3 / 4, 1 / 4]);
  });

  test('a symmetry that the Hamiltonian lacks is named', async () => {
    const basis = sector(heisenbergRing(4), { symmetries: [translation(4, 0)] });
    await expect(fs.groundState(Sz(1), { basis, method })).rejects.toEqual(
      failure('NOT_CONSERVED', /symmetry symmetries\[0\].*Sz\(1\)/),
    );
  });

  test.each([
    [2, 2 / 3],
    [0, 0],
    [1, 1 / 6],
  ])('an operator between symmetric sectors of the 4-ring, at momentum %i', (k, weight) => {
    const H = heisenbergRing(4);
    const at = (momentum) => sector(H, { fix: fixSz(4), symmetries: [translation(4, momentum)] });
    const wave = sum(range(4).map((j) => Sz(j).mul(phase((Math.PI * k * j) / 2)))).mul(0.5);
    const { vector, basis } = groundStateSync(H, { basis: at(0), method });
    const image = new LOperator(wave, basis, { to: at(-k) }).apply(vector);
    expect(inner(image, image).re).toBeCloseTo(weight, 13);
  });

  test.each([31, 32, 33, 53, 54, 63])('one particle on a ring of %i modes', (modes) => {
    const ring = sum(ringBonds(modes).map(([i, j]) => cDag(i).mul(c(j)).neg())).add(hc);
    const basis = sector(ring, { fix: [{ operator: sum(range(modes).map((i) => n(i))), value: 1 }] });
    expect(groundStateSync(ring, { basis, method }).energy).toBeCloseTo(-2, 12);
  });

  test('a random complex two-body Hamiltonian has the levels of its dense matrix', () => {
    const H = systems.randomTwoBody(5);
    const basis = sector(H);
    const { eigenvalues } = fs.eighSync(fs.makeMatrix(new LOperator(H, basis)));
    expectClose(eigenstatesSync(H, { basis, count: 4, method }).energies, eigenvalues.subarray(0, 4), 1e-12);
  });

  test('six free spins at T = 2 need all their states', () => {
    const H = totalSz(6).neg();
    const { states, truncatedWeight } = fs.thermalStatesSync(H, 2, { basis: sector(H), method });
    expect([states.length, truncatedWeight]).toEqual([64, 0]);
    const shares = states.map((state) => state.weight * fs.expectationValuesSync([Sz(1)], state)[0].re);
    expect(shares.reduce((total, share) => total + share)).toBeCloseTo(0.122459, 6);
  });
});
