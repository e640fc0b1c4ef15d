// The prebuilt binary for linux-arm64, made on x64.
const path = require('node:path');
const { buildAddon } = require('./addon');
const { SetupError, isAvailable, run, say } = require('./commands');
const { copyLicenses } = require('./licenses');
const paths = require('./paths');

async function makeArm64Prebuild() {
  if (!isAvailable('aarch64-linux-gnu-g++')) {
    throw new SetupError(
      'the arm64 binary needs a cross compiler: sudo apt-get install g++-aarch64-linux-gnu',
    );
  }
  say('making the prebuilt binary for linux-arm64');
  const folder = path.join(paths.prebuilds, 'linux-arm64');
  await buildAddon(folder, 'arm64');
  run('aarch64-linux-gnu-strip', ['--strip-all', path.join(folder, 'fockspace.node')]);
  copyLicenses(folder, 'arm64');
}

module.exports = { makeArm64Prebuild };
