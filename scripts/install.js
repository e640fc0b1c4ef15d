// Compiles an installed package in place: with --from-source always, otherwise only if it does not load. It is no
// install script, since package managers refuse those or warn of them. A failed load names this command instead.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { buildAddon } = require('./setup/addon');
const { main, say } = require('./setup/commands');
const { root } = require('./setup/paths');

function loads() {
  return spawnSync(process.execPath, [path.join(root, 'dist/index.js')], { stdio: 'ignore' }).status === 0;
}

main(async () => {
  // A checkout is built by prepare.js.
  if (fs.existsSync(path.join(root, 'lib'))) return;
  if (!process.argv.includes('--from-source') && loads()) return;
  say('building from source');
  await buildAddon();
});
