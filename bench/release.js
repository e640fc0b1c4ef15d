// The first release, built from this repository's history, to be timed beside the present code.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { measure, medianOfThree } = require('./measure');

const COMMIT = '7b2eacf';
const root = path.resolve(__dirname, '..');
const folder = process.env.FOCKSPACE_RELEASE ?? path.join(root, 'build', `release-${COMMIT}`);

function build() {
  console.error(`Building the release ${COMMIT}, once. It takes a few minutes.`);
  fs.mkdirSync(folder, { recursive: true });
  const archive = execFileSync('git', ['archive', COMMIT], { cwd: root, maxBuffer: 2 ** 30 });
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: folder, stdio: ['ignore', 2, 2] });
}

/** Within that folder, `require('fockspace')` is the release, so a copy of the benchmark there measures it. */
function prepare() {
  try {
    if (!fs.existsSync(path.join(folder, 'dist/index.js'))) build();
    fs.cpSync(__dirname, path.join(folder, 'bench'), { recursive: true });
    return true;
  } catch (error) {
    console.error(`The release is left out: ${error.message.split('\n')[0]}`);
    return false;
  }
}

let isReady;

/** As `measure`, for the release. Undefined if that cannot be built. */
function measureRelease(file, name, ...args) {
  isReady ??= prepare();
  return isReady ? measure(path.join(folder, path.relative(root, file)), name, ...args) : undefined;
}

function medianOfRelease(file, name, ...args) {
  isReady ??= prepare();
  return isReady ? medianOfThree(() => measureRelease(file, name, ...args)) : undefined;
}

module.exports = { measureRelease, medianOfRelease };
