// Running other programs. Set-up writes to stderr only, which leaves stdout to `npm pack --json` and the like.
const { spawnSync } = require('node:child_process');
const { root } = require('./paths');

/** A failure whose message is all that the user needs, so it is shown without a stack. */
class SetupError extends Error {}

function say(message) {
  console.error(`fockspace: ${message}`);
}

function isAvailable(command) {
  return spawnSync(command, ['--version'], { stdio: 'ignore' }).status === 0;
}

/** Returns the command's stdout. What it printed is shown only if it fails. */
function run(command, args, options) {
  const result = spawnSync(command, args, { cwd: root, encoding: 'utf8', maxBuffer: Infinity, ...options });
  if (result.status === 0) return result.stdout;
  const output = result.error?.message ?? `${result.stdout}${result.stderr}`.trim();
  throw new SetupError(`\`${[command, ...args].join(' ')}\` failed:\n${output}`);
}

/** Runs the body of a script. */
async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    say(error.message);
    process.exitCode = 1;
  }
}

module.exports = { SetupError, isAvailable, main, run, say };
