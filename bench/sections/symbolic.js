// The symbolic algebra. Each call starts from nothing. As for expressions, the shortest of ten counts; the
// first, in which Node compiles the code, is listed beside it.
const S = require('fockspace/symbolic');
const { medianRun, requireClose, shortest, timed } = require('../measure');
const { atMost } = require('../report');

const { hc, product, realParam, sumOver } = S;

function fermionRule(left, right, algebra) {
  const order = right.dagger - left.dagger || left.label - right.label;
  if (order <= 0) return order === 0 ? 0 : undefined;
  return algebra
    .product(right, left)
    .neg()
    .add(left.label === right.label ? 1 : 0);
}

const workloads = [
  {
    name: 'Π (c + c† + 1), 10 modes, by a rule in JavaScript',
    size: 59049,
    bound: 210, // libcommute 1.0 with its built-in fermions, on an AMD EPYC
    work() {
      const algebra = new S.FactorAlgebra(fermionRule, { autoNormalForm: true });
      const field = (label) =>
        S.sum([algebra.product({ label, dagger: false }), algebra.product({ label, dagger: true }), 1]);
      return product(Array.from({ length: 10 }, (_, label) => field(label)));
    },
  },
  {
    name: 'a^30 a†^30 in normal form',
    size: 31,
    bound: 10,
    work() {
      const [a, aDag] = S.bosonOps('a');
      return S.normalForm(a().pow(30).mul(aDag().pow(30)));
    },
  },
  {
    name: 'second-order cumulant equations, many modes and atoms',
    size: 15,
    bound: 500,
    work() {
      const [a, aDag] = S.bosonOps('a');
      const [x, , z] = S.tlsxyzOps('σ');
      const [lower] = S.tlspmOps('σ');
      const H = S.sum([
        sumOver('i', product([realParam('ω', 'i'), aDag('i'), a('i')])),
        sumOver('α', realParam('ε', 'α').mul(z('α'))).div(2),
        sumOver(['i', 'α'], product([realParam('g', 'i', 'α'), a('i').add(hc), x('α')])),
      ]);
      const lindblad = [{ operator: lower('α'), rate: realParam('γ', 'α'), sumOver: 'α' }];
      return S.heisenbergEomSystem(H, 2, { lindblad, cumulants: true });
    },
  },
];

const probes = {
  async symbolic(position) {
    const { name, size, work } = workloads[position];
    const { result, seconds } = await timed(() => work().size);
    requireClose(name, result, size, 0);
    return { firstSeconds: seconds, seconds: shortest(10, () => work().size) };
  },
};

function run() {
  const rows = workloads.map(({ name, size }, position) => {
    const { seconds, firstSeconds } = medianRun(__filename, 'symbolic', position);
    return {
      workload: name,
      'terms or equations': size,
      ms: 1000 * seconds,
      'first call, ms': 1000 * firstSeconds,
    };
  });
  return {
    rows,
    targets: rows.map(({ workload, ms }, k) => atMost(`ms for ${workload}`, ms, workloads[k].bound)),
  };
}

module.exports = { title: 'Symbolic algebra', probes, run };
