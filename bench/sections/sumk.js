const { execFileSync } = require('node:child_process');
const path = require('node:path');
const { Matrix } = require('fockspace');
const { NdArray } = require('fockspace/archive');
const { SumkDFT } = require('fockspace/dft');
const { BlockGreensFunction, GreensFunction, MatsubaraMesh } = require('fockspace/greens');
const { medianRun, requireClose, THREADS, timed } = require('../measure');
const { findPython } = require('../references');
const { atLeast, atMost } = require('../report');

const [BETA, BANDS] = [40, 3];
const unit = Matrix.identity(BANDS);

/** t2g bands on n³ k-points. Every element of H(k) is there, and those off the diagonal are complex. */
function t2gData(n) {
  const nK = n ** 3;
  const hopping = new NdArray([nK, 1, BANDS, BANDS], { type: 'complex' });
  const projMat = new NdArray([nK, 1, 1, BANDS, BANDS], { type: 'complex' });
  for (let point = 0, at = 0; point < nK; point++) {
    const k = [1, n, n * n].map((stride) => (2 * Math.PI * Math.floor(point / stride)) / n);
    for (let a = 0; a < BANDS; a++) {
      for (let b = 0; b < BANDS; b++, at += 2) {
        const band = 0.6 - 0.5 * (Math.cos(k[(a + 1) % 3]) + Math.cos(k[(a + 2) % 3]));
        hopping.data[at] = a === b ? band : 0.02 + 0.04 * Math.sin(k[a]) * Math.sin(k[b]);
        hopping.data[at + 1] = 0.03 * (a - b);
        projMat.data[at] = Number(a === b);
      }
    }
  }
  const shell = { atom: 1, sort: 1, l: 2, dim: BANDS };
  const input = {
    ...{ nK, hopping, projMat, energyUnit: 1, chargeBelow: 0, densityRequired: 1 },
    ...{ kDepProjection: 0, SP: 0, SO: 0, symmOp: 0, useRotations: 0, rotMat: [unit], rotMatTimeInv: [0] },
    ...{
      shells: [shell],
      corrShells: [{ ...shell, SO: 0, irep: 0 }],
      corrToInequiv: [0],
      inequivToCorr: [0],
    },
    ...{ nReps: [1], dimReps: [[BANDS]], T: [Matrix.identity(5)] },
    nOrbitals: new NdArray([nK, 1], { type: 'integer', data: new Float64Array(nK).fill(BANDS) }),
    bzWeights: new NdArray([nK], { data: new Float64Array(nK).fill(1 / nK) }),
  };
  return { input };
}

function selfEnergy(frequencies) {
  const levels = [
    [1, 0.2, 0.1],
    [0.2, -2, 0.3],
    [0.1, 0.3, 3],
  ];
  return GreensFunction.frequency(new MatsubaraMesh(BETA, frequencies), BANDS).sub(levels).inverse();
}

function prepared(n, frequencies) {
  const [sumk, sigma] = [new SumkDFT(t2gData(n), { beta: BETA }), selfEnergy(frequencies)];
  sumk.setSigma([new BlockGreensFunction({ up: sigma, down: sigma })]);
  return sumk;
}

const probes = {
  async gLoc(n, frequencies, threads) {
    const sumk = prepared(n, frequencies);
    const { result, seconds } = await timed(() => sumk.extractGLoc({ threads }));
    return { seconds, g: result[0].block('up_0').get(0).get(0, 1).re };
  },
  async mu(n, frequencies, threads) {
    const sumk = prepared(n, frequencies);
    const { seconds } = await timed(() => sumk.calcMu({ precision: 1e-6, threads }));
    requireClose('The density', await sumk.totalDensity(), 1, 1e-6);
    return { seconds };
  },
};

/** Like us, NumPy does one spin and the positive frequencies. OpenBLAS's threads would only slow it down. */
function numpy(n, frequencies) {
  const sigma = selfEnergy(frequencies)
    .values()
    .data.slice(-2 * frequencies * BANDS ** 2);
  const input = Buffer.concat(
    [t2gData(n).input.hopping.data, sigma].map(({ buffer }) => Buffer.from(buffer)),
  );
  const args = [path.join(__dirname, '../numpy_gloc.py'), n ** 3, BANDS, frequencies, BETA];
  const env = { ...process.env, OMP_NUM_THREADS: 1, OPENBLAS_NUM_THREADS: 1 };
  return JSON.parse(execFileSync(findPython(), args, { input, env }));
}

function run() {
  const cases = [
    ['gLoc', 20, 1025, THREADS],
    ['gLoc', 20, 1025, 1],
    ['gLoc', 20, 4100, THREADS],
    ['gLoc', 10, 4100, THREADS],
    ['mu', 10, 1025, THREADS],
  ];
  const results = cases.map((args) => medianRun(__filename, ...args));
  const rows = cases.map(([probe, n, frequencies, threads], i) => ({
    case: probe === 'mu' ? 'calcMu' : 'G_loc',
    ...{
      'k-points': n ** 3,
      frequencies,
      threads,
      seconds: results[i].seconds,
      MB: results[i].peakBytes / 1e6,
    },
  }));
  // G at every k-point and frequency would take 144 bytes for each pair.
  const growth = (results[2].peakBytes - results[3].peakBytes) / (7000 * 4100);
  const targets = [atMost('G_loc, further bytes for each k-point and frequency', growth, 1)];
  if (!findPython()) return { rows, targets };
  const reference = numpy(20, 1025);
  requireClose('G_loc', results[0].g, reference.g, 1e-12);
  for (const row of rows.slice(0, 2))
    Object.assign(row, { NumPy: reference.seconds, 'speed-up': reference.seconds / row.seconds });
  return { rows, targets: [atLeast('G_loc, speed-up over NumPy', rows[0]['speed-up'], 10), ...targets] };
}

module.exports = { title: 'Sums over k for 3 bands, with a self-energy', probes, run };
