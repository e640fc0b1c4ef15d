// The whole of `fockspace dmft`, from the files to the plots. The real materials need FOCKSPACE_CORPUS.
// Single cases: node bench/sections/dmft.js srvo3-density nio-paramagnet
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { readArchive } = require('fockspace/archive');
const { bin } = require('../../package.json');
const { corpus } = require('../../scripts/setup/paths');
const { requireClose, timed } = require('../measure');
const { atLeast, atMost, printSection } = require('../report');

const root = path.join(__dirname, '../..');

/** The settings after [input], for a material of the corpus. */
const srvo3 = (beta, densityOnly) => ({
  files: 'w90-srvo3/svo',
  settings: `beta = ${beta}
input = { code = "wannier90", name = NAME, kMesh = [10, 10, 10] }
interaction = { U = 4.0, J = 0.65, densityOnly = ${densityOnly} }
doubleCounting = { formula = "Held" }
solver = { type = "cthyb" }`,
});

const CASES = {
  't2g-ed': { example: ['t2g-dmft.js'], archive: 't2g.h5', seconds: 600 },
  'srvo3-density': { ...srvo3(40, true), seconds: 60, errorOfZ: 0.01 },
  'srvo3-kanamori': { ...srvo3(40, false), seconds: 180, errorOfZ: 0.01 },
  'srvo3-beta10': { ...srvo3(10, false), seconds: 180, errorOfZ: 0.01 },
  'nio-paramagnet': {
    example: ['nio-dmft.js', 'paramagnet'],
    archive: 'paramagnet.h5',
    seconds: 600,
    gap: 1,
  },
  'nio-antiferromagnet': {
    example: ['nio-dmft.js', 'antiferromagnet'],
    archive: 'antiferromagnet.h5',
    gap: 1,
    moment: 1,
  },
  lavo3: {
    files: 'w90-lavo3-pnma/LaVO3-Pnma',
    settings: `beta = 10
frequencyCount = 256
input = { code = "wannier90", name = NAME, kMesh = [6, 4, 6] }
interaction = { U = 5.0, J = 0.68 }
solver = { type = "cthyb" }`,
  },
  // The t2g states of the d shell, in the basis of its levels, without the elements of Δ between them.
  sriro3: {
    files: 'wien2k-soc-sriro3/derived/SrIrO3',
    settings: `beta = 10
frequencyCount = 256
input = { code = "wien2k", name = NAME }
blocks = { rotate = "levels", orbitals = [0, 1, 2, 3, 4, 5], diagonal = true }
interaction = { type = "slater", U = 2.0, J = 0.3 }
solver = { type = "cthyb" }`,
  },
};

/** The arguments of Node, and the archive that they will write. */
function commandOf({ example, archive, files, settings }, folder) {
  if (example) return [[path.join(root, 'examples', example[0]), folder, ...example.slice(1)], archive];
  const name = path.resolve(corpus, files);
  fs.writeFileSync(path.join(folder, 'run.toml'), settings.replace('NAME', JSON.stringify(name)));
  return [[path.join(root, bin.fockspace), 'dmft', path.join(folder, 'run.toml')], 'run.h5'];
}

/** In eV: how far around μ the DOS stays below a tenth of its peak. The broadening leaves tails in a gap. */
function gapOf({ omega, dos }) {
  const isEmpty = (k) => dos.data[k] < 0.1 * Math.max(...dos.data);
  let low = omega.data.findIndex((value) => value >= 0);
  let high = low;
  if (!isEmpty(low)) return 0;
  while (isEmpty(low - 1)) low--;
  while (isEmpty(high + 1)) high++;
  return omega.data[high] - omega.data[low];
}

async function resultsOf(file) {
  const read = (key) => readArchive(file, { path: `dmft_output/${key}` });
  const [iterations, sigma, errors] = [
    await read('iterations'),
    await read('Sigma_iw'),
    await read('errors'),
  ];
  const lowest = (g) => g.block(g.names[0]).get(0).get(0, 0).im / g.mesh.point(0);
  const Z = 1 / (1 - lowest(sigma));
  const { occupations } = (await read(`history/observables/${iterations}`)).shells[0];
  const signs = { up: 1, down: -1, ud: 0 };
  const moment = Object.entries(occupations)
    .flatMap(([name, { data }]) => [...data].map((n) => signs[name.split('_')[0]] * n))
    .reduce((sum, n) => sum + n);
  const errorOfZ = errors.Sigma_iw && Z * Z * lowest(errors.Sigma_iw);
  return { iterations, Z, errorOfZ, gap: gapOf(await read('real_axis')), moment: Number(moment.toFixed(3)) };
}

async function runCase(name) {
  const goal = CASES[name];
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fockspace-bench-'));
  try {
    const [args, archive] = commandOf(goal, folder);
    // A loop that does not converge has an exit code, which ends the benchmark.
    const { seconds } = await timed(() => execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] }));
    const found = { ...(await resultsOf(path.join(folder, archive))), seconds };
    if (goal.errorOfZ) requireClose(`Z of ${name}`, found.Z, 0.6, 0.1);
    const bounds = { seconds: atMost, errorOfZ: atMost, gap: atLeast, moment: atLeast };
    const targets = Object.entries(bounds)
      .filter(([key]) => key in goal)
      .map(([key, bound]) => bound(`${name}, ${key}`, found[key], goal[key]));
    return { row: { case: name, ...found }, targets };
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

async function runCases(names) {
  const [rows, targets] = [[], []];
  for (const name of names) {
    if (!Object.hasOwn(CASES, name))
      throw new Error(`There is no case '${name}'. Choose from ${Object.keys(CASES).join(', ')}.`);
    if (CASES[name].files && !fs.existsSync(corpus)) {
      console.error(`${name} is left out. To include it, set FOCKSPACE_CORPUS.`);
      continue;
    }
    const result = await runCase(name);
    rows.push(result.row);
    targets.push(...result.targets);
  }
  return { rows, targets };
}

const title = 'DFT+DMFT';
module.exports = { title, run: () => runCases(Object.keys(CASES)) };

if (require.main === module) runCases(process.argv.slice(2)).then((results) => printSection(title, results));
