// Draws the dynamical structure factor S(q, ω) of a Heisenberg ring. Needs `npm install echarts@6`.
// Usage: node plot-structure-factor.js [file.svg] [sites]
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
const { plotSpectralMap } = require('fockspace/plot');

async function main(file = 'structure-factor.svg', sites = 24) {
  const L = Number(sites);
  const ring = Lattice.chain(L);
  const H = heisenberg(ring.couplings(-1)); // heisenberg is -Σ J S·S
  const fix = [{ operator: totalSz(ring, 'spins'), value: 0 }];
  const momentum = L % 4 === 0 ? 0 : L / 2; // that of the ground state, in units of 2π/L
  const ground = await groundState(H, { basis: sector(H, { fix, symmetries: ring.translations(momentum) }) });

  const broadening = 0.1;
  const momenta = Array.from({ length: L + 1 }, (_, m) => (2 * Math.PI * m) / L);
  const frequencies = Array.from({ length: 350 }, (_, k) => 0.01 * (k + 0.5));
  const spectra = [];
  for (const q of momenta.slice(0, L / 2 + 1)) {
    const wave = (j) => Sz(j).mul({ re: Math.cos(q * j), im: Math.sin(q * j) });
    const Sq = sum(Array.from({ length: L }, (_, j) => wave(j))).mul(1 / Math.sqrt(L));
    const S = await dynamicalCorrelator(H, Sq.conj(), Sq, ground, { broadening, tolerance: 1e-4 });
    spectra.push(S.spectralFunction(frequencies, broadening, { shape: 'gaussian' }));
  }

  const values = momenta.map((_, m) => spectra[Math.min(m, L - m)]); // S(2π − q, ω) = S(q, ω)
  const figure = plotSpectralMap(
    { x: momenta, y: frequencies, values },
    {
      title: `Heisenberg ring of ${L} spins`,
      xLabel: 'q',
      xTicks: ['0', 'π/2', 'π', '3π/2', '2π'].map((label, k) => [(k * Math.PI) / 2, label]),
      yLabel: 'ω / J',
      colorLabel: 'S(q, ω)',
      colorScale: 'log',
      colorRange: [0.01, 4],
    },
  );
  await figure.save(file);

  const atPi = spectra[L / 2];
  const peak = frequencies[atPi.indexOf(Math.max(...atPi))];
  console.log(`Wrote ${file}. S(π, ω) peaks at ω = ${peak.toFixed(3)}.`);
}

main(...process.argv.slice(2));
