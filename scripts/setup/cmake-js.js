// Runs cmake-js, and shortens its output to one progress line and whatever the compiler has to say.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const readline = require('node:readline');
const { devDependencies } = require('../../package.json');
const { SetupError, say } = require('./commands');
const { root } = require('./paths');

const step = /^(\[ *\d+(?:%|\/\d+)\]) (?:Building|Linking)/;
const chatter =
  /^(-- |\[ *\d+(%|\/\d+)\]|ninja: no work|Not searching for unused|Consolidate compiler|Scanning dep|.*OMG.*Process terminated)/;

/** An installed package comes without cmake-js, which only a source build needs; npm then fetches it. */
function cmakeJsCommand() {
  try {
    return [process.execPath, require.resolve('cmake-js/bin/cmake-js')];
  } catch {
    const spec = `--package=cmake-js@${devDependencies['cmake-js']}`;
    return ['npm', 'exec', '--yes', '--global=false', '--loglevel=error', spec, '--', 'cmake-js'];
  }
}

function reporter() {
  let isAnnounced = false;
  const clear = () => isAnnounced && process.stderr.isTTY && process.stderr.write('\r\x1b[K');
  const show = (line) => {
    const progress = step.exec(line)?.[1];
    if (progress) {
      if (!isAnnounced) say('compiling the native core (a few minutes the first time)');
      isAnnounced = true;
      if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${progress}`);
    } else if (!chatter.test(line)) {
      clear();
      console.error(line);
    }
  };
  return { show, clear };
}

async function runCmakeJs(args, env) {
  const [command, ...leading] = cmakeJsCommand();
  const child = spawn(command, [...leading, ...args, '--log-level=error'], {
    cwd: root,
    // Under node-gyp we run inside another make, whose settings are not for ours.
    env: { ...process.env, MAKEFLAGS: '', MAKELEVEL: '', ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const { show, clear } = reporter();
  for (const input of [child.stdout, child.stderr]) readline.createInterface({ input }).on('line', show);
  const [status] = await once(child, 'close');
  clear();
  if (status !== 0) throw new SetupError('the native build failed.');
}

module.exports = { runCmakeJs };
