const { execFileSync } = require('node:child_process');

const run = (...command) => execFileSync('npx', command, { stdio: 'inherit' });
run('cmake-js', 'build', '--log-level=error', `--CDFOCKSPACE_SYSROOT=${process.env.FOCKSPACE_SYSROOT}`);
run('tsc');
