// Starts a program of programs/ on ranks of this machine, which talk through shared memory.
const { spawnSync } = require('node:child_process');
const path = require('node:path');

const LOCAL_OPEN_MPI = {
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_btl: 'self,vader',
  // Containers forbid reading the memory of another process.
  OMPI_MCA_btl_vader_single_copy_mechanism: 'none',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_MCA_plm_rsh_agent: 'false',
  OMPI_MCA_mpi_yield_when_idle: '1',
};

/** With 0 ranks, the program runs without mpirun. Returns its `status`, `stdout` and `stderr`. A hang throws. */
function launch(ranks, program, ...args) {
  const mpirun = ranks > 0 ? ['mpirun', '--oversubscribe', '--bind-to', 'none', '-n', String(ranks)] : [];
  const [command, ...rest] = [
    ...mpirun,
    process.execPath,
    path.resolve(__dirname, 'programs', program),
    ...args,
  ];
  const env = { ...process.env, ...LOCAL_OPEN_MPI };
  const result = spawnSync(command, rest, { encoding: 'utf8', env, timeout: 240000 });
  if (result.error) throw new Error(`${program}: ${result.error.message}\n${result.stdout}${result.stderr}`);
  return result;
}

/** Runs a program that is written with programs/checks.js, and expects every check to pass on every rank. */
function expectChecksToPass(ranks, program, ...args) {
  const { status, stdout, stderr } = launch(ranks, program, ...args);
  if (status !== 0) throw new Error(`${program} ended with status ${status}:\n${stdout}${stderr}`);
  expect(stdout).toContain(`all checks passed on ${Math.max(ranks, 1)} ranks`);
}

module.exports = { LOCAL_OPEN_MPI, expectChecksToPass, launch };
