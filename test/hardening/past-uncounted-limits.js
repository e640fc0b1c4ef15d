// Symbolic work whose size shows only in doing it, so that it is refused late. The benchmark runs this as a
// program, once for each name, since the garbage of one call would bring the next to the memory cap early.
const S = require('fockspace/symbolic');
const { range, reportRefusals } = require('./refusals');

const { hc, param, product, sum, sumOver } = S;
const [a, aDag] = S.bosonOps('a');
const [f, fDag] = S.fermionOps('f');
const [minus] = S.tlspmOps('s');
const pauli = S.tlsxyzOps('σ');

const hopping = sum(range(30, (i) => fDag(i).mul(f((i + 1) % 30)))).add(hc);
const kerr = sumOver('i', product([param('g', 'i'), aDag('i'), aDag('i'), a('i'), a('i')]));
const coupling = sumOver(
  ['i', 'j'],
  product([param('t', 'i', 'j'), aDag('i'), a('j').add(hc), minus('j').add(hc)]),
);
const recurring = (k) => product([f(`i${k % 6}`), fDag(`j${k % 5}`), a(`i${k}`), aDag(k)]);

const CALLS = {
  'closing a system': () => S.heisenbergEomSystem(kerr.add(coupling.add(hc)), 9),
  'ordering where modes recur': () => S.normalForm(product(range(12, recurring))),
  'cumulants of two-level operators': () => S.expvalAsCorrs(product(range(9, (k) => pauli[k % 3](`i${k}`)))),
  'an ordered power with shared modes': () => hopping.withAutoNormalForm(true).pow(8),
};

const name = process.argv[2];
if (require.main === module) reportRefusals({ [name]: CALLS[name] });

module.exports = Object.keys(CALLS);
