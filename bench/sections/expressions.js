const { c, cDag, constant } = require('fockspace');
const { workloads } = require('../algebra');
const { measure, medianRun, requireClose, shortest, timed } = require('../measure');
const { atLeast, atMost } = require('../report');

const probes = {
  algebra(position) {
    const { name, prepare, expectedTerms } = workloads[position];
    const work = prepare();
    requireClose(name, work().size, expectedTerms, 0);
    return { seconds: shortest(10, work) };
  },

  async accumulate(count) {
    const { result, seconds } = await timed(() => {
      let H = constant(0);
      for (let i = 0; i < count; i++) H = H.add(cDag(i).mul(c(i + 1)));
      return H.size;
    });
    requireClose('the sum', result, count, 0);
    return { seconds };
  },

  shortLivedProducts(count) {
    let terms = 0;
    for (let i = 0; i < count; i++) terms += c(i).mul(cDag(i)).size;
    requireClose('the products', terms, 2 * count, 0);
  },
};

function run(peers) {
  const rows = workloads.map(({ name, peerSeconds }, position) => {
    const { seconds } = measure(__filename, 'algebra', position);
    const peer = peers[name] ?? { peer: 'libcommute 1.0, quoted', seconds: peerSeconds };
    return {
      workload: name,
      ms: 1000 * seconds,
      peer: peer.peer,
      'peer ms': 1000 * peer.seconds,
      '× peer': peer.seconds / seconds,
    };
  });
  const targets = rows.map((row) => atLeast(`${row.workload}, times as fast as the peer`, row['× peer'], 10));
  const [short, long] = [5e4, 2e5].map((count) => medianRun(__filename, 'accumulate', count).seconds);
  const [few, many] = [2e5, 2e6].map((count) => measure(__filename, 'shortLivedProducts', count).peakBytes);
  rows.push({ workload: 'H = H.add(term), 200,000 times', ms: 1000 * long });
  targets.push(
    atMost('time a term for 200,000 additions over 50,000', long / short / 4, 1.5),
    atMost('MB more after 2,000,000 products than after 200,000', (many - few) / 1e6, 32),
  );
  return { rows, targets };
}

module.exports = { title: 'Expressions', probes, run };
