// Small standard systems, written out so that tests of the solvers do not rest on fockspace/models.
const { a, aDag, c, cDag, eigenstatesSync, hc, n, product, sector, spin, sum } = require('fockspace');
const { randomVector } = require('./reference');

const range = (count) => Array.from({ length: count }, (_, i) => i);
const ringBonds = (sites) => range(sites).map((i) => [i, (i + 1) % sites]);
const phase = (angle) => ({ re: Math.cos(angle), im: Math.sin(angle) });

function heisenbergRing(sites, s = 0.5, label = (i) => i) {
  const S = spin(s);
  const bond = ([i, j]) =>
    sum([S.Sx, S.Sy, S.Sz].map((component) => component(label(i)).mul(component(label(j)))));
  return sum(ringBonds(sites).map(bond));
}

const totalSz = (sites, s = 0.5) => sum(range(sites).map((i) => spin(s).Sz(i)));
const electrons = (sites, spinLabel) => sum(range(sites).map((i) => n(i, spinLabel)));
const bosons = (sites) => sum(range(sites).map((i) => aDag(i).mul(a(i))));

function hubbardRing(sites, U = 4, t = -1) {
  const hops = ringBonds(sites).flatMap(([i, j]) => ['up', 'dn'].map((s) => cDag(i, s).mul(c(j, s)).mul(t)));
  return sum(hops)
    .add(hc)
    .add(sum(range(sites).map((i) => n(i, 'up').mul(n(i, 'dn')).mul(U))));
}

function boseRing(sites) {
  const hops = sum(ringBonds(sites).map(([i, j]) => aDag(i).mul(a(j)).neg())).add(hc);
  return hops.add(sum(range(sites).map((i) => aDag(i).pow(2).mul(a(i).pow(2)).mul(2))));
}

/** Σ U_ijkl c†_i c†_j c_k c_l + h.c. with random complex U. */
function randomTwoBody(modes) {
  const term = (coupling, k) =>
    product([
      coupling,
      ...[cDag, cDag, c, c].map((make, place) => make(Math.floor(k / modes ** place) % modes)),
    ]);
  return sum([...randomVector(modes ** 4, true)].map(term)).add(hc);
}

const fixSz = (sites, value = 0, s = 0.5) => [{ operator: totalSz(sites, s), value }];
const fixElectrons = (sites, up, dn) => [
  { operator: electrons(sites, 'up'), value: up },
  { operator: electrons(sites, 'dn'), value: dn },
];

function translation(sites, momentum) {
  return {
    map: ([i, ...rest]) => [(i + 1) % sites, ...rest],
    eigenvalue: phase((2 * Math.PI * momentum) / sites),
  };
}

function spinRingAtRest(sites) {
  const H = heisenbergRing(sites);
  return { H, basis: sector(H, { fix: fixSz(sites) }) };
}

/** All levels in a basis, which may be empty. */
const allLevels = (H, basis) =>
  basis.dim === 0 ? [] : [...eigenstatesSync(H, { basis, count: basis.dim, vectors: false }).energies];

module.exports = {
  allLevels,
  boseRing,
  bosons,
  electrons,
  fixElectrons,
  fixSz,
  heisenbergRing,
  hubbardRing,
  phase,
  randomTwoBody,
  range,
  ringBonds,
  spinRingAtRest,
  totalSz,
  translation,
};
