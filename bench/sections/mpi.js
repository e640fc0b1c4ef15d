const { execFileSync } = require('node:child_process');
const { LOCAL_OPEN_MPI } = require('../../test/mpi/launch');
const { measure } = require('../measure');
const { atLeast, atMost } = require('../report');

/** Each rank is bound to a core, as on a cluster. */
function onRanks(ranks, name) {
  const placement = ['--oversubscribe', '--map-by', 'core', '--bind-to', 'core:overload-allowed'];
  const program = [process.execPath, require.resolve('../ranks'), name];
  return JSON.parse(
    execFileSync('mpirun', [...placement, '-n', String(ranks), ...program], {
      env: { ...process.env, ...LOCAL_OPEN_MPI },
      stdio: ['ignore', 'pipe', 'inherit'],
    }),
  );
}

function run() {
  try {
    require('fockspace/mpi');
  } catch (error) {
    console.error(`The section mpi is skipped. ${error.message}`);
    return {};
  }
  const [rows, targets] = [[], []];
  for (const name of ['hubbard14', 'chain28']) {
    const serial = measure(require.resolve('../solve'), 'solve', name, 1);
    // In turns, since the speed of a machine drifts. The pair of median ratio counts.
    const pairs = [0, 1, 2].map(() => [onRanks(1, name), onRanks(2, name)]);
    const ratio = ([first, second]) => first.seconds / second.seconds;
    const [one, two] = pairs.sort((a, b) => ratio(a) - ratio(b))[1];
    const four = onRanks(4, name);
    for (const [ranks, { dim, seconds, peakBytes, stepBytes }] of [
      ['serial', serial],
      [1, one],
      [2, two],
      [4, four],
    ]) {
      rows.push({
        workload: name,
        ranks,
        seconds,
        'MB above idle': peakBytes / 1e6,
        'MB received a step': stepBytes && stepBytes / 1e6,
        'in shares': stepBytes && stepBytes / ((8 * dim) / ranks),
      });
    }
    targets.push(
      atLeast(`${name}, 2 ranks over 1`, one.seconds / two.seconds, 1.4),
      atMost(
        `${name}, memory of one of 4 ranks over the serial run's`,
        four.peakBytes / serial.peakBytes,
        0.45,
      ),
    );
  }
  return { rows, targets };
}

module.exports = { title: 'Ground-state energy on ranks of one thread; the most of any rank', run };
