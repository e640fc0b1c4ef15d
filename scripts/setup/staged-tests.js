// Runs the tests on another binary than the checkout's own. Tests find fockspace by the package.json above them,
// so they are copied into a package that holds that binary.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { SetupError } = require('./commands');
const { root } = require('./paths');

/** The tests of the layers that compute in the native core. */
const NUMERICAL_TESTS = [
  'linalg',
  'expression',
  'loperator',
  'symmetry',
  'wide',
  'arpack',
  'solvers',
  'subsystem',
  'greens',
  'impurity',
  'dft',
  'symbolic',
].map((layer) => `test/${layer}/`);

function addTests(stage) {
  for (const name of ['test', 'bench', 'lib'])
    fs.cpSync(path.join(root, name), path.join(stage, name), { recursive: true });
  fs.symlinkSync(path.join(root, 'node_modules'), path.join(stage, 'node_modules'));
}

function runJest(stage, node, args, env) {
  const jest = require.resolve('jest/bin/jest');
  const options = { cwd: stage, stdio: 'inherit', env: { ...process.env, ...env } };
  if (spawnSync(node, [jest, ...args], options).status !== 0) throw new SetupError('tests failed.');
}

module.exports = { NUMERICAL_TESTS, addTests, runJest };
