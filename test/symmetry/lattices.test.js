// Supercells, momenta, and the names of irreps.
const fs = require('fockspace');
const { expectError } = require('../support/errors');
const { distance } = require('../support/reference');
const { antiferromagnet, ICOSAHEDRON, molecule, range } = require('./models');

const { eigenstatesSync, Lattice, sector, tightBinding, totalN } = fs;

/** Of one particle, in the sector of these symmetries. */
function bandEnergies(lattice, symmetries) {
  const H = tightBinding(lattice.hoppings(1));
  const basis = sector(H, { fix: [{ operator: totalN(lattice, 'fermions'), value: 1 }], symmetries });
  return basis.dim === 0 ? [] : [...eigenstatesSync(H, { basis, count: basis.dim }).energies];
}

test.each([
  [
    'square',
    [
      [2, 1],
      [-1, 2],
    ],
    5,
  ],
  [
    'square',
    [
      [3, 3],
      [3, -3],
    ],
    18,
  ],
  [
    'triangular',
    [
      [2, 1],
      [-1, 3],
    ],
    7,
  ],
  [
    'triangular',
    [
      [2, 2],
      [-2, 4],
    ],
    12,
  ],
  [
    'triangular',
    [
      [1, 0],
      [4, 7],
    ],
    7,
  ],
  [
    'cubic',
    [
      [1, 1, 0],
      [0, 2, 2],
      [2, 0, 1],
    ],
    6,
  ],
])('the %s cluster %j has its plane waves', (kind, supercell, size) => {
  const lattice = Lattice[kind](supercell);
  expect([lattice.size, lattice.momenta().length]).toEqual([size, size]);
  for (const { k, momenta } of lattice.momenta()) {
    const phases = lattice
      .bonds()
      .filter(({ i }) => i === 0)
      .map(({ displacement }) => displacement.reduce((sum, x, axis) => sum + x * k[axis], 0));
    expect(bandEnergies(lattice, lattice.translations(momenta))).toEqual([
      expect.closeTo(
        phases.reduce((sum, x) => sum + 2 * Math.cos(x), 0),
        10,
      ),
    ]);
  }
});

test('a diagonal supercell is the plain lattice, and a twist goes along its vectors', () => {
  const boundary = [{ twist: 0.3 }, 'periodic'];
  expect(
    Lattice.kagome(
      [
        [3, 0],
        [0, 2],
      ],
      { boundary },
    ).bonds(),
  ).toEqual(Lattice.kagome(3, 2, { boundary }).bonds());
  // k · (2, 1) = 0.3 and k · (−1, 2) = 0
  const tilted = Lattice.square(
    [
      [2, 1],
      [-1, 2],
    ],
    { boundary },
  );
  expect(bandEnergies(tilted, tilted.translations())[0]).toBeCloseTo(
    2 * Math.cos(0.12) + 2 * Math.cos(0.06),
    12,
  );
});

test('stars have their names and little groups', () => {
  const summary = (lattice) =>
    Object.fromEntries(lattice.momenta().map(({ name, littleGroup }) => [name, littleGroup.length + 1]));
  expect(
    summary(
      Lattice.kagome([
        [2, 2],
        [-2, 4],
      ]),
    ),
  ).toEqual({ Γ: 12, M: 4, K: 6, 'k(1/3,1/6)': 2 });
  expect(summary(Lattice.square(2, 4))).toEqual({ Γ: 4, X: 4, Y: 4, M: 4, 'k(0,1/4)': 2, 'k(1/2,1/4)': 2 });
  expect(summary(Lattice.cubic(2, 2, 2))).toEqual({ Γ: 48, X: 16, M: 16, R: 48 });
  expect(
    Lattice.triangular(3, 3)
      .momenta()
      .find(({ name }) => name === 'K').k,
  ).toEqual([expect.closeTo((4 * Math.PI) / 3, 12), 0]);
  expect(
    Lattice.triangular([
      [2, 1],
      [-1, 3],
    ])
      .irreps()
      .slice(0, 6),
  ).toEqual(['A', 'B', 'E1a', 'E1b', 'E2a', 'E2b'].map((name) => `Γ.${name}`));
});

test('the bands of the kagome and honeycomb lattices have their irreps', () => {
  const [kagome, honeycomb] = [Lattice.kagome(3, 3), Lattice.honeycomb(3, 3)];
  const at = (lattice, name) =>
    bandEnergies(lattice, lattice.irrep(name)).map((x) => Math.round(1e9 * x) / 1e9 + 0);
  expect(['Gamma.A1', 'Γ.E2', 'Γ.E1', 'K.E'].map((name) => at(kagome, name))).toEqual([[4], [-2], [], [1]]);
  expect(['Γ.A1', 'Γ.B2', 'K.E', 'K.A1'].map((name) => at(honeycomb, name))).toEqual([[3], [-3], [0], []]);
});

