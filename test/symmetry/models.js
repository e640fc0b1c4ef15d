// Random Hamiltonians with a given group, and the dense spectrum to judge their levels by.
const fs = require('fockspace');
const { distance, randomNumbers } = require('../support/reference');

const { a, aDag, c, cDag, hc, n, spin, sum } = fs;
const range = (count) => Array.from({ length: count }, (_, i) => i);
const shift = (size) => range(size).map((i) => (i + 1) % size);
const scaling = (size, factor) => range(size).map((i) => (i * factor) % size);

/** Generators, as permutations of the sites. A5 has irreps that no one-dimensional character induces. */
const GROUPS = {
  D3: [shift(3), scaling(3, 2)],
  D4: [shift(4), scaling(4, 3)],
  A4: [
    [1, 2, 0, 3],
    [1, 0, 3, 2],
  ],
  S4: [shift(4), [1, 0, 2, 3]],
  D5: [shift(5), scaling(5, 4)],
  F20: [shift(5), scaling(5, 2)],
  S5: [shift(5), [1, 0, 2, 3, 4]],
  D6: [shift(6), scaling(6, 5)],
  A5: [
    [1, 2, 3, 4, 0, 5],
    [5, 4, 2, 3, 1, 0],
  ],
  F21: [shift(7), scaling(7, 2)],
  Q8: [
    [1, 2, 3, 0, 5, 6, 7, 4],
    [4, 7, 6, 5, 2, 1, 0, 3],
  ],
};

function elementsOf(generators) {
  const identity = range(generators[0].length);
  const found = new Map([[identity.join(), identity]]);
  for (const element of found.values()) {
    for (const product of generators.map((g) => element.map((i) => g[i]))) found.set(product.join(), product);
  }
  return [...found.values()];
}

const exchange = (S, i, j) =>
  S.Sp(i)
    .mul(S.Sm(j))
    .mul(0.5)
    .add(hc)
    .add(S.Sz(i).mul(S.Sz(j)));
const [half, one] = [spin(0.5), spin(1)];
const hop = (i, j, s) => cDag(i, s).mul(c(j, s));
const bothSpins = (term) => term('up').add(term('dn'));

/** By kind: the most sites, and terms on three or four sites. `gauge` is a phase for each site, which hides the symmetry. */
const KINDS = {
  'isotropic spins': [
    8,
    (i, j, k, _, l = i) => [exchange(half, i, j), exchange(half, i, j).mul(exchange(half, k, l))],
  ],
  'isotropic spins of 1': [
    5,
    (i, j, k) => [exchange(one, i, j), exchange(one, i, j).mul(exchange(one, j, k))],
  ],
  'anisotropic spins': [
    7,
    (i, j, k, gauge) => [
      half.Sp(i).mul(half.Sm(j)).mul(gauge(i, j)),
      half.Sz(i).mul(half.Sz(j)),
      half.Sp(i).mul(half.Sp(j)).mul(half.Sz(k)).mul(gauge(i)).mul(gauge(j)),
    ],
  ],
  fermions: [
    8,
    (i, j, k, gauge) => [
      cDag(i).mul(c(j)).mul(gauge(i, j)),
      cDag(i).mul(c(j)).mul(n(k)).mul(gauge(i, j)),
      n(i).mul(n(j)),
    ],
  ],
  'paired fermions': [
    7,
    (i, j, k, gauge) => [
      cDag(i).mul(c(j)).mul(gauge(i, j)),
      cDag(i).mul(cDag(j)).mul(n(k).sub(0.5)).mul(gauge(i)).mul(gauge(j)),
      n(i).sub(0.5).mul(n(j).sub(0.5)),
    ],
  ],
  electrons: [
    4,
    (i, j, k, gauge) => [
      bothSpins((s) => hop(i, j, s)).mul(gauge(i, j)),
      bothSpins((s) => hop(i, j, s))
        .mul(bothSpins((s) => n(k, s)))
        .mul(gauge(i, j)),
      n(i, 'up').mul(n(i, 'dn')),
    ],
  ],
  bosons: [
    5,
    (i, j, k, gauge) => [
      aDag(i).mul(a(j)).mul(gauge(i, j)),
      aDag(i).mul(aDag(j)).mul(a(k)).mul(a(k)).mul(gauge(i, k)).mul(gauge(j, k)),
      aDag(i).mul(aDag(i)).mul(a(i)).mul(a(i)),
    ],
  ],
};

