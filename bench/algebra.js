// Workloads for the operator algebra. peerSeconds are the times of libcommute 1.0 (C++, -O3, one thread) on
// an AMD EPYC. Each timed function reads the size of its result, so that no work is put off.
const {
  c,
  cDag,
  commutator,
  hubbardInt,
  Lattice,
  product,
  slaterInt,
  sum,
  tightBinding,
} = require('fockspace');

function counted(expression) {
  void expression.size;
  return expression;
}

const range = (start, end) => Array.from({ length: end - start }, (_, k) => start + k);

const workloads = [
  {
    name: 'Π (c + c† + 1), 10 modes',
    peerSeconds: 0.21,
    expectedTerms: 59049,
    prepare: () => () => counted(product(range(0, 10).map((i) => c(i).add(cDag(i)).add(1)))),
  },
  {
    name: 'H², 4×4 Hubbard',
    peerSeconds: 0.025,
    expectedTerms: 9960,
    prepare() {
      const lattice = Lattice.square(4, 4);
      const hopping = (spin) => tightBinding(lattice.hoppings(-1), { indices: lattice.indices(spin) });
      const H = counted(sum([hopping('up'), hopping('dn'), hubbardInt(lattice.onSite(4))]));
      return () => counted(H.mul(H));
    },
  },
  {
    name: '[H, S₊S₋], f-shell Slater',
    peerSeconds: 0.096,
    expectedTerms: 0,
    prepare() {
      const H = slaterInt([4, 8, 5, 4]);
      const raising = sum(range(-3, 4).map((m) => cDag(m, 'up').mul(c(m, 'dn'))));
      return () => counted(commutator(H, raising.mul(raising.conj())));
    },
  },
];

module.exports = { workloads };
