// The stripped, self-contained binary of `npm pack`, made by prebuildify through binding.gyp.
const fs = require('node:fs');
const path = require('node:path');
const { SetupError, run, say } = require('./commands');
const { family } = require('./distribution');
const paths = require('./paths');

/** node-gyp downloads Node's headers unless told where they are, although our build uses none of them. */
function localHeaders() {
  const prefix = path.resolve(process.execPath, '../..');
  return fs.existsSync(path.join(prefix, 'include/node/common.gypi')) ? { npm_config_nodedir: prefix } : {};
}

function makePrebuild() {
  if (family() !== 'debian') {
    throw new SetupError("a package links Debian's static libraries, so pack on Debian or Ubuntu.");
  }
  say('making the prebuilt binary');
  // node-gyp empties the build/ beside binding.gyp, so it gets a folder of its own and ours survives.
  const stage = path.join(paths.build, 'prebuildify');
  fs.rmSync(stage, { recursive: true, force: true });
  fs.mkdirSync(stage, { recursive: true });
  fs.copyFileSync(path.join(paths.root, 'binding.gyp'), path.join(stage, 'binding.gyp'));
  fs.symlinkSync(path.join(paths.root, 'scripts'), path.join(stage, 'scripts'));
  const options = ['--napi', '--strip', '--name=fockspace', `--target=${process.versions.node}`];
  run(
    process.execPath,
    [require.resolve('prebuildify/bin.js'), ...options, `--cwd=${stage}`, `--out=${paths.root}`],
    {
      env: { ...localHeaders(), ...process.env, FOCKSPACE_BUNDLE: '1' },
    },
  );
  fs.rmSync(stage, { recursive: true });
}

module.exports = { makePrebuild };
