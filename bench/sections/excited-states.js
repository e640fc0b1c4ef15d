const { eigenstates, groundState } = require('fockspace');
const { medianRun, requireClose, THREADS, timed } = require('../measure');
const { scipy } = require('../references');
const { atLeast } = require('../report');
const { checkEnergy } = require('../solve');
const { workloads } = require('../workloads');

const probes = {
  async lowest(name, count, searchesSectors) {
    const { result, seconds } = await timed(() => {
      const { H, basis } = workloads[name].build();
      const options = { basis: searchesSectors ? undefined : basis, threads: THREADS };
      return count > 1 ? eigenstates(H, { ...options, count }) : groundState(H, options);
    });
    const energies = result.energies ? [...result.energies] : [result.energy];
    checkEnergy(name, energies[0]);
    return { seconds, energies, iterations: result.iterations };
  },
};

function run() {
  const cases = [
    ['hubbard12, 10 states', 'hubbard12', 10, false],
    ['hubbard12, ground state', 'hubbard12', 1, false],
    ['chain24, ground state', 'chain24', 1, false],
    ['chain24, ground state of all sectors', 'chain24', 1, true],
  ];
  const results = cases.map(([, ...args]) => medianRun(__filename, 'lowest', ...args));
  const rows = results.map(({ seconds, iterations, peakBytes }, k) => ({
    workload: cases[k][0],
    steps: iterations,
    seconds,
    'MB above idle': peakBytes / 1e6,
  }));
  const reference = scipy('hubbard12', 10);
  if (!reference) return { rows };
  // SciPy may miss copies of a level, so each of its values is sought among ours, as far as these reach.
  const ours = results[0].energies;
  for (const energy of reference.energies.filter((value) => value < ours.at(-1) + 1e-8)) {
    requireClose('hubbard12', Math.min(...ours.map((value) => Math.abs(value - energy))), 0, 1e-8);
  }
  rows[0]['SciPy s'] = reference.seconds;
  return {
    rows,
    targets: [atLeast('10 states, times as fast as SciPy', reference.seconds / results[0].seconds, 4)],
  };
}

module.exports = { title: 'States with their vectors', probes, run };
