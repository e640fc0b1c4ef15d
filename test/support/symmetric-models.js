// Small Hamiltonians whose sectors are related by symmetries, or nearly so.
const range = (count) => Array.from({ length: count }, (_, i) => i);
const ring = (sites, step = 1) => range(sites).map((i) => [i, (i + step) % sites]);
const chain = (sites) => ring(sites).slice(0, -1);

/** By name. It takes the package, so that two versions of it can be compared. */
function symmetricModels({ a, aDag, c, cDag, hc, n, spin, sum, Sx, Sz }) {
  const spinAt = (i, s = 0.5) => ({ up: spin(s).Sp(i), z: spin(s).Sz(i) });
  const electronAt = (i) => ({ up: cDag(i, 'up').mul(c(i, 'dn')), z: n(i, 'up').sub(n(i, 'dn')).mul(0.5) });
  const dot = (x, y, zz = 1) => x.up.mul(y.up.conj()).mul(0.5).add(hc).add(x.z.mul(y.z).mul(zz));
  const xxz = (bonds, zz = 1, s = 0.5) => sum(bonds.map(([i, j]) => dot(spinAt(i, s), spinAt(j, s), zz)));
  const hopping = (bonds, label, t = -1) =>
    sum(
      bonds.map(([i, j]) =>
        cDag(...label(i))
          .mul(c(...label(j)))
          .mul(t),
      ),
    ).add(hc);
  const plain = (i, s) => [i, s ? 'dn' : 'up'];
  const hubbard = (bonds, U, mu, label = plain, t = -1) => {
    const density = (i, s) => n(...label(i, s));
    const onSite = (i) =>
      density(i, 0)
        .mul(density(i, 1))
        .mul(U)
        .sub(density(i, 0).add(density(i, 1)).mul(mu));
    return sum([
      ...[0, 1].map((s) => hopping(bonds, (i) => label(i, s), t)),
      ...[...new Set(bonds.flat())].map(onSite),
    ]);
  };
  return {
    'even ring': xxz(ring(8)),
    'odd ring': xxz(ring(7)),
    'Majumdar-Ghosh ring': xxz(ring(8)).add(xxz(ring(8, 2)).mul(0.5)),
    ferromagnet: xxz(ring(7)).neg(),
    'easy-axis ferromagnet': xxz(ring(8), -1.5),
    'nearly isotropic ferromagnet': xxz(ring(8), 1 + 1e-9).neg(),
    'ring in a field': xxz(ring(7)).add(Sz(2).mul(0.3)),
    'ring in a tiny field': xxz(chain(7)).add(Sz(2).mul(1e-8)),
    'spins of 1': xxz(ring(5), 1, 1),
    'spins of 3/2': xxz(chain(3), 1, 1.5),
    'biquadratic spins': sum(chain(4).map((bond) => xxz([bond], 1, 1).pow(2))),
    ferrimagnet: sum(range(3).flatMap((i) => [i, (i + 1) % 3].map((j) => dot(spinAt(i), spinAt(j, 1))))),
    'two separate chains': xxz(chain(3)).add(
      xxz([
        [5, 6],
        [6, 7],
        [7, 8],
      ]).mul(0.7),
    ),
    'XYZ chain': xxz(chain(7), 0.4).add(sum(chain(7).map(([i, j]) => Sx(i).mul(Sx(j))))),
    'Ising ring': sum(ring(5).map(([i, j]) => Sz(i).mul(Sz(j)))),
    'Hubbard ring': hubbard(ring(4), 4, 0),
    'half-filled Hubbard ring': hubbard(ring(4), 4, 2),
    'half-filled Hubbard triangle': hubbard(ring(3), 4, 2),
    'odd Hubbard chain, spin first': hubbard(chain(5), 3, 1.5, (i, s) => [s ? 'down' : 'up', i]),
    'attractive Hubbard chain, modes alternating': hubbard(chain(4), -3, -1.5, (i, s) => [2 * i + s]),
    'Hubbard ring with a flux, in halves': hubbard(ring(4), 2, 0.2, (i, s) => [i + 4 * s], {
      re: 0.8,
      im: 0.6,
    }),
    'imaginary hoppings': hubbard(ring(3), 2, 1, plain, { re: 0, im: 1 }),
    'free electrons': hubbard(ring(4), 0, 0),
    'spinless fermions': hopping(chain(7), (i) => [i]).add(
      sum(chain(7).map(([i, j]) => n(i).sub(0.5).mul(n(j).sub(0.5)))),
    ),
    superconductor: hubbard(chain(3), 3, 1).add(cDag(0, 'up').mul(cDag(0, 'dn')).mul(0.4).add(hc)),
    'Kondo chain': hubbard(chain(3), 0, 0.1).add(dot(electronAt(0), spinAt(0, 1))),
    'Holstein dimer': hubbard(chain(2), 1, 1)
      .add(aDag(0).mul(a(0)))
      .add(
        aDag(0)
          .add(a(0))
          .mul(n(0, 'up').add(n(0, 'dn'))),
      ),
  };
}

module.exports = { symmetricModels };
