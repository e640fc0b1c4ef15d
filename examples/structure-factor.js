// The dynamical structure factor S(q, ω) of the Heisenberg ring of 16 sites.
const {
  dynamicalCorrelator,
  groundState,
  heisenberg,
  Lattice,
  sector,
  sum,
  Sz,
  totalSz,
} = require('fockspace');

async function main(L = 16) {
  const ring = Lattice.chain(L);
  const H = heisenberg(ring.couplings(-1)); // heisenberg is -Σ J S·S
  const fix = [{ operator: totalSz(ring, 'spins'), value: 0 }];
  const ground = await groundState(H, { basis: sector(H, { fix, symmetries: ring.translations(0) }) });

  for (let m = 1; m <= L / 2; m++) {
    const q = (2 * Math.PI * m) / L;
    const wave = (j) => Sz(j).mul({ re: Math.cos(q * j), im: Math.sin(q * j) });
    const Sq = sum(Array.from({ length: L }, (_, j) => wave(j))).mul(1 / Math.sqrt(L));
    // Sq leads to the momentum q, where the poles are found. S.spectralFunction(omegas, 0.1) is the curve.
    const S = await dynamicalCorrelator(H, Sq.conj(), Sq, ground, { broadening: 0.1 });
    const edge = S.energies.find((_, k) => S.weights[k] > 1e-6);
    const [weight, first] = [0, 1].map((order) => S.moment(order).re.toFixed(8));
    console.log(`q = ${m}π/${L / 2}: lowest ω = ${edge.toFixed(8)}, ∫S = ${weight}, ∫ωS = ${first}`);
  }
}

main();
