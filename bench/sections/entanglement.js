const { groundState } = require('fockspace');
const { entanglementEntropy } = require('fockspace/subsystem');
const { measure, requireClose, THREADS, timed } = require('../measure');
const { atMost } = require('../report');
const { checkEnergy } = require('../solve');
const { workloads } = require('../workloads');

const CUTS = [
  ['chain24', 12],
  ['chain24', 1],
  ['hubbard12', 6],
  ['spin1-14', 7],
];

const probes = {
  async cut(name, sites) {
    const { H, basis } = workloads[name].build();
    const ground = await timed(() => groundState(H, { basis, threads: THREADS }));
    checkEnergy(name, ground.result.energy);
    const entropyFrom = (first) => {
      const isInside = ({ indices }) => indices.at(0) >= first && indices.at(0) < first + sites;
      const modes = basis.space.elementarySpaces.filter(isInside);
      return timed(() => entanglementEntropy(ground.result.vector, basis, modes, { threads: THREADS }));
    };
    // On a ring, the entropy does not depend on where the block starts.
    const runs = [await entropyFrom(0), await entropyFrom(1), await entropyFrom(3)];
    for (const { result } of runs) requireClose(`The entropy of ${name}`, result, runs[0].result, 1e-6);
    const seconds = runs.map((run) => run.seconds).sort((a, b) => a - b)[1];
    return { entropy: runs[0].result, seconds, vectorSeconds: ground.seconds };
  },
};

function run() {
  const rows = CUTS.map(([workload, sites]) => {
    const { entropy, seconds, vectorSeconds } = measure(__filename, 'cut', workload, sites);
    return {
      workload,
      sites,
      entropy,
      seconds,
      'ground-state vector': vectorSeconds,
      ratio: seconds / vectorSeconds,
    };
  });
  return { rows, targets: [atMost('half of chain24 over its ground-state vector', rows[0].ratio, 1)] };
}

module.exports = { title: 'The entanglement entropy of a block of sites', probes, run };
