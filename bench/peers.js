// Another package's timings: { "<workload>": { "seconds": 9.2, "secondsWithVector": 17 } }
// An entry may hold the same two figures for the first release, from the peer's run, as "release".
const { readFileSync } = require('node:fs');

function readPeers(file) {
  const bytes = readFileSync(file);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  const peers = JSON.parse(new TextDecoder(encoding).decode(bytes));
  const faulty = Object.keys(peers).find((name) => !(peers[name]?.seconds > 0));
  if (faulty) throw new Error(`'${faulty}' has no positive "seconds".`);
  return peers;
}

/** A peer's time from another run carries over through the release, where that was timed in both. */
function timesPeer(peer, field, ours, release) {
  if (!peer?.[field]) return undefined;
  const releaseThen = peer.release?.[field];
  const slowdown = release && releaseThen ? release.seconds / releaseThen : 1;
  return (slowdown * peer[field]) / ours.seconds;
}

module.exports = { readPeers, timesPeer };
