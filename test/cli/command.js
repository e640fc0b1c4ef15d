// Runs the `fockspace` command as a process.
const { spawn } = require('node:child_process');
const path = require('node:path');
const { bin } = require('../../package.json');
const { root } = require('../support/programs');

const command = [process.execPath, path.join(root, bin.fockspace)];

/** The child, and a promise of `{ status, stdout, stderr }`. With `input: null`, standard input stays open. */
function start([program, ...args], { cwd, input = '' } = {}) {
  const child = spawn(program, args, { cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
  child.stdin.on('error', () => {});
  if (input !== null) child.stdin.end(input);
  return {
    child,
    ended: new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output }))),
  };
}

function fockspace(args, options) {
  return start([...command, ...args], options).ended;
}

/** With --json: the exit status, beside the members of the output. */
async function fockspaceJson(args, options) {
  const { status, stdout, stderr } = await fockspace([...args, '--json'], options);
  expect(stderr).toBe('');
  return { status, ...JSON.parse(stdout) };
}

module.exports = { command, fockspace, fockspaceJson, start };
