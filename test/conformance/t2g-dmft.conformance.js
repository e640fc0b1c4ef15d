// The example's result must be a fixed point of one DMFT step that is written out here, without fockspace/dft or
// fockspace/impurity: a sum over the band in closed form, a fit by scanning, and the general solvers.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { c, cDag, greensFunction, hc, kanamoriInt, n, sum, thermalStates } = require('fockspace');
const { readArchive } = require('fockspace/archive');
const { GreensFunction } = require('fockspace/greens');
const { temporaryFolder } = require('../support/folders');
const { root } = require('../support/programs');
const { range } = require('../support/systems');

const [U, J, BETA, POINTS] = [4, 0.65, 40, 6];
const ORBITALS = ['up', 'dn'].flatMap((spin) => range(3).map((orbital) => [orbital, spin]));

/** The energies of the xy band. The other two follow by permuting the axes. */
function band() {
  const cosines = range(POINTS).map((k) => Math.cos((2 * Math.PI * k) / POINTS));
  return cosines.flatMap((x) =>
    cosines.flatMap((y) => cosines.map((z) => -0.54 * (x + y) - 0.06 * z - 0.34 * x * y)),
  );
}

/** The level e and hopping V with the least Σ |Δ − V²/(iω − e)|²/ω. For each e, the best V² is a projection. */
function fitOneLevel(delta) {
  const samples = range(delta.mesh.count).map((k) => ({
    omega: delta.mesh.point(k),
    ...delta.get(k).get(0, 0),
  }));
  const fits = range(20001).map((step) => {
    const e = (step - 10000) * 1e-4;
    let [overlap, norm] = [0, 0];
    for (const { omega, re, im } of samples) {
      const weight = 1 / (omega * (e * e + omega * omega));
      overlap -= weight * (e * re + omega * im);
      norm += weight;
    }
    return { e, V: Math.sqrt(overlap / norm), gain: overlap ** 2 / norm };
  });
  return fits.reduce((best, fit) => (fit.gain > best.gain ? fit : best));
}

/** Z of an impurity whose orbitals have this level, and one bath level each. */
async function quasiparticleWeight(level, { e, V }) {
  const oneBody = ORBITALS.map(([a, spin]) =>
    sum([
      n(a, spin).mul(level),
      n(a + 3, spin).mul(e),
      cDag(a, spin)
        .mul(c(a + 3, spin))
        .mul(V)
        .add(hc),
    ]),
  );
  const H = sum(oneBody).add(kanamoriInt(3, U, J));
  const { states } = await thermalStates(H, 1 / BETA, { cutoff: 1e-5 });
  const omega = Math.PI / BETA;
  const z = { re: 0, im: omega };
  const g = (await greensFunction(H, c(0, 'up'), cDag(0, 'up'), states, { frequencies: [z] })).at(z);
  // Σ = iω − level − V²/(iω − e) − 1/G
  const imSigma = omega + (V * V * omega) / (e * e + omega * omega) + g.im / (g.re ** 2 + g.im ** 2);
  return 1 / (1 - imSigma / omega);
}

test('the t2g model is a metal with one electron in three equal orbitals, and its Z is self-consistent', async () => {
  const folder = temporaryFolder();
  const args = ['examples/t2g-dmft.js', folder, '1', String(POINTS)];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: 'utf8' });
  expect(status).toBe(0);
  // One bath level an orbital keeps the test quick, and is too few.
  expect(stderr).toMatch(/^(fockspace: warning: .* Raise nbath.*\n){2}$/);
  expect(fs.readdirSync(folder)).toEqual(
    expect.arrayContaining(['t2g.h5', 't2g-sigma.svg', 't2g-bands.svg']),
  );
  const rows = [...stdout.matchAll(/n = (\S+) +Z = (\S+)/g)].map((match) => match.slice(1).map(Number));
  expect(rows).toEqual(Array(6).fill(rows[0]));
  const [density, Z] = rows[0];

  const results = await readArchive(path.join(folder, 't2g.h5'), { path: 'dmft_output' });
  const sigma = results.Sigma_iw.block('up_0');
  const heldsDoubleCounting = (U - 2 * J) * (ORBITALS.length * density - 0.5);
  const level = -results.chemical_potential - heldsDoubleCounting;
  const zeta = GreensFunction.frequency(sigma.mesh).sub(level).sub(sigma);
  const gLoc = band()
    .map((energy) => zeta.sub(energy).inverse())
    .reduce((total, g) => total.add(g))
    .mul(1 / POINTS ** 3);
  const bath = fitOneLevel(zeta.sub(gLoc.inverse()));

  // The loop stops when Σ moves by less than 1e-4, which is 1e-4 Z²/ω₀ = 5e-4 in Z.
  expect(Math.abs((await quasiparticleWeight(level, bath)) - Z)).toBeLessThan(5e-4);
  expect(ORBITALS.length * gLoc.density().get(0, 0).re).toBeCloseTo(1, 3);
});
