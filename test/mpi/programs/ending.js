// The last rank ends in the way that the argument names, while the others expect more of it.
const { SymmetricSolver } = require('fockspace');
const { world } = require('fockspace/mpi');

// Before the call of world(), so only the launcher's variable tells the ranks apart.
if (process.argv[2] === 'leavesAtOnce' && process.env.OMPI_COMM_WORLD_RANK === '2') process.exit(0);

const comm = world();
const isLast = comm.rank === comm.size - 1;
const forever = () => new Promise(() => setInterval(() => undefined, 1000));
const levels = (x, y) => x.forEach((value, k) => (y[k] = (k * comm.size + comm.rank) * value));

const endings = {
  throws() {
    if (isLast) throw new Error('the sample has melted');
    comm.barrier();
  },
  async rejectsWhileOthersCompute() {
    if (isLast) await Promise.reject(new Error('the sample has melted'));
    for (;;);
  },
  exits() {
    if (isLast) process.exit(7);
    comm.barrier();
  },
  returns() {
    if (!isLast) comm.barrier();
  },
  leavesAtOnce() {
    comm.barrier();
  },
  isKilled() {
    if (isLast) process.kill(process.pid, 'SIGKILL');
    comm.barrier();
  },
  async exitsInSolve() {
    await new SymmetricSolver(3000).solve(levels, { comm, onProgress: () => isLast && process.exit(0) });
  },
  async abortsWhileOthersAreAway() {
    if (!isLast) await forever();
    const controller = new AbortController();
    setTimeout(() => controller.abort(new Error('out of time')), 100);
    await new SymmetricSolver(3000).solve(levels, { comm, signal: controller.signal }).catch(forever);
  },
};

endings[process.argv[2]]();
