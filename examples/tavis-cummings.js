// Four atoms in resonance with a cavity. One excitation splits by ±g √4; three dark states stay put.
const { a, aDag, eigenstatesSync, jaynesCummings, sector, totalSz } = require('fockspace');

const [atoms, omega, g] = [4, 1, 0.1];
const H = jaynesCummings(Array(atoms).fill(omega), [omega], Array(atoms).fill([g]));

// Fixing the number of excitations bounds the photons, so nothing is truncated.
const excitations = aDag(0)
  .mul(a(0))
  .add(totalSz(atoms, 'spins'))
  .add(atoms / 2);
const basis = sector(H, { fix: [{ operator: excitations, value: 1 }] });

const { energies } = eigenstatesSync(H, { basis, count: basis.dim });
for (const energy of energies) console.log((energy + (atoms * omega) / 2).toFixed(8));
