const { timesPeer } = require('../peers');
const { atLeast } = require('../report');
const { medianSolve, medianSolveOfRelease } = require('../solve');

/** Each workload, the same without its symmetry, and the least gain. */
const PAIRS = [
  ['chain24, flip', 'chain24', 1.3],
  ['chain24, mirror', 'chain24', 1],
  ['chain24, half a turn', 'chain24', 1],
  ['chain24, a third of a turn', 'chain24', 1],
  ['chain24, momentum', 'chain24', 1],
  ['j1j2-4x6, mirror', 'j1j2-4x6', 1],
  ['spin1-14, flip', 'spin1-14', 1],
  ['bose12, mirror', 'bose12', 1],
  ['hubbard12, exchange', 'hubbard12', 1.3],
  ['hubbard14k0', 'hubbard14', 10],
  ['hubbard14k0, exchange', 'hubbard14k0', 1],
];

const withVector = (name) => medianSolve(name, undefined, true);

function gains() {
  const plain = new Map();
  const rows = PAIRS.map(([name, without]) => {
    if (!plain.has(without)) plain.set(without, withVector(without));
    const { dim, iterations, seconds } = withVector(name);
    return {
      workload: name,
      dimension: dim,
      steps: iterations,
      seconds,
      gain: plain.get(without).seconds / seconds,
    };
  });
  const targets = rows.map(({ workload, gain }, k) => atLeast(`${workload}, gain`, gain, PAIRS[k][2]));
  return { rows, targets };
}

/** The peer's times are for the energy alone. */
function besideOthers(peers) {
  const rows = [
    ['hubbard14k0', false],
    ['hubbard14k1', false],
    ['chain28k', true],
  ].map(([name, vector]) => {
    const [ours, release] = [medianSolve(name, undefined, vector), medianSolveOfRelease(name, vector)];
    return {
      workload: vector ? name : `${name}, energy alone`,
      dimension: ours.dim,
      steps: ours.iterations,
      seconds: ours.seconds,
      '× release': release && release.seconds / ours.seconds,
      '× peer': vector ? undefined : timesPeer(peers[name], 'seconds', ours, release),
    };
  });
  const targets = [
    ...rows.flatMap((row) =>
      row['× peer'] ? atLeast(`${row.workload}, times the peer`, row['× peer'], 10) : [],
    ),
    ...(rows[2]['× release'] ? [atLeast('chain28k, times the release', rows[2]['× release'], 2)] : []),
  ];
  return { rows, targets };
}

function run(peers) {
  const parts = [gains(), besideOthers(peers)];
  return { rows: parts.flatMap(({ rows }) => rows), targets: parts.flatMap(({ targets }) => targets) };
}

module.exports = { title: 'What a symmetry gains', run };
