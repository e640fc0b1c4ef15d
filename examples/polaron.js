// The Holstein polaron at t = g = ω = 1 on a ring of 20 sites, at rest, with a limit on the phonons in all.
// The infinite chain has E = -2.469684723933 (Bonča, Trugman and Batistić, Phys. Rev. B 60, 1633).
const { a, aDag, groundStateSync, Lattice, n, sector, sum, tightBinding, totalN } = require('fockspace');

const ring = Lattice.chain(20);
const phonons = totalN(ring, 'bosons');
const coupling = sum(ring.indices().map(([i]) => n(i).mul(aDag(i).add(a(i)))));
const H = tightBinding(ring.hoppings(-1)).add(phonons).add(coupling);

for (const max of [2, 4, 6]) {
  const basis = sector(H, {
    fix: [{ operator: totalN(ring, 'fermions'), value: 1 }],
    limit: [{ operator: phonons, max }],
    symmetries: ring.translations(0),
  });
  const { energy } = groundStateSync(H, { basis, vector: false });
  console.log(`up to ${max} phonons, ${basis.dim} states: E = ${energy.toFixed(6)}`);
}