/** Random terms, summed over the group. */
function randomModel(kind, group, seed, { isComplex, hidesSymmetry }) {
  const random = randomNumbers(seed);
  const elements = elementsOf(GROUPS[group]);
  const size = elements[0].length;
  const angles = range(size).map(() => (hidesSymmetry ? 3 * random() : 0));
  const gauge = (i, j) => ({
    re: Math.cos(angles[i] - (angles[j] ?? 0)),
    im: Math.sin(angles[i] - (angles[j] ?? 0)),
  });
  const parts = range(2).flatMap(() => {
    const sites = range(size)
      .map((i) => [random(), i])
      .sort((x, y) => x[0] - y[0])
      .map(([, i]) => i)
      .slice(0, 4);
    const weights = range(3).map(() => ({ re: random(), im: isComplex ? random() : 0 }));
    return elements
      .map((g) => sites.map((i) => g[i]))
      .flatMap(([i, j, k, l]) => KINDS[kind][1](i, j, k, gauge, l).map((term, t) => term.mul(weights[t])));
  });
  const H = sum(parts).mul(size / elements.length);
  return { H: H.add(H.conj()), elements, options: kind === 'bosons' ? { bosonDim: 3 } : {} };
}

function denseEnergies(H, { fix, bosonDim } = {}) {
  const basis = fs.sector(H, { fix, bosonDim });
  return fs.eigenstatesSync(H, { basis, count: basis.dim, vectors: false, method: 'dense' }).energies;
}

/** The levels are the lowest of the dense spectrum, with every multiplicity, and their vectors are eigenvectors. */
function expectSpectrum(H, levels, exact, isWhole = true) {
  const listed = levels.flatMap(({ energy, degeneracy }) => new Array(degeneracy).fill(energy));
  expect(distance(listed, isWhole ? exact : exact.slice(0, listed.length))).toBeLessThan(1e-9);
  if (listed.length < exact.length) expect(exact[listed.length] - listed.at(-1)).toBeGreaterThan(1e-10);
  const some = levels
    .flatMap(({ multiplets }) => multiplets)
    .filter((_, k, all) => k % Math.ceil(all.length / 6) === 0);
  for (const { energy, vector, basis } of some) {
    const plain = basis.expand(vector);
    const image = new fs.LOperator(H, basis.space).apply(plain);
    expect(distance(image, plain, { re: energy, im: 0 })).toBeLessThan(1e-8);
  }
}

const ICOSAHEDRON = [1, -1].flatMap((x) =>
  [1, -1].flatMap((y) =>
    range(3).map((turn) => range(3).map((axis) => [0, x, (y * (1 + Math.sqrt(5))) / 2][(axis + turn) % 3])),
  ),
);

/** With a bond between the points that are nearest to each other. */
function molecule(positions) {
  const pairs = range(positions.length).flatMap((j) => range(j).map((i) => [i, j]));
  const lengthOf = ([i, j]) => Math.hypot(...positions[i].map((x, axis) => x - positions[j][axis]));
  const shortest = Math.min(...pairs.map(lengthOf));
  return fs.Lattice.fromBonds(
    positions.length,
    pairs.filter((pair) => lengthOf(pair) < 1.01 * shortest),
    { positions },
  );
}

function hubbard(lattice, U, t = -1) {
  const hopping = (s) => fs.tightBinding(lattice.hoppings(t), { indices: lattice.indices(s) });
  return bothSpins(hopping).add(fs.hubbardInt(lattice.onSite(U)));
}

const antiferromagnet = (lattice, options) => fs.heisenberg(lattice.couplings(-1), options);

module.exports = {
  antiferromagnet,
  denseEnergies,
  exchange,
  expectSpectrum,
  GROUPS,
  hubbard,
  ICOSAHEDRON,
  KINDS,
  molecule,
  randomModel,
  range,
};
