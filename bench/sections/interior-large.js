const { measure } = require('../measure');
const { atMost } = require('../report');
const { probes } = require('./interior');

function run() {
  const { seconds, dim, iterations, peakBytes, idleBytes } = measure(__filename, 'interior', 20);
  const GB = (peakBytes + idleBytes) / 1e9;
  return {
    rows: [{ spins: 20, dimension: dim, applications: iterations, seconds, GB }],
    targets: [atMost('20 spins, seconds', seconds, 600), atMost('20 spins, GB', GB, 4)],
  };
}

module.exports = { title: '50 interior states of 20 spins', probes, run };
