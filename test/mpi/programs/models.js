// Hamiltonians that take the distributed kernel down different paths. The first four need many rounds of exchange.
const { a, aDag, c, cDag, hc, n, product, sector, sum, Sx, Sy, Sz } = require('fockspace');
const { randomVector } = require('../../support/reference');
const systems = require('../../support/systems');

const { electrons, fixElectrons, fixSz, heisenbergRing, hubbardRing, phase, range, ringBonds } = systems;

const doubleOccupancy = (sites) => sum(range(sites).map((i) => n(i, 'up').mul(n(i, 'dn'))));

function twoBody(modes) {
  const couplings = randomVector(120, true);
  const term = (k) =>
    product([
      couplings.get(k),
      cDag(k % modes),
      cDag(((7 * k) % 11) + 1),
      c((5 * k) % 13),
      c((k * k) % modes),
    ]);
  return sum(range(couplings.length).map(term)).add(hc);
}

function holstein(sites) {
  const hops = sum(ringBonds(sites).map(([i, j]) => cDag(i, 'up').mul(c(j, 'up')))).add(hc);
  const phonon = (i) =>
    aDag(i)
      .mul(a(i))
      .add(
        n(i, 'up')
          .mul(aDag(i).add(a(i)))
          .mul(0.3 + i / 10),
      );
  return sum(range(sites).map(phonon)).sub(hops);
}

const RECIPES = {
  'a Hubbard ring': () => [hubbardRing(10), { fix: fixElectrons(10, 5, 5) }],
  'a Hubbard ring with flux': () => [hubbardRing(9, 4, phase(0.1)), { fix: fixElectrons(9, 3, 5) }],
  'a spin ring': () => [heisenbergRing(18), { fix: fixSz(18) }],
  'a spin ring in a scrambled order': () => [
    heisenbergRing(18, 0.5, (i) => (7 * i) % 18),
    { fix: fixSz(18) },
  ],
  'spins 1': () => [heisenbergRing(8, 1), { fix: fixSz(8, 0, 1) }],
  bosons: () => [systems.boseRing(7), { fix: [{ operator: systems.bosons(7), value: 7 }] }],
  'no double occupancy': () => [
    hubbardRing(8).add(sum(range(8).map((i) => n(i, 'up').mul(Math.sin(i * i))))),
    { fix: fixElectrons(8, 3, 3), forbid: [doubleOccupancy(8)] },
  ],
  'complex two-body terms': () => [
    twoBody(14),
    { fix: [{ operator: sum(range(14).map((i) => n(i))), value: 7 }] },
  ],
  phonons: () => [holstein(5), { fix: [{ operator: electrons(5, 'up'), value: 1 }], bosonDim: 4 }],
  'nothing fixed': () => [
    heisenbergRing(10).add(
      sum(
        range(10).map((i) =>
          Sy(i)
            .mul(i / 10)
            .add(Sx(i)),
        ),
      ),
    ),
    {},
  ],
  'electrons with a momentum': () => [
    hubbardRing(10),
    { fix: fixElectrons(10, 5, 4), symmetries: [systems.translation(10, 3)] },
  ],
  'spins with a flip and a reflection': () => [
    heisenbergRing(16),
    {
      fix: fixSz(16),
      symmetries: [
        { flip: true, eigenvalue: -1 },
        { map: ([i]) => [15 - i], eigenvalue: 1 },
      ],
    },
  ],
  'spins with a momentum, whose vector is gathered': () => [
    heisenbergRing(11),
    { fix: fixSz(11, 0.5), symmetries: [systems.translation(11, 2)] },
  ],
  'two rows': () => [heisenbergRing(2), { fix: fixSz(2) }],
  'one state': () => [Sz(0).add(Sz(1)), { fix: fixSz(2, 1) }],
};

/** Runs `check` on each model. */
async function forEachModel(check) {
  for (const [name, recipe] of Object.entries(RECIPES)) {
    const [H, options] = recipe();
    try {
      await check(H, sector(H, options), options);
    } catch (cause) {
      throw new Error(name, { cause });
    }
  }
}

module.exports = { forEachModel };
