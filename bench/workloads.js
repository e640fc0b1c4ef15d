// Each workload goes from a model's parameters to a Hamiltonian and a basis. Lattices are periodic.
const { a, aDag, c, cDag, hc, n, sector, spin, sum } = require('fockspace');
const { liebWuEnergy } = require('./lieb-wu');

const range = (count) => Array.from({ length: count }, (_, i) => i);

/** The bonds along the given steps of a torus whose site (x, y) is x + width · y. */
function torusBonds(width, height, steps) {
  const site = (x, y) => ((x + width) % width) + width * (y % height);
  return range(width * height).flatMap((i) =>
    steps.map(([dx, dy]) => [i, site((i % width) + dx, Math.floor(i / width) + dy)]),
  );
}

const ring = (sites) => torusBonds(sites, 1, [[1, 0]]);
const square = (width, height) =>
  torusBonds(width, height, [
    [1, 0],
    [0, 1],
  ]);
const diagonals = (width, height) =>
  torusBonds(width, height, [
    [1, 1],
    [-1, 1],
  ]);

function exchange(bonds, s = 0.5) {
  const { Sp, Sm, Sz } = spin(s);
  return sum(
    bonds.map(([i, j]) =>
      Sp(i)
        .mul(Sm(j))
        .mul(0.5)
        .add(hc)
        .add(Sz(i).mul(Sz(j))),
    ),
  );
}

const j1j2 = () => exchange(square(4, 6)).add(exchange(diagonals(4, 6)).mul(0.5));

function spins(H, sites, { s = 0.5, symmetries } = {}) {
  const fix = [{ operator: sum(range(sites).map((i) => spin(s).Sz(i))), value: 0 }];
  return { H, basis: sector(H, { fix, symmetries }) };
}

function electrons(bonds, interaction, sites, perSpin, options) {
  const hopping = sum(bonds.flatMap(([i, j]) => ['up', 'dn'].map((s) => cDag(i, s).mul(c(j, s))))).add(hc);
  const H = interaction.sub(hopping);
  const fix = ['up', 'dn'].map((s) => ({ operator: sum(range(sites).map((i) => n(i, s))), value: perSpin }));
  return { H, basis: sector(H, { fix, ...options }) };
}

const doubleOccupancy = (sites) => sum(range(sites).map((i) => n(i, 'up').mul(n(i, 'dn'))));
const hubbard = (bonds, sites, perSpin, symmetries) =>
  electrons(bonds, doubleOccupancy(sites).mul(4), sites, perSpin, { symmetries });

function tJ(bonds, sites, perSpin) {
  // S·S − n n / 4 is minus the projector onto the singlet.
  const singlet = ([i, j]) =>
    c(i, 'up')
      .mul(c(j, 'dn'))
      .sub(c(i, 'dn').mul(c(j, 'up')));
  const interaction = sum(bonds.map((bond) => singlet(bond).conj().mul(singlet(bond)))).mul(-0.4 / 2);
  return electrons(bonds, interaction, sites, perSpin, { forbid: [doubleOccupancy(sites)] });
}

function bose(sites, symmetries) {
  const hopping = sum(ring(sites).map(([i, j]) => aDag(i).mul(a(j)))).add(hc);
  const H = sum(range(sites).map((i) => aDag(i).pow(2).mul(a(i).pow(2)).mul(2))).sub(hopping);
  return {
    H,
    basis: sector(H, {
      fix: [{ operator: sum(range(sites).map((i) => aDag(i).mul(a(i)))), value: sites }],
      symmetries,
    }),
  };
}

function spaceGroup(size) {
  const moves = [(x, y) => [x + 1, y], (x, y) => [size - y, x], (x, y) => [y, x]];
  const mapOf =
    (move) =>
    ([i, ...rest]) => {
      const [x, y] = move(i % size, Math.floor(i / size));
      return [(x % size) + size * (y % size), ...rest];
    };
  return moves.map((move) => ({ map: mapOf(move), eigenvalue: 1 }));
}

/** A shift of a ring by `step` sites, at the momentum 2π k / sites. */
function shift(sites, k = 0, step = 1) {
  const angle = (2 * Math.PI * k * step) / sites;
  const eigenvalue = { re: Math.cos(angle), im: Math.sin(angle) };
  return { map: ([i, ...rest]) => [(i + step) % sites, ...rest], eigenvalue };
}

