// npm run test:mpi: builds the addon of fockspace/mpi and runs test/mpi/*.mpi.js. Arguments go to jest.
const { spawnSync } = require('node:child_process');
const { main } = require('./setup/commands');
const { buildMpiAddon } = require('./setup/mpi-addon');
const { provideOpenMpi } = require('./setup/open-mpi');
const { root } = require('./setup/paths');

main(() => {
  Object.assign(process.env, provideOpenMpi());
  buildMpiAddon();
  const jest = [
    require.resolve('jest/bin/jest'),
    '--testMatch=**/mpi/*.mpi.js',
    '--runInBand',
    ...process.argv.slice(2),
  ];
  process.exitCode = spawnSync(process.execPath, jest, { cwd: root, stdio: 'inherit' }).status ?? 1;
});
