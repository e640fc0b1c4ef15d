// Runs programs in a process of their own, from the root of the package.
const { execFileSync } = require('node:child_process');
const path = require('node:path');

const root = path.resolve(__dirname, '../..');

/** Under the sanitizers or an emulator, where times and sizes of memory mean nothing. */
const isInstrumented = process.env.FOCKSPACE_INSTRUMENTED === '1';

/** For a test that measures or caps memory. */
const uninstrumented = (test) => (isInstrumented ? test.skip : test);

function node(...args) {
  return execFileSync(process.execPath, args, {
    cwd: root,
    encoding: 'utf8',
    timeout: isInstrumented ? 0 : 50000,
  });
}

/** Runs a self-contained function, and returns what it resolves to. */
function runIsolated(main, ...args) {
  const call = `(${main})(...${JSON.stringify(args)})`;
  return JSON.parse(
    node('--expose-gc', '-e', `Promise.resolve(${call}).then((x) => console.log(JSON.stringify(x)))`),
  );
}

module.exports = { isInstrumented, node, root, runIsolated, uninstrumented };
