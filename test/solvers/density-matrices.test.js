const fs = require('fockspace');
const results = require('../fixtures/pyscf/results.json');
const { expectClose, expectScalarsClose, failure } = require('../support/matchers');
const { applyNaively, inner, randomVector } = require('../support/reference');
const { fixElectrons, hubbardRing, range, translation } = require('../support/systems');
const { molecule } = require('../support/two-body');

const { a, aDag, c, cDag, FERMION, n, oneBodyDensityMatrix, sector, sum, Sz, twoBodyDensityMatrix } = fs;

const annihilatorsOf = ({ space }) =>
  space.elementarySpaces.filter(({ algebraId }) => algebraId === FERMION).map(({ indices }) => c(...indices));

/** ⟨A_b v|A_a v⟩ for all a and b. */
function naiveOverlaps(operators, { vector, basis }) {
  const images = operators.map((operator) => applyNaively(operator, basis.space, basis.expand(vector)));
  return images.flatMap((ket) => images.map((bra) => inner(bra, ket)));
}

const numberOf = (count) => sum(range(count).map((m) => n(m)));
const ring = hubbardRing(3);
const pairsOfSites = (count) => range(count - 1).map((m) => n(m).mul(n(m + 1)));

const bases = {
  'fixed spins': () => sector(ring, { fix: fixElectrons(3, 2, 1) }),
  'the whole space': () => sector(numberOf(5)),
  'a fixed parity': () => sector(numberOf(6), { fix: [{ operator: numberOf(6), value: 1, modulo: 2 }] }),
  'a single particle': () => sector(numberOf(5), { fix: [{ operator: numberOf(5), value: 1 }] }),
  'a single mode': () => sector(n(0)),
  'a momentum': () => sector(ring, { fix: fixElectrons(3, 2, 2), symmetries: [translation(3, 1)] }),
  'forbidden states': () => sector(numberOf(5), { forbid: pairsOfSites(5) }),
  'a limit': () => sector(numberOf(5), { limit: [{ operator: numberOf(5), min: 3 }] }),
  'bosons and spins': () =>
    sector(
      numberOf(4)
        .add(aDag(0).mul(a(0)))
        .add(Sz(0)),
      { bosonDim: 3 },
    ),
};

describe.each(Object.keys(bases))('with %s', (name) => {
  test.each([false, true])(
    'both match the naive reference, for a vector that is complex: %s',
    async (isComplex) => {
      const basis = bases[name]();
      const state = { basis, vector: randomVector(basis.dim, isComplex) };
      const singles = annihilatorsOf(basis);
      const pairs = singles.flatMap((first) => singles.map((second) => second.mul(first)));
      expectScalarsClose(
        (await oneBodyDensityMatrix(state)).toArray().flat(),
        naiveOverlaps(singles, state),
        1e-12,
      );
      expectScalarsClose(
        (await twoBodyDensityMatrix(state)).toArray().flat(),
        naiveOverlaps(pairs, state),
        1e-12,
      );
    },
  );
});

test.each([2, 68])('on 70 modes with %i particles, ρ is that of the lowest orbitals', async (particles) => {
  const H = sum(
    range(69).map((m) =>
      cDag(m)
        .mul(c(m + 1))
        .neg(),
    ),
  ).add(fs.hc);
  const state = await fs.groundState(H, {
    basis: sector(H, { fix: [{ operator: numberOf(70), value: particles }] }),
  });
  const wave = (k, m) => Math.sqrt(2 / 71) * Math.sin((Math.PI * (k + 1) * (m + 1)) / 71);
  const element = (i, j) => range(particles).reduce((total, k) => total + wave(k, i) * wave(k, j), 0);
  const expected = range(70).flatMap((i) => range(70).map((j) => element(i, j)));
  expectClose((await oneBodyDensityMatrix(state)).data, expected, 1e-7);
});

test("a molecule has PySCF's natural occupations, and Γ contracts to ρ on any number of threads", async () => {
  const { hamiltonian, basis } = await molecule('h8');
  const state = await fs.groundState(hamiltonian, { basis });
  const [rho, gamma] = [await oneBodyDensityMatrix(state), await twoBodyDensityMatrix(state)];
  const halves = results.h8.occupations.flatMap((occupation) => [occupation / 2, occupation / 2]);
  expectClose(fs.eighSync(rho).eigenvalues, halves, 1e-6);
  const contracted = (i, k) =>
    range(16).reduce((total, j) => total + gamma.data[(16 * i + j) * 256 + 16 * k + j], 0) / 7;
  expectClose(
    rho.data,
    range(16).flatMap((i) => range(16).map((k) => contracted(i, k))),
    1e-13,
  );
  expectClose((await twoBodyDensityMatrix(state, { threads: 1 })).data, gamma.data, 0);
});

test('a space without fermions, and a matrix that does not fit, are refused', async () => {
  await expect(oneBodyDensityMatrix(fs.groundStateSync(Sz(0)))).rejects.toThrow(
    failure('INVALID_ARGUMENT', /no fermions/),
  );
  const basis = sector(numberOf(40), { fix: [{ operator: numberOf(40), value: 1 }] });
  await expect(
    twoBodyDensityMatrix({ basis, vector: randomVector(40) }, { memoryLimit: 1e7 }),
  ).rejects.toThrow(failure('OUT_OF_MEMORY', /40 modes needs 2\d/));
});
