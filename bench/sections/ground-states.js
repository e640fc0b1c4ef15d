const { scipy } = require('../references');
const { atLeast, atMost, geometricMean } = require('../report');
const { checkEnergy, medianSolve } = require('../solve');
const { PEER_WORKLOADS } = require('../workloads');

/** Those that take a stored matrix where memory allows. */
const STORED = ['chain28k'];

function run(peers) {
  const [rows, targets, peerRatios] = [[], [], []];
  for (const name of PEER_WORKLOADS) {
    const [ours, reference, peer] = [medianSolve(name), scipy(name), peers[name]];
    const row = {
      workload: name,
      dimension: ours.dim,
      steps: ours.iterations,
      seconds: ours.seconds,
      'MB above idle': ours.peakBytes / 1e6,
    };
    if (!STORED.includes(name))
      targets.push(
        atMost(`${name}, MB above idle`, ours.peakBytes / 1e6, Math.floor((24 * ours.dim) / 1e6 + 64)),
      );
    if (reference) {
      checkEnergy(name, reference.energy);
      Object.assign(row, {
        'SciPy s': reference.seconds,
        'SciPy MB': reference.peakBytes / 1e6,
        '× SciPy': reference.seconds / ours.seconds,
      });
      targets.push(atLeast(`${name}, times as fast as SciPy`, row['× SciPy'], 8));
    }
    if (peer) {
      Object.assign(row, {
        peer: peer.peer,
        'peer s': peer.seconds,
        'peer MB': peer.peakBytes && peer.peakBytes / 1e6,
        '× peer': peer.seconds / ours.seconds,
      });
      peerRatios.push(row['× peer']);
      targets.push(atLeast(`${name}, times as fast as the peer`, row['× peer'], 3));
      if (peer.peakBytes)
        targets.push(
          atMost(
            `${name}, share of the peer's memory`,
            (ours.peakBytes + ours.idleBytes) / peer.peakBytes,
            1,
          ),
        );
    }
    rows.push(row);
  }
  if (peerRatios.length > 0) {
    targets.push(atLeast('geometric mean over the peer', geometricMean(peerRatios), 6));
  }
  return { rows, targets };
}

module.exports = { title: 'Ground-state energy, from the parameters', run };
