// One electron on a Holstein ring of 4 sites: the polaron's energy from weak to strong coupling.
const {
  dispersion,
  groundStateSync,
  holsteinInt,
  Lattice,
  sector,
  tightBinding,
  totalN,
  totalSz,
} = require('fockspace');

const ring = Lattice.chain(4);
const omega = 1;
const phonons = dispersion(ring.onSite(omega), { statistics: 'boson' });
const fix = [
  { operator: totalN(ring, 'electrons'), value: 1 },
  { operator: totalSz(ring, 'electrons'), value: 0.5 },
];

function polaronEnergy(t, g) {
  const hopping = tightBinding(ring.hoppings(-t), { indices: ring.indices('up') });
  const H = hopping.add(phonons).add(holsteinInt(ring.onSite(g)));
  return groundStateSync(H, { basis: sector(H, { fix, bosonDim: 14 }), vector: false }).energy;
}

console.log(`weak coupling: ${polaronEnergy(1, 0.01).toFixed(8)}`); // -2t - Σ_q g² / (4 (ε_q + 2t + ω))
console.log(`t = g = 1: ${polaronEnergy(1, 1).toFixed(8)}`);
console.log(`no hopping: ${polaronEnergy(0, 1).toFixed(8)}`); // -g² / ω
