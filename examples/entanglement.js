// The entanglement of l neighbouring spins in the ground state of a Heisenberg ring of L sites, against the
// conformal formula S(l) = (c/3) ln[(L/π) sin(πl/L)] + constant, with central charge c = 1.
const { groundStateSync, heisenberg, Lattice, sector, totalSz } = require('fockspace');
const { entanglementEntropy } = require('fockspace/subsystem');

const L = 20;
const ring = Lattice.chain(L);
const H = heisenberg(ring.couplings(-1)); // heisenberg is -Σ J S·S
const basis = sector(H, { fix: [{ operator: totalSz(ring, 'spins'), value: 0 }] });
const { vector } = groundStateSync(H, { basis });

const firstSites = (l) => Array.from({ length: l }, (_, i) => [i]);
const entropy = (l) => entanglementEntropy(vector, basis, firstSites(l));
const logChord = (l) => Math.log((L / Math.PI) * Math.sin((Math.PI * l) / L));

const half = entropy(L / 2);
console.log(' l  entropy  conformal');
for (let l = 1; l <= L / 2; l++) {
  const conformal = half + (logChord(l) - logChord(L / 2)) / 3;
  console.log(`${String(l).padStart(2)}  ${entropy(l).toFixed(5)}  ${conformal.toFixed(5)}`);
}
console.log(`c = ${((3 * (half - entropy(4))) / (logChord(L / 2) - logChord(4))).toFixed(3)}`);
