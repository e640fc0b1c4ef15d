// Runs before packing (prepack), and after `npm install` in a clone (postprepare), which is also how npm installs from
// a git URL. As `prepare` it would serve both, but npm warns of that script in every tarball that it installs.
const fs = require('node:fs');
const path = require('node:path');
const { buildAddon } = require('./setup/addon');
const { main } = require('./setup/commands');
const { makeArm64Prebuild } = require('./setup/cross');
const { installDependencies } = require('./setup/dependencies');
const { copyLicenses } = require('./setup/licenses');
const paths = require('./setup/paths');
const { makePrebuild } = require('./setup/prebuild');
const { compileTypeScript } = require('./setup/typescript');

/** Nothing left from deleted sources or earlier packs may travel. */
function removeOldOutput() {
  for (const folder of [path.join(paths.root, 'dist'), paths.prebuilds]) {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

main(async () => {
  const { npm_command: command } = process.env;
  installDependencies();
  if (command === 'pack' || command === 'publish') {
    // A package for other machines.
    removeOldOutput();
    makePrebuild();
    copyLicenses(paths.prebuild);
    // Set by scripts/package.js.
    const { FOCKSPACE_RELEASE: isRelease, FOCKSPACE_FURTHER_PREBUILDS: further } = process.env;
    if (isRelease) await makeArm64Prebuild();
    if (further) fs.cpSync(further, paths.prebuilds, { recursive: true });
  } else {
    // Installing from a git URL leaves build/ behind, so this machine's build travels as the prebuild.
    await buildAddon();
    await buildAddon(paths.prebuild);
    copyLicenses(paths.prebuild);
  }
  compileTypeScript();
});