test('the sector of an irrep holds the levels that bear its name, each once', () => {
  const lattice = Lattice.square(3, 3);
  const H = antiferromagnet(lattice).add(fs.heisenberg(lattice.couplings([0, -0.31])));
  const fix = [{ operator: fs.totalSz(9, 'spins'), value: 0.5 }];
  const multiplets = fs.energyLevelsSync(H, { lattice, fix }).flatMap((level) => level.multiplets);
  for (const name of lattice.irreps()) {
    const basis = sector(H, { fix, symmetries: lattice.irrep(name) });
    const named = multiplets.flatMap(({ irrep, energy }) =>
      irrep
        .split('+')
        .flatMap((part) => (part.endsWith(name) ? new Array(parseInt(part) || 1).fill(energy) : [])),
    );
    expect(
      distance(basis.dim ? eigenstatesSync(H, { basis, count: basis.dim }).energies : [], named),
    ).toBeLessThan(1e-10);
  }
});

describe('a bond list', () => {
  const signs = [
    [1, 1, 1],
    [1, -1, -1],
    [-1, 1, -1],
    [-1, -1, 1],
  ];
  const polygon = (n, z, offset = 0) =>
    range(n).map((i) => [
      Math.cos((2 * Math.PI * (i + offset)) / n),
      Math.sin((2 * Math.PI * (i + offset)) / n),
      z,
    ]);
  const octahedron = [...polygon(4, 0), [0, 0, 1], [0, 0, -1]];

  // The irreps of one particle, from the lowest orbital up, as chemistry knows them.
  test.each([
    ['tetrahedron', signs, ['A1', 'T2']],
    ['octahedron', octahedron, ['A1g', 'T1u', 'Eg']],
    ['cube', [...signs, ...signs.map((point) => point.map((x) => -x))], ['A1g', 'T1u', 'T2g', 'A2u']],
    [
      'icosahedron',
      ICOSAHEDRON.map((point) => point.map((x) => Number(x.toFixed(3)))),
      ['Ag', 'T1u', 'Hg', 'T2u'],
    ],
    [
      'prism',
      [...polygon(3, Math.sqrt(0.75)), ...polygon(3, -Math.sqrt(0.75))],
      ["A1'", "A2''", "E'", "E''"],
    ],
    [
      'square antiprism',
      [...polygon(4, 0.5946), ...polygon(4, -0.5946, 0.5)],
      ['A1', 'E1', 'B2', 'E3', 'E2'],
    ],
    ['hexagon', polygon(6, 0), ['A1', 'E1', 'E2', 'B1']],
  ])('with the positions of a %s has its point group', (_, positions, names) => {
    const lattice = molecule(positions);
    const fix = [{ operator: totalN(lattice, 'fermions'), value: 1 }];
    expect(
      fs.energyLevelsSync(tightBinding(lattice.hoppings(-1)), { lattice, fix }).map(({ irrep }) => irrep),
    ).toEqual(names);
  });

  test('has its permutations, as far as its phases allow', () => {
    const triangle = (phase) =>
      Lattice.fromBonds(
        3,
        range(3).map((i) => [i, (i + 1) % 3, phase]),
      );
    expect(triangle(0).pointOperations().sort()).toEqual(['(0,1)', '(0,1,2)', '(0,2)', '(0,2,1)', '(1,2)']);
    expect(triangle(0.2).pointOperations().sort()).toEqual(['(0,1,2)', '(0,2,1)']);
    expect(triangle(0).irreps()).toEqual(['1a', '1b', '2a']);
    expect(bandEnergies(triangle(0), triangle(0).pointGroup())).toEqual([expect.closeTo(2, 12)]);
    expect(bandEnergies(triangle(0), triangle(0).pointGroup({ '(0, 1)': -1 }))).toEqual([
      expect.closeTo(-1, 12),
    ]);
  });
});

test('bad supercells and names are refused', () => {
  expectError(
    () =>
      Lattice.square([
        [1, 2],
        [2, 4],
      ]),
    'INVALID_ARGUMENT',
    /independent/,
  );
  expectError(
    () =>
      Lattice.square([
        [1.5, 0],
        [0, 2],
      ]),
    'INVALID_ARGUMENT',
    /supercell\[0\]\[0\]/,
  );
  expectError(
    () =>
      Lattice.cubic([
        [1, 0],
        [0, 1],
      ]),
    'INVALID_ARGUMENT',
    /3 independent/,
  );
  expectError(
    () =>
      Lattice.square(
        [
          [2, 1],
          [-1, 2],
        ],
        { boundary: 'open' },
      ),
    'INVALID_ARGUMENT',
    /supercell/,
  );
  expectError(
    () =>
      Lattice.square([
        [1000, 0],
        [0, 1000],
      ]),
    'LIMIT_EXCEEDED',
    /sites/,
  );
  expectError(() => Lattice.square(4, 4).irrep('K.A1'), 'INVALID_SYMMETRY', /'Γ.A1'/);
  expectError(() => molecule(ICOSAHEDRON).irrep('T1u'), 'INVALID_SYMMETRY', /energyLevels/);
});
