const { inspect } = require('node:util');
const { heisenberg, Lattice, op, sum, tightBinding } = require('fockspace');
const { expectError } = require('../support/errors');
const { range } = require('../support/systems');

const open = { boundary: 'open' };
const cylinder = { boundary: ['periodic', 'open'] };
const permutationOf = ({ map }, lattice) => range(lattice.size).map((i) => map([i])[0]);
const pairs = (bonds, move = (i) => i) => bonds.map(({ i, j }) => [move(i), move(j)].sort().join()).sort();

function orderOf(symmetries, lattice) {
  const generators = symmetries.map((symmetry) => permutationOf(symmetry, lattice));
  const group = new Set([range(lattice.size).join()]);
  for (const element of group)
    for (const g of generators)
      group.add(
        element
          .split(',')
          .map((i) => g[i])
          .join(),
      );
  return group.size;
}

const cases = [
  // lattice, bonds in shells 1 to 3, order of the point group, and of the space group
  [Lattice.chain(8), [8, 8, 8], 2, 16],
  [Lattice.chain(5, open), [4, 3, 2], 2, 2],
  [Lattice.chain(6, { boundary: { twist: 0.4 } }), [6, 6, 6], 1, 6],
  [Lattice.ladder(6), [18, 12, 12], 4, 24],
  [Lattice.ladder(4, { legs: 3, ...open }), [17, 12, 10], 4, 4],
  [Lattice.square(6, 6), [72, 72, 72], 8, 288],
  [Lattice.square(4, 6), [48, 48, 48], 4, 96],
  [Lattice.square(3, 3, open), [12, 8, 6], 8, 8],
  [Lattice.square(4, 4, cylinder), [28, 24, 24], 4, 16],
  [Lattice.square(4, 4, { boundary: [{ twist: 1 }, 'periodic'] }), [32, 32, 32], 2, 32],
  [Lattice.square(4, 4, { boundary: { twist: 1 } }), [32, 32, 32], 2, 32],
  [Lattice.square(4, 2), [16, 16, 8], 2, 16],
  [Lattice.square(4, 1), [4, 8, 4], 2, 8],
  [Lattice.triangular(6, 6), [108, 108, 108], 12, 432],
  [Lattice.triangular(4, 3), [36, 36, 36], 2, 24],
  [Lattice.triangular(3, 3, open), [16, 8, 7], 4, 4],
  [Lattice.triangular(5, 3, cylinder), [35, 25, 25], 4, 20],
  [Lattice.honeycomb(3, 3), [27, 54, 27], 12, 108],
  [Lattice.honeycomb(2, 2, open), [8, 10, 3], 4, 4],
  [Lattice.honeycomb(3, 2, { boundary: { twist: 0.3 } }), [18, 36, 18], 1, 6],
  [Lattice.kagome(3, 3), [54, 54, 81], 12, 108],
  [Lattice.kagome(2, 2, open), [17, 10, 15], 2, 2],
  [Lattice.cubic(3, 3, 3), [81, 162, 108], 48, 1296],
  [Lattice.cubic(3, 3, 4, open), [75, 104, 48], 16, 16],
];

describe.each(cases)('%O', (lattice, bondCounts, pointOrder, spaceOrder) => {
  test('has its bonds', () => {
    expect([1, 2, 3].map((shell) => lattice.bonds(shell).length)).toEqual(bondCounts);
    for (const { displacement } of lattice.bonds()) expect(Math.hypot(...displacement)).toBeCloseTo(1, 12);
  });

  test('has its groups', () => {
    expect(orderOf(lattice.pointGroup(), lattice)).toBe(pointOrder);
    expect(orderOf([...lattice.translations(), ...lattice.pointGroup()], lattice)).toBe(spaceOrder);
  });

  test('every symmetry maps the bonds, and the hoppings with their phases, onto themselves', () => {
    const all = lattice.pointGroup(Object.fromEntries(lattice.pointOperations().map((name) => [name, 1])));
    const t = lattice.hoppings([1, 0.3]);
    const H = tightBinding(t);
    expect(H.conj().equals(H)).toBe(true);
    for (const symmetry of [...lattice.translations(), ...all]) {
      const moved = permutationOf(symmetry, lattice);
      for (const shell of [1, 2, 3])
        expect(pairs(lattice.bonds(shell), (i) => moved[i])).toEqual(pairs(lattice.bonds(shell)));
      expect(tightBinding(t, { indices: moved }).equals(H, { tolerance: 1e-14 })).toBe(true);
    }
  });
});

test.each([
  [Lattice.chain(30, open), 20],
  [Lattice.square(9, 9, open), 20],
  [Lattice.triangular(9, 9, open), 20],
  [Lattice.honeycomb(7, 7, open), 20],
  [Lattice.kagome(6, 6, open), 20],
  [Lattice.cubic(6, 6, 6, open), 20],
])('the shells of %O are its pairs of sites by distance', (lattice, shells) => {
  const points = lattice.positions();
  const all = points.flatMap((p, i) =>
    points
      .slice(0, i)
      .map((q, j) => ({ i, j, distance: Math.hypot(...p.map((x, d) => x - q[d])).toFixed(8) })),
  );
  const distances = [...new Set(all.map(({ distance }) => distance))].sort((a, b) => a - b);
  for (const shell of [1, 2, 3, 4, 7, shells]) {
    expect(pairs(lattice.bonds(shell))).toEqual(
      pairs(all.filter(({ distance }) => distance === distances[shell - 1])),
    );
  }
});

