// CT-HYB beside TRIQS cthyb. The cost of a result is its CPU seconds times its squared error, as the geometric mean over
// Σ(iω_n) at n = 0, 1, 2, 5 and 10. That does not depend on the length of the run. Ours includes set-up and warm-up.
const { execFileSync, spawnSync } = require('node:child_process');
const os = require('node:os');
const path = require('node:path');
const { CtHybSolver } = require('fockspace/impurity');
const { diagonalMean, SEMICIRCLES, semicircleProblem } = require('../../test/support/semicircle');
const { measure, requireClose, THREADS } = require('../measure');
const { atLeast, geometricMean } = require('../report');

const WANTED_GAINS = { 'one-band': 30, 't2g-density': 30, 't2g-kanamori': 5, 'd-density': 30, 'd-slater': 3 };
const FREQUENCIES = 5;
const OUR_SEEDS = 3;
const [TRIQS_SEEDS, TRIQS_SECONDS] = [16, 2];

const caseNamed = (name) => SEMICIRCLES.find((system) => system.name === name);
const costOf = ({ cpuSeconds, error }) => cpuSeconds * geometricMean(error.slice(0, FREQUENCIES)) ** 2;

const probes = {
  async solve(name, seed) {
    const system = caseNamed(name);
    const problem = semicircleProblem(system);
    const before = process.cpuUsage();
    const { sigma, errors } = await new CtHybSolver({ seed }).solve(problem, { threads: 1 });
    const spent = process.cpuUsage(before);
    const partsOf = (g) => system.frequencies.map((n) => Object.values(diagonalMean(g, n)));
    // The mean of the errors is that of the mean where all orbitals are equivalent, and otherwise above it.
    const error = partsOf(errors.sigma).map((parts) => Math.hypot(...parts));
    return { cpuSeconds: (spent.user + spent.system) / 1e6, sigma: partsOf(sigma), error };
  },

  async cycles(threads) {
    const problem = semicircleProblem(caseNamed('t2g-kanamori'));
    return (await new CtHybSolver({ seconds: 4 }).solve(problem, { threads })).sampling;
  },
};

function findTriqs() {
  const cache = process.env.XDG_CACHE_HOME ?? path.join(os.homedir(), '.cache');
  const python = path.join(
    process.env.FOCKSPACE_TRIQS ?? path.join(cache, 'fockspace/triqs-3.3'),
    'bin/python',
  );
  if (spawnSync(python, ['-c', 'import triqs_cthyb']).status === 0) return python;
  console.error(
    'TRIQS is left out: set FOCKSPACE_TRIQS to a conda environment with triqs_cthyb from conda-forge.',
  );
  return undefined;
}

function runTriqs(python, system) {
  const script = path.join(__dirname, '../triqs_cthyb_reference.py');
  const env = { ...process.env, OMP_NUM_THREADS: 1, OPENBLAS_NUM_THREADS: 1 };
  const output = execFileSync(python, ['-B', script, JSON.stringify(system), TRIQS_SEEDS, TRIQS_SECONDS], {
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  // TRIQS prints a banner first.
  return JSON.parse(output.split('\n').findLast((line) => line.startsWith('{')));
}

function requireAgreement(name, ours, theirs) {
  for (let k = 0; k < FREQUENCIES; k++) {
    const tolerance = 5 * Math.hypot(ours.error[k], theirs.error[k]);
    for (const part of [0, 1])
      requireClose(`Σ of ${name}`, ours.sigma[k][part], theirs.sigma[k][part], tolerance);
  }
}

function run() {
  const python = findTriqs();
  const rows = SEMICIRCLES.map((system) => {
    const runs = Array.from({ length: OUR_SEEDS }, (_, seed) =>
      measure(__filename, 'solve', system.name, seed),
    );
    const triqs = python && runTriqs(python, system);
    for (const theirs of triqs ? [system, triqs] : [system]) requireAgreement(system.name, runs[0], theirs);
    const cost = geometricMean(runs.map(costOf));
    return {
      case: system.name,
      'CPU seconds': runs[0].cpuSeconds,
      'cost × 10⁶': 1e6 * cost,
      'TRIQS × 10⁶': triqs && 1e6 * costOf(triqs),
      gain: triqs && costOf(triqs) / cost,
      'over its recorded run': costOf(system) / cost,
    };
  });
  const [alone, together] = [1, THREADS].map((threads) => measure(__filename, 'cycles', threads).cycles);
  const targets = rows
    .filter(({ gain }) => gain !== undefined)
    .map((row) => atLeast(`${row.case}, times cheaper than TRIQS cthyb`, row.gain, WANTED_GAINS[row.case]));
  return {
    rows,
    targets: [...targets, atLeast(`samples on ${THREADS} threads, over those on one`, together / alone, 1.8)],
  };
}

module.exports = { title: 'CT-HYB: the cost of an error in Σ', probes, run };
