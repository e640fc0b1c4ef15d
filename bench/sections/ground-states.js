const { timesPeer } = require('../peers');
const { scipy } = require('../references');
const { atLeast, atMost, geometricMean } = require('../report');
const { checkEnergy, medianSolve, medianSolveOfRelease, solveInFourVectors } = require('../solve');
const { PEER_WORKLOADS } = require('../workloads');

function measureWorkload(name, peer) {
  const [full, fullOfRelease] = [medianSolve(name, undefined, true), medianSolveOfRelease(name, true)];
  const [bare, bareOfRelease] = [medianSolve(name), medianSolveOfRelease(name, false)];
  const tight = solveInFourVectors(name, full.dim);
  const reference = scipy(name);
  if (reference) checkEnergy(name, reference.energy);
  return {
    workload: name,
    dimension: full.dim,
    seconds: full.seconds,
    MB: full.peakBytes / 1e6,
    '× release': fullOfRelease && fullOfRelease.seconds / full.seconds,
    '× peer': timesPeer(peer, 'secondsWithVector', full, fullOfRelease),
    'in 4 vectors, s': tight.seconds,
    'in 4 vectors, MB': tight.peakBytes / 1e6,
    'energy alone, s': bare.seconds,
    'alone, × release': bareOfRelease && bareOfRelease.seconds / bare.seconds,
    'alone, × peer': timesPeer(peer, 'seconds', bare, bareOfRelease),
    'SciPy s': reference?.seconds,
    'alone, × SciPy': reference && reference.seconds / bare.seconds,
  };
}

function run(peers) {
  const rows = PEER_WORKLOADS.map((name) => measureWorkload(name, peers[name]));
  const having = (column) => rows.filter((row) => row[column]);
  const meanAtLeast = (title, column, bound) =>
    having(column).length > 0
      ? [atLeast(`${title}, geometric mean`, geometricMean(having(column).map((row) => row[column])), bound)]
      : [];
  const targets = [
    ...meanAtLeast('with the vector, times as fast as the release', '× release', 2),
    ...meanAtLeast('with the vector, times as fast as the peer', '× peer', 20),
    ...meanAtLeast('the energy alone, times as fast as the release', 'alone, × release', 1),
    ...meanAtLeast('the energy alone, times as fast as the peer', 'alone, × peer', 6),
    ...having('alone, × SciPy').map((row) =>
      atLeast(`${row.workload}, times as fast as SciPy`, row['alone, × SciPy'], 8),
    ),
    ...having('in 4 vectors, MB').map((row) =>
      atMost(
        `${row.workload}, MB above idle under a limit`,
        row['in 4 vectors, MB'],
        Math.floor((32 * row.dimension) / 1e6 + 64),
      ),
    ),
  ];
  return { rows, targets };
}

module.exports = { title: 'Ground states, from the parameters', run };
