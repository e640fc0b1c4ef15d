// The addon against conda-forge's MPICH and its PARPACK, which micromamba puts into build/mpich.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../support/programs');
const { Installed } = require('./installed');

const prefix = path.join(root, 'build/mpich');

function provideMpich() {
  if (fs.existsSync(path.join(prefix, 'lib/libparpack.so'))) return true;
  const packages = ['mpich', 'arpack=*=mpi_mpich*'];
  const options = ['--yes', '--quiet', '--override-channels', '--channel=conda-forge', `--prefix=${prefix}`];
  const { status, error, stderr } = spawnSync('micromamba', ['create', ...options, ...packages]);
  if (status === 0) return true;
  fs.rmSync(prefix, { recursive: true, force: true });
  process.stderr.write(`MPICH is not tested, since micromamba failed: ${error?.message ?? stderr}\n`);
  return false;
}

// Without the folders of the Open MPI that the other tests use.
const env = { LD_LIBRARY_PATH: '', LIBRARY_PATH: '' };

(provideMpich() ? describe : describe.skip)('with MPICH', () => {
  let installed, built;
  beforeAll(() => {
    installed = new Installed();
    // Copies, so that they load the installed package.
    for (const folder of ['test/mpi/programs', 'test/support']) {
      fs.cpSync(path.join(root, folder), path.join(installed.folder, folder), { recursive: true });
    }
    built = installed.buildMpi({ ...env, MPICC: path.join(prefix, 'bin/mpicc') });
  });
  afterAll(() => installed.remove());

  const launch = (ranks, program, ...args) =>
    spawnSync(path.join(prefix, 'bin/mpirun'), ['-n', String(ranks), process.execPath, program, ...args], {
      cwd: path.join(installed.folder, 'test/mpi/programs'),
      env: { ...process.env, ...env },
      encoding: 'utf8',
      timeout: 240000,
    });

  test('build-mpi finds the PARPACK that lies beside it', () => {
    expect(built).toMatchObject({ status: 0, stdout: expect.stringContaining('and PARPACK') });
  });

  test.each(['world.js', 'arpack.js'])('%s passes on 2 ranks', (program) => {
    expect(launch(2, program)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('all checks passed on 2 ranks'),
    });
  });

  test('all ranks end if one throws', () => {
    const { status, stderr } = launch(2, 'ending.js', 'throws');
    expect(stderr).toMatch(/the sample has melted/);
    expect(status).toBeGreaterThan(0);
  });

  test('a script in the shell of a Slurm step is a world of one', () => {
    const step = { SLURM_STEP_NUM_TASKS: '4', SLURM_PROCID: '0', SLURM_PTY_PORT: '1' };
    const { stdout } = installed.node(['test/mpi/programs/world.js'], {
      ...env,
      ...step,
      SLURM_TASK_PID: `${process.pid}`,
    });
    expect(stdout).toContain('all checks passed on 1 ranks');
  });
});
