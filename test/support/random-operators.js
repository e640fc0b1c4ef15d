// Random operators on fermions, bosons and spins together, between random sectors.
const fc = require('fast-check');
const fs = require('fockspace');
const systems = require('./systems');

const { a, aDag, c, cDag, HilbertSpace, n, product, sector, spin, sum } = fs;

/** Of the indices, so that idle modes fit in between. */
const SPACING = 20;

const fermion = (i) => ({
  mode: fs.makeSpaceFermion(i),
  raise: cDag(i),
  lower: c(i),
  count: n(i),
  offset: 0,
});
const boson = (dim) => (i) => ({
  mode: fs.makeSpaceBoson(dim, i),
  raise: aDag(i),
  lower: a(i),
  count: aDag(i).mul(a(i)),
  offset: 0,
});
const spinOf = (s) => (i) => ({
  mode: fs.makeSpaceSpin(s, i),
  raise: spin(s).Sp(i),
  lower: spin(s).Sm(i),
  count: spin(s).Sz(i),
  offset: s,
});

const sites = fc
  .array(
    fc.constantFrom(
      fermion,
      fermion,
      fermion,
      fermion,
      boson(1),
      boson(3),
      spinOf(0.5),
      spinOf(0.5),
      spinOf(1),
      spinOf(1.5),
    ),
    { minLength: 1, maxLength: 9, size: 'max' },
  )
  .map((makers) => makers.map((make, i) => make(SPACING * i)))
  .filter((all) => all.reduce((dim, { mode }) => dim * mode.dim, 1) <= 2000);
const pick = fc.nat(1000);
const coefficient = fc.integer({ min: -20, max: 20 }).map((x) => x / 7);

/** Products that change the total occupation by `change`. */
function operatorOn(all, terms, change, isComplex) {
  const at = (k) => all[k % all.length];
  return sum(
    terms.map(({ hops, counts, extra, re, im }) =>
      product([
        isComplex ? { re, im } : re,
        ...systems.range(Math.abs(change)).map((k) => at(extra + k)[change > 0 ? 'raise' : 'lower']),
        ...hops.flatMap(([to, from]) => [at(to).raise, at(from).lower]),
        ...counts.map((k) => at(k).count),
      ]),
    ),
  );
}

const problems = fc.record({
  all: sites,
  terms: fc.array(
    fc.record({
      hops: fc.array(fc.tuple(pick, pick), { maxLength: 2 }),
      counts: fc.array(pick, { maxLength: 2 }),
      extra: pick,
      re: coefficient,
      im: coefficient,
    }),
    { minLength: 1, maxLength: 10 },
  ),
  change: fc.constantFrom(0, 0, 0, 1, -1, 2),
  modulo: fc.constantFrom(undefined, undefined, 2, 3, 'free'),
  forbidden: fc.array(fc.tuple(pick, pick), { maxLength: 2 }),
  isComplex: fc.boolean(),
  vectorIsComplex: fc.boolean(),
});

/** `extra` has further modes, and further conditions on all. */
function build({ all, terms, change, modulo, forbidden, isComplex }, extra = {}) {
  const space = new HilbertSpace([...all.map(({ mode }) => mode), ...(extra.modes ?? [])]);
  const occupation = (k) => all[k % all.length].count.add(all[k % all.length].offset);
  const total = sum(all.map((_, k) => occupation(k)));
  const half = Math.floor(all.reduce((most, { mode }) => most + mode.dim - 1, 0) / 2);
  const forbid = forbidden.map(([i, j]) => occupation(i).mul(occupation(j)));
  const sectorAt = (value) =>
    sector(space, {
      fix: [...(modulo === 'free' ? [] : [{ operator: total, value, modulo }]), ...(extra.fix ?? [])],
      forbid: [...forbid, ...(extra.forbid ?? [])],
      limit: extra.limit,
    });
  const from = sectorAt(half);
  const to = change === 0 || modulo === 'free' ? from : sectorAt(half + change);
  return { operator: operatorOn(all, terms, change, isComplex), from, to };
}

module.exports = { build, problems, SPACING };
