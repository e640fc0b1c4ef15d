const { atMost } = require('../report');
const { singleSolve } = require('../solve');

/** The most seconds for each. */
const BOUNDS = { heisenberg6x6: 40, 'hubbard4x4, space group': 10, hubbard18k0: 300, hubbard4x4: 60 };

function run() {
  const rows = Object.keys(BOUNDS).map((name) => {
    const { dim, iterations, energy, seconds, peakBytes, idleBytes } = singleSolve(name);
    return {
      workload: name,
      dimension: dim,
      steps: iterations,
      energy: energy.toFixed(10),
      seconds,
      GB: (peakBytes + idleBytes) / 1e9,
    };
  });
  const targets = rows.flatMap(({ workload, seconds, GB }) => [
    atMost(`${workload}, seconds`, seconds, BOUNDS[workload]),
    atMost(`${workload}, GB`, GB, 12),
  ]);
  return { rows, targets };
}

module.exports = { title: 'Large systems, at their published energies', run };
