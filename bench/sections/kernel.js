const fockspace = require('fockspace');
const { measure, shortest, THREADS } = require('../measure');
const { vectorUpdateSeconds } = require('../references');
const { atLeast, atMost, geometricMean } = require('../report');
const { medianSolve } = require('../solve');
const { PEER_WORKLOADS, workloads } = require('../workloads');

const { HilbertSpace, LOperator, NFermionMultiSectorView } = fockspace;

const someVector = (length) => new Float64Array(length).map((_, i) => Math.sin(i));

const probes = {
  apply(name) {
    const { H, basis } = workloads[name].build();
    const operator = new LOperator(H, basis, { threads: THREADS });
    const [x, y] = [someVector(basis.dim), someVector(basis.dim)];
    return { seconds: shortest(basis.dim > 1e7 ? 6 : 30, () => operator.apply(x, y)) };
  },

  applyInView(labels) {
    const { H, basis } = workloads.hubbard12.build();
    const space = new HilbertSpace(H);
    const sectors = labels.map((label) => ({
      indices: Array.from({ length: 12 }, (_, i) => [i, label]),
      N: 6,
    }));
    const [x, y] = [0, 1].map(() => new NFermionMultiSectorView(someVector(basis.dim), space, sectors));
    const operator = new LOperator(H, space, { threads: THREADS });
    return { seconds: shortest(30, () => operator.apply(x, y)) };
  },
};

function run() {
  const results = {};
  const rows = [...PEER_WORKLOADS, 'chain28', 'chain24-scrambled'].map((name) => {
    const [solve, serial] = [medianSolve(name), medianSolve(name, 1)];
    const [application, limit] = [measure(__filename, 'apply', name).seconds, vectorUpdateSeconds(solve.dim)];
    results[name] = { ...solve, application, speedUp: serial.seconds / solve.seconds };
    return {
      workload: name,
      'apply, ns a state': (1e9 * application) / solve.dim,
      'y = x + b·y': (1e9 * limit) / solve.dim,
      'apply / limit': application / limit,
      'Lanczos step': solve.stepNanoseconds,
      '2 threads / 1, step': serial.stepNanoseconds / solve.stepNanoseconds,
      'whole solve': results[name].speedUp,
    };
  });
  const view = Math.max(
    ...[
      ['up', 'dn'],
      ['dn', 'up'],
    ].map((labels) => measure(__filename, 'applyInView', labels).seconds),
  );
  const targets = [
    ...PEER_WORKLOADS.map((name) => atLeast(`${name}, 2 threads over 1`, results[name].speedUp, 1.6)),
    atLeast(
      '2 threads over 1, geometric mean',
      geometricMean(PEER_WORKLOADS.map((name) => results[name].speedUp)),
      1.6,
    ),
    atMost(
      'a step on chain28 over one on chain24, per state',
      results.chain28.stepNanoseconds / results.chain24.stepNanoseconds,
      1.5,
    ),
    atMost(
      'chain24 with scrambled sites over chain24',
      results['chain24-scrambled'].seconds / results.chain24.seconds,
      1.2,
    ),
    atMost('hubbard12 in a multisector view over a sector', view / results.hubbard12.application, 4),
  ];
  return { rows, targets };
}

module.exports = { title: 'One application, against the memory limit', probes, run };
