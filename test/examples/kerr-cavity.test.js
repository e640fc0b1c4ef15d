const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { node } = require('../support/programs');

/** The exact stationary ⟨a† a⟩ of Drummond and Walls, J. Phys. A 13, 725 (1980). */
function stationaryPhotons(Δ, K, κ, F) {
  const shiftedSquare = (k) => ((2 * Δ) / K + k) ** 2 + (κ / K) ** 2;
  const series = (shift) => {
    let total = 0;
    for (let k = 0, term = 1; k < 200; term *= (8 * (F / K) ** 2) / shiftedSquare(k + shift) / ++k)
      total += term;
    return total;
  };
  return (((2 * F) / K) ** 2 / shiftedSquare(0)) * (series(1) / series(0));
}

test('higher cumulants lead the Kerr cavity to its exact stationary state', () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-kerr-'));
  try {
    const file = path.join(folder, 'kerr.svg');
    const photons = node('examples/plot-kerr-cavity.js', file).match(/[\d.]+(?= photons)/g);
    const [meanField, , fourth] = photons.map((n) => Math.abs(n - stationaryPhotons(0.5, 0.1, 1, 3)));
    expect(meanField).toBeGreaterThan(0.01);
    expect(fourth).toBeLessThan(0.001);
    expect(fs.readFileSync(file, 'utf8')).toContain('Kerr cavity');
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
});
