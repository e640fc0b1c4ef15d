// A call just past each limit of the symbolic algebra in docs/limits.md, for past-limits.js.
const S = require('fockspace/symbolic');
const { range } = require('./refusals');

const { heisenbergEomSystem, hc, normalForm, param, product, sum, sumOver } = S;
const [a, aDag] = S.bosonOps('a');
const [f, fDag] = S.fermionOps('f');
const [d] = S.fermionOps('d');
const [x] = S.tlsxyzOps('σ');

const total = (count, term) => sum(range(count, term));
const string = (count, factor) => product(range(count, factor));
const ordered = (e) => e.withAutoNormalForm(true);
const wick = (count) => string(count, (k) => a(`i${k}`)).mul(string(count, (k) => aDag(`j${k}`)));
const kerr = () => product([aDag(), aDag(), a(), a()]).add(a().add(hc));
const hopping = () => sumOver(['i', 'j'], aDag('i').mul(a('j')));

module.exports = {
  'terms of a symbolic product': () => total(1415, a).mul(total(1415, aDag)),
  'terms of a product of many factors': () => string(21, (k) => a(k).add(1)),
  'terms of an ordered product': () => string(14, (k) => ordered(f(k).add(hc).add(1))),
  'terms of a symbolic power': () => a().add(hc).pow(21),
  'terms of an ordered square': () => ordered(total(2001, a)).pow(2),
  'pairs in a product': () => ordered(total(3163, a)).pow(2),
  'pairs in a power': () => ordered(a().add(hc)).pow(200),
  'terms formed by ordering symbols': () => normalForm(wick(8)),
  'terms formed by ordering modes': () => normalForm(string(20, f).mul(string(20, fDag))),
  'terms formed by ordering sums': () => normalForm(hopping().pow(12)),
  'terms formed by ordering powers': () => normalForm(a().pow(5000).mul(aDag().pow(5000))),
  'terms formed by a change of basis': () => normalForm(string(19, x), { basis: 'pm' }),
  'terms formed in the vacuum': () => S.vacExpVal(wick(10)),
  'operators in a cumulant expansion': () => S.expvalAsCorrs(string(12, a)),
  'terms formed by many expansions': () => S.corrAsExpvals(total(48, (k) => string(9, (i) => a(k, i)))),
  'terms formed by a filter': () => S.dropcorr(2)(S.expval(string(12, a))),
  'terms formed by an equation': () => S.heisenbergEom(total(708, a), total(708, aDag)),
  'terms formed by substituting': () => S.substitute(hopping(), { ranges: 1001 }),
  'terms formed by converting': () => S.toExpression([hopping(), hopping()], { ranges: 708 }),
  'terms formed by a parity': () => S.toExpression([total(20, d), f(0)]),
  'terms formed by compiling': () => heisenbergEomSystem(hopping(), 1).compile({ ranges: 1001 }),
  'factors in a term': () => a().pow(10_000).mul(a()),
  'sums in a term': () => sumOver('i', a('i')).pow(25),
  'bits of a coefficient': () => S.scalar(2n ** 32_767n).mul(2),
  'length of a name': () => param('g'.repeat(101)),
  'names in a group': () => S.fermionGroup(range(101, (k) => `f${k}`)),
  'equations in a system': () => heisenbergEomSystem(kerr(), 99),
  'length of a variable': () => heisenbergEomSystem(kerr(), (e) => e),
  'steps of a rule': () =>
    normalForm(new S.FactorAlgebra((left, right, algebra) => algebra.product(right, left)).product('p', 'q')),
};
