const { launch } = require('../../test/mpi/launch');
const { measure } = require('../measure');
const { atLeast, atMost } = require('../report');

function onRanks(ranks, name) {
  const { status, stdout, stderr } = launch(ranks, require.resolve('../ranks'), name);
  if (status !== 0) throw new Error(`${name} failed on ${ranks} ranks:\n${stderr}`);
  return JSON.parse(stdout);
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
    const [one, two, four] = [1, 2, 4].map((ranks) => onRanks(ranks, name));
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
