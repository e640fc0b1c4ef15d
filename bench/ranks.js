// mpirun -n 2 node bench/ranks.js hubbard14
// One workload's ground-state energy on ranks of one thread. Rank 0 prints the measurements as JSON.
const { groundState } = require('fockspace');
const { world } = require('fockspace/mpi');
const { timed } = require('./measure');
const { checkEnergy } = require('./solve');
const { workloads } = require('./workloads');

async function main(name) {
  const comm = world();
  comm.barrier();
  const idle = process.memoryUsage.rss();
  const { result, seconds } = await timed(() => {
    const { H, basis } = workloads[name].build();
    return groundState(H, { basis, comm, vector: false, threads: 1 });
  });
  const { energy, iterations, basis } = result;
  checkEnergy(name, energy);
  const most = (value) => comm.allReduce(value, { operation: 'max' });
  const measured = {
    dim: basis.dim,
    seconds: most(seconds),
    peakBytes: most(1024 * process.resourceUsage().maxRSS - idle),
    stepBytes: most(comm.bytesReceived / iterations),
  };
  if (comm.rank === 0) console.log(JSON.stringify(measured));
}

main(process.argv[2]);
