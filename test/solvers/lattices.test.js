// Lattices, models and sectors together.
const {
  groundStateSync,
  heisenberg,
  hubbardInt,
  Lattice,
  sector,
  tightBinding,
  totalN,
  totalSz,
} = require('fockspace');
const { expectClose } = require('../support/matchers');
const { allLevels, range } = require('../support/systems');

// VarBench, Science 386, 296 (2024).
test('the J1-J2 model on 4×4 sites, in its space group', () => {
  const lattice = Lattice.square(4, 4);
  const H = heisenberg(lattice.couplings([-1, -0.5]));
  const symmetries = [...lattice.translations(), ...lattice.pointGroup(), { flip: true, eigenvalue: 1 }];
  const basis = sector(H, { fix: [{ operator: totalSz(lattice, 'spins'), value: 0 }], symmetries });
  expect(groundStateSync(H, { basis }).energy).toBeCloseTo(-8.457923351395, 11);
});

test.each([
  ['triangular', Lattice.triangular(3, 2, { boundary: [{ twist: 0.7 }, 'periodic'] }), [3, 2]],
  ['honeycomb', Lattice.honeycomb(2, 2), [2, 2]],
  ['kagome', Lattice.kagome(2, 1), [2, 1]],
])('the momenta of electrons on the %s lattice give the full spectrum', (_, lattice, [Lx, Ly]) => {
  const hopping = (s) => tightBinding(lattice.hoppings(-1), { indices: lattice.indices(s) });
  const H = hopping('up')
    .add(hopping('dn'))
    .add(hubbardInt(lattice.onSite(4)));
  const fix = [
    { operator: totalN(lattice, 'electrons'), value: 3 },
    { operator: totalSz(lattice, 'electrons'), value: 0.5 },
  ];
  const together = range(Lx * Ly).flatMap((m) =>
    allLevels(H, sector(H, { fix, symmetries: lattice.translations([m % Lx, Math.floor(m / Lx)]) })),
  );
  expectClose(
    together.sort((x, y) => x - y),
    allLevels(H, sector(H, { fix })),
    1e-11,
  );
});
