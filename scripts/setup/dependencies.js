const fs = require('node:fs');
const path = require('node:path');
const { run, say } = require('./commands');
const { root } = require('./paths');

function readJson(...parts) {
  const file = path.join(root, ...parts);
  return fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : undefined;
}

/** Runs `npm ci` unless node_modules already holds the locked version of every direct dependency. */
function installDependencies() {
  const { packages } = readJson('package-lock.json');
  const names = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies });
  const isInstalled = (name) =>
    readJson('node_modules', name, 'package.json')?.version === packages[`node_modules/${name}`].version;
  // npm writes its own lock file last, so an interrupted install lacks it.
  const isComplete = fs.existsSync(path.join(root, 'node_modules/.package-lock.json'));
  if (isComplete && names.every(isInstalled)) return;
  say('installing npm dependencies');
  // These undo what an enclosing npm command passes down, as in `npm pack --dry-run`.
  const here = [`--prefix=${root}`, '--global=false', '--dry-run=false', '--include=dev'];
  run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund', ...here]);
}

module.exports = { installDependencies };
