// The spin gap of the Heisenberg ring of 16 sites, with translation symmetry.
const { groundStateSync, heisenberg, Lattice, sector, totalSz } = require('fockspace');

const ring = Lattice.chain(16);
const H = heisenberg(ring.couplings(-1)); // heisenberg is -Σ J S·S

function lowest(Sz, momentum) {
  const fix = [{ operator: totalSz(ring, 'spins'), value: Sz }];
  return groundStateSync(H, { basis: sector(H, { fix, symmetries: ring.translations(momentum) }) }).energy;
}

const singlet = lowest(0, 0);
console.log(`E0 = ${singlet.toFixed(8)}`);
console.log(`gap = ${(lowest(1, 8) - singlet).toFixed(8)}`);
