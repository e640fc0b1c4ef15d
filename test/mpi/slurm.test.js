// Which processes of a Slurm step are ranks. A shell stands in for the task, with the variables that srun sets.
const { spawnSync } = require('node:child_process');
const path = require('node:path');

const environment = path.join(__dirname, '../../dist/mpi/environment.js');
const node = '"$NODE" -p "require(process.env.MODULE).readLaunch().isLaunched"';
const begin = 'export SLURM_TASK_PID=$$';
const tasks = {
  'a shell': { args: [], input: `${begin}\n${node}\ntrue\n` },
  'a script': { args: ['-c', `${begin}; ${node}; true`] },
  Node: { args: ['-c', `${begin}; exec ${node}`] },
  unknown: { args: ['-c', node] },
};
const pty = { SLURM_PTY_PORT: '1' };
const pmix = { PMIX_RANK: '0' };
const pmi2 = { PMI_RANK: '0', PMI_SIZE: '4' };

(process.platform === 'linux' ? test : test.skip).each([
  [false, 'a shell', pty],
  [false, 'a shell', { ...pty, ...pmix }],
  [false, 'a shell', { ...pty, ...pmi2 }],
  [false, 'a script', pty],
  [false, 'unknown', {}],
  [true, 'a shell', { ...pty, OMPI_COMM_WORLD_SIZE: '2' }],
  [true, 'a shell', { ...pty, ...pmi2, MPI_LOCALNRANKS: '4' }],
  [true, 'a shell', pmix],
  [true, 'a script', {}],
  [true, 'a script', pmix],
  [true, 'a script', { ...pty, ...pmix }],
  [true, 'a script', { ...pty, SLURM_PROCID: '1' }],
  [true, 'Node', {}],
  [true, 'Node', { ...pty, ...pmi2 }],
  [true, 'unknown', pmix],
])('is a rank: %s, if the task is %s, with %j', (isRank, task, variables) => {
  const step = { SLURM_STEP_NUM_TASKS: '4', SLURM_PROCID: '0', ...variables };
  const env = { PATH: process.env.PATH, NODE: process.execPath, MODULE: environment, ...step };
  const { args, input } = tasks[task];
  expect(spawnSync('sh', args, { input, env, encoding: 'utf8' }).stdout).toBe(`${isRank}\n`);
});