test('lengths 1 and 2', () => {
  expect(Lattice.chain(2).hoppings(-1)).toEqual([
    [0, -2],
    [-2, 0],
  ]);
  expect(Lattice.chain(2).couplings(1)).toEqual([
    [0, 1],
    [1, 0],
  ]);
  expect(Lattice.chain(2, open).couplings(1)).toEqual([
    [0, 1],
    [0, 0],
  ]);
  expect(Lattice.chain(2, { boundary: { twist: Math.PI } }).hoppings(1)).toEqual([
    [0, 0],
    [0, 0],
  ]);
  expect([Lattice.chain(1).bonds(), Lattice.chain(1).translations(), Lattice.chain(1).pointGroup()]).toEqual([
    [],
    [],
    [],
  ]);
  expect(Lattice.honeycomb(1, 1).hoppings(1)).toEqual([
    [0, 3],
    [3, 0],
  ]);
});

test('a spin model counts each bond once', () => {
  const bond = (i, j) => op`Sx(${i}) Sx(${j}) + Sy(${i}) Sy(${j}) + Sz(${i}) Sz(${j})`;
  const expected = sum(range(6).map((i) => bond(i, (i + 1) % 6).add(bond(i, (i + 2) % 6).mul(0.5))));
  expect(heisenberg(Lattice.chain(6).couplings([-1, -0.5])).equals(expected)).toBe(true);
  const rungs = Lattice.ladder(2, open).couplings(({ displacement: [x] }) => (x ? 1 : 7));
  expect(rungs).toEqual([
    [0, 1, 7, 0],
    [0, 0, 0, 7],
    [0, 0, 0, 1],
    [0, 0, 0, 0],
  ]);
});

test('a plane wave has the energy -2 cos((2πm + θ)/L) and the eigenvalue of its translation', () => {
  const [L, m, twist] = [5, 2, 0.7];
  const ring = Lattice.chain(L, { boundary: { twist } });
  const wave = (sites) =>
    sum(
      sites.map(
        (site, r) =>
          op`${{ re: Math.cos((2 * Math.PI * m * r) / L), im: Math.sin((2 * Math.PI * m * r) / L) }} cDag(${site})`,
      ),
    );
  const [H, created, [translation]] = [tightBinding(ring.hoppings(-1)), wave(range(L)), ring.translations(m)];
  const energy = -2 * Math.cos((2 * Math.PI * m + twist) / L);
  expect(H.mul(created).sub(created.mul(H)).equals(created.mul(energy), { tolerance: 1e-14 })).toBe(true);
  expect(
    wave(permutationOf(translation, ring)).equals(created.mul(translation.eigenvalue), { tolerance: 1e-14 }),
  ).toBe(true);
});

test('a map moves the site and keeps the rest', () => {
  const [x, y] = Lattice.square(4, 4).translations([2, -1]);
  expect([x.map([3, 'up']), y.map([13, 2]), x.map(['cavity']), x.map([])]).toEqual([
    [0, 'up'],
    [1, 2],
    ['cavity'],
    [],
  ]);
  expect([x.eigenvalue, y.eigenvalue]).toEqual([-1, { re: 0, im: 1 }]);
  const [rotation] = Lattice.square(4, 4).pointGroup({ '-y, x': -1 });
  expect([rotation.map([1]), rotation.eigenvalue]).toEqual([[4], -1]);
});

test('a bond list', () => {
  const lattice = Lattice.fromBonds(
    3,
    [
      [0, 1],
      [2, 1, Math.PI / 2],
    ],
    { positions: [[0], [1], [3]] },
  );
  expect(lattice.hoppings(2)).toEqual([
    [0, 2, 0],
    [2, 0, { re: 0, im: -2 }],
    [0, { re: 0, im: 2 }, 0],
  ]);
  expect(lattice.bonds()[1].displacement).toEqual([-2]);
  expect(inspect(lattice)).toBe('Lattice(bond list, 3 sites)');
  expectError(() => lattice.translations(), 'INVALID_ARGUMENT', /symmetries/);
  expectError(() => lattice.couplings([1, 1]), 'INVALID_ARGUMENT', /further neighbours/);
});

test('bad arguments are refused', () => {
  const mistakes = [
    () => Lattice.chain(0),
    () => Lattice.square(4),
    () => Lattice.square(4, 4, { boundary: ['open'] }),
    () => Lattice.chain(4, { boundary: 'closed' }),
    () => Lattice.chain(4).bonds(0),
    () => Lattice.square(4, 4).translations(0),
    () => Lattice.chain(4).translations(0.5),
    () => Lattice.chain(4).couplings(),
    () => Lattice.fromBonds(2, [[0, 2]]),
    () => Lattice.fromBonds(2, [[1, 1]]),
    () => new Lattice(4),
  ];
  for (const work of mistakes) expectError(work, 'INVALID_ARGUMENT');
  expectError(() => Lattice.square(4, 6).pointGroup({ '-y,x': 1 }), 'INVALID_SYMMETRY', /'x,-y'/);
  expectError(() => Lattice.cubic(1e3, 1e3, 1e3), 'LIMIT_EXCEEDED');
  expectError(() => Lattice.chain(5000).couplings(1), 'LIMIT_EXCEEDED', /bonds\(\)/);
});