const mirror = (sites) => ({ map: ([i]) => [sites - 1 - i], eigenvalue: 1 });
const FLIP = { flip: true, eigenvalue: 1 };
const spinExchange = (eigenvalue) => ({ map: ([i, s]) => [i, s === 'up' ? 'dn' : 'up'], eigenvalue });
const chain24With = (...symmetries) => ({
  energy: -10.6700145165,
  build: () => spins(exchange(ring(24)), 24, { symmetries }),
});

/** `digits` is the number of decimals to which `energy` is known. */
const workloads = {
  chain24: { energy: -10.6700145165, build: () => spins(exchange(ring(24)), 24) },
  'j1j2-4x6': {
    energy: -12.5405984488,
    build: () => spins(j1j2(), 24),
  },
  hubbard12: { energy: -6.9203535624, build: () => hubbard(ring(12), 12, 6) },
  hubbard14: { energy: -8.0883491039, build: () => hubbard(ring(14), 14, 7) },
  'spin1-14': { energy: -19.6551334999, build: () => spins(exchange(ring(14), 1), 14, { s: 1 }) },
  bose12: { energy: -11.0544318752, build: () => bose(12) },
  tj4x4: { energy: -10.683919735, build: () => tJ(square(4, 4), 16, 7) },
  chain28k: {
    energy: -12.4376475415,
    build: () => spins(exchange(ring(28)), 28, { symmetries: [shift(28)] }),
  },

  chain28: { energy: -12.4376475415, build: () => spins(exchange(ring(28)), 28) },
  'chain24-scrambled': {
    energy: -10.6700145165,
    build: () => spins(exchange(ring(24).map((bond) => bond.map((i) => (7 * i) % 24))), 24),
  },

  'chain24, flip': chain24With(FLIP),
  'chain24, mirror': chain24With(mirror(24)),
  'chain24, half a turn': chain24With(shift(24, 0, 12)),
  'chain24, a third of a turn': chain24With(shift(24, 0, 8)),
  'chain24, momentum': chain24With(shift(24)),
  'hubbard12, exchange': { energy: -6.9203535624, build: () => hubbard(ring(12), 12, 6, [spinExchange(1)]) },
  'j1j2-4x6, mirror': {
    energy: -12.5405984488,
    build: () => spins(j1j2(), 24, { symmetries: [mirror(24)] }),
  },
  'spin1-14, flip': {
    energy: -19.6551334999,
    build: () => spins(exchange(ring(14), 1), 14, { s: 1, symmetries: [FLIP] }),
  },
  'bose12, mirror': { energy: -11.0544318752, build: () => bose(12, [mirror(12)]) },
  hubbard14k0: { energy: -8.0883491039, build: () => hubbard(ring(14), 14, 7, [shift(14)]) },
  hubbard14k1: { energy: -7.537767027, build: () => hubbard(ring(14), 14, 7, [shift(14, 1)]) },
  'hubbard14k0, exchange': {
    energy: -8.0883491039,
    build: () => hubbard(ring(14), 14, 7, [shift(14), spinExchange(-1)]),
  },
  hubbard18k0: {
    get energy() {
      return liebWuEnergy(18, 4);
    },
    build: () => hubbard(ring(18), 18, 9, [shift(18)]),
  },

  // VarBench, Science 386, 296 (2024); Phys. Rev. B 45, 10741 (1992).
  heisenberg6x6: {
    energy: -24.439397399309,
    build: () => spins(exchange(square(6, 6)), 36, { symmetries: [...spaceGroup(6), FLIP] }),
  },
  hubbard4x4: { energy: -13.62185, digits: 5, build: () => hubbard(square(4, 4), 16, 8) },
  'hubbard4x4, space group': {
    energy: -13.62185,
    digits: 5,
    build: () => hubbard(square(4, 4), 16, 8, spaceGroup(4)),
  },
};

/** Those on which other packages have been timed. */
const PEER_WORKLOADS = Object.keys(workloads).slice(0, 8);

module.exports = { PEER_WORKLOADS, workloads };
