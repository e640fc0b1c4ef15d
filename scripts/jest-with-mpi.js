// Builds the addon of fockspace/mpi, and runs jest with these arguments where that addon loads.
const { spawnSync } = require('node:child_process');
const { main } = require('./setup/commands');
const { buildMpiAddon } = require('./setup/mpi-addon');
const { provideOpenMpi } = require('./setup/open-mpi');
const { root } = require('./setup/paths');

main(() => {
  Object.assign(process.env, provideOpenMpi());
  buildMpiAddon();
  const jest = [require.resolve('jest/bin/jest'), ...process.argv.slice(2)];
  process.exitCode = spawnSync(process.execPath, jest, { cwd: root, stdio: 'inherit' }).status ?? 1;
});
