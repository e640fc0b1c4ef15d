// The Heisenberg ring in the fields 3 cos(2.4 i² + 0.3), at Sz = 0. disordered_ring.py has the same.
const { heisenberg, Lattice, sector, sum, Sz } = require('fockspace');
const { requireClose } = require('./measure');

function disorderedRing(sites) {
  const spins = Array.from({ length: sites }, (_, i) => Sz(i));
  const fields = sum(spins.map((spin, i) => spin.mul(3 * Math.cos(2.4 * i * i + 0.3))));
  const H = heisenberg(Lattice.chain(sites).couplings(-1)).add(fields);
  return { H, basis: sector(H, { fix: [{ operator: sum(spins), value: 0 }] }) };
}

function requireSameEnergies(name, ours, theirs) {
  requireClose(`${name}, the number of states,`, ours.length, theirs.length, 0);
  ours.forEach((energy, k) => requireClose(name, energy, theirs[k], 1e-10));
}

module.exports = { disorderedRing, requireSameEnergies };
