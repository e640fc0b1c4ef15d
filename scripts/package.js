// npm run package [-- <folder>]: the release tarball, with binaries for linux-x64 and linux-arm64.
// The folder may hold prebuilds of further platforms, such as darwin-arm64, to add.
const fs = require('node:fs');
const path = require('node:path');
const { SetupError, main, run, say } = require('./setup/commands');
const { installDependencies } = require('./setup/dependencies');
const { requireGlibcFloor } = require('./setup/glibc');
const { lintPackage } = require('./setup/lint-package');
const { npmPack } = require('./setup/npm-pack');
const paths = require('./setup/paths');

function requireConformance() {
  if (!fs.existsSync(paths.corpus)) {
    throw new SetupError(
      `a release must pass the conformance tests, but their corpus is not in ${paths.corpus}. ` +
        'Set FOCKSPACE_CORPUS to its folder.',
    );
  }
  say('running the conformance tests');
  run('npm', ['run', 'test:conformance']);
}

main(() => {
  requireConformance();
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new SetupError('a release is made on Debian 12 for x64.');
  }
  installDependencies();
  say('packing, which compiles the native core for two platforms');
  const further = process.argv[2] ? { FOCKSPACE_FURTHER_PREBUILDS: path.resolve(process.argv[2]) } : {};
  const env = { ...process.env, FOCKSPACE_RELEASE: '1', ...further };
  const { filename } = npmPack(['--ignore-scripts=false'], { env });
  for (const platform of ['linux-x64', 'linux-arm64'])
    requireGlibcFloor(path.join(paths.prebuilds, platform));
  lintPackage(path.join(paths.root, filename));
  console.log(filename);
});
