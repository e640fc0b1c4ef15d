const { atMost } = require('../report');
const { singleSolve } = require('../solve');

function run() {
  const rows = ['heisenberg6x6', 'hubbard4x4'].map((name) => {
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
    atMost(`${workload}, seconds`, seconds, workload === 'hubbard4x4' ? 60 : 300),
    atMost(`${workload}, GB`, GB, 12),
  ]);
  return { rows, targets };
}

module.exports = { title: 'Large systems, at their published energies', run };
