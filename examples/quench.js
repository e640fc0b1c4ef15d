// A quench: the Néel state melts in the XX ring of 18 sites. In the infinite chain, ⟨Sz(0)⟩ = J₀(2t) / 2.
const { op, sector, sum, Sz, totalSz, trajectory } = require('fockspace');

async function main(L = 18) {
  const H = sum(Array.from({ length: L }, (_, i) => op`0.5 * (Sp(${i}) * Sm(${(i + 1) % L}) + h.c.)`));
  const basis = sector(H, { fix: [{ operator: totalSz(L, 'spins'), value: 0 }] });
  const neel = new Float64Array(basis.dim);
  neel[basis.indexOf(parseInt('01'.repeat(L / 2), 2))] = 1; // the even spins point up

  const times = Array.from({ length: 9 }, (_, k) => k / 2);
  for (const { time, averages } of await trajectory(H, neel, times, { basis, observables: [Sz(0)] })) {
    console.log(`t = ${time.toFixed(1)}: Sz = ${averages[0].re.toFixed(8)}`);
  }
}

main();
