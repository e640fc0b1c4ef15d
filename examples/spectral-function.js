// The spectral function A(k, ω) of the half-filled Hubbard ring of 10 sites, and its Mott gap.
const { c, greensFunction, groundState, op, sector, sum, totalN, totalSz } = require('fockspace');

async function main(L = 10, U = 4) {
  const overSites = (term) => sum(Array.from({ length: L }, (_, i) => term(i)));
  const hop = (i, s) => op`-(cDag(${i}, ${s}) * c(${(i + 1) % L}, ${s}) + h.c.)`;
  const H = overSites(
    (i) => op`${hop(i, 'up')} + ${hop(i, 'dn')} + ${U} * (n(${i}, 'up') - 0.5) * (n(${i}, 'dn') - 0.5)`,
  );
  const N = { operator: totalN(L, 'electrons'), value: L };
  const basis = sector(H, { fix: [N, { operator: totalSz(L, 'electrons'), value: 0 }] });
  const ground = await groundState(H, { basis });

  let gap = Infinity;
  for (let m = 0; m <= L / 2; m++) {
    const k = (2 * Math.PI * m) / L;
    const ck = overSites((j) => c(j, 'up').mul({ re: Math.cos(k * j), im: -Math.sin(k * j) })).mul(
      1 / Math.sqrt(L),
    );
    // Both parts, adding and removing an electron. G.spectralFunction(omegas, 0.2) is the curve.
    const G = await greensFunction(H, ck, ck.conj(), ground, { broadening: 0.2 });
    const [weight, mean, square] = [0, 1, 2].map((order) => G.moment(order).re);
    const numbers = { weight, mean, variance: square - mean ** 2 };
    console.log(
      `k = ${m}π/${L / 2}: ${Object.entries(numbers)
        .map(([name, x]) => `${name} ${x.toFixed(8)}`)
        .join(', ')}`,
    );
    gap = Math.min(
      gap,
      ...G.energies.filter((_, p) => G.weights[p] > 1e-6).map((omega) => 2 * Math.abs(omega)),
    );
  }
  console.log(`gap = ${gap.toFixed(8)}`);
}

main();
