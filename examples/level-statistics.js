// Level statistics of a Heisenberg ring in random fields between −W and W. The ratio r of the smaller to the larger of
// two neighbouring gaps has the mean 0.531 in a chaotic system (GOE), and 2 ln 2 − 1 = 0.386 in a localized one
// (Poisson). Usage: node examples/level-statistics.js [sites] [samples]
const { eigenstatesSync, heisenberg, Lattice, sector, sum, Sz } = require('fockspace');

const [sites = 12, samples = 20] = process.argv.slice(2).map(Number);
const spins = Array.from({ length: sites }, (_, i) => Sz(i));
const exchange = heisenberg(Lattice.chain(sites).couplings(-1));
const basis = sector(exchange, { fix: [{ operator: sum(spins), value: (sites % 2) / 2 }] });

// Park and Miller's generator, so that every run has the same samples.
let state = 20240;
function uniform() {
  state = (48271 * state) % 2147483647;
  return (2 * state) / 2147483647 - 1;
}

const mean = (values) => values.reduce((total, value) => total + value) / values.length;

function meanRatioOfSample(W) {
  const H = exchange.add(sum(spins.map((spin) => spin.mul(W * uniform()))));
  const { energies } = eigenstatesSync(H, { basis, near: 0, count: 50, vectors: false });
  const gaps = energies.slice(1).map((energy, k) => energy - energies[k]);
  return mean(gaps.slice(1).map((gap, k) => Math.min(gap, gaps[k]) / Math.max(gap, gaps[k])));
}

for (const W of [1, 10]) {
  const ratios = Array.from({ length: samples }, () => meanRatioOfSample(W));
  const r = mean(ratios);
  const error = Math.sqrt(mean(ratios.map((ratio) => (ratio - r) ** 2)) / (samples - 1));
  console.log(`W = ${W}: r = ${r.toFixed(3)} ± ${error.toFixed(3)}`);
}
