const fs = require('fockspace');
const { expectError } = require('../support/errors');
const { distance } = require('../support/reference');
const {
  antiferromagnet,
  denseEnergies,
  exchange,
  hubbard,
  ICOSAHEDRON,
  molecule,
  range,
} = require('./models');
const { expectWarning } = require('../support/warnings');

const { c, cDag, findSymmetries, hc, Lattice, n, sector, spin, sum, Sx, Sz } = fs;
const half = spin(0.5);
const ring = (size) => antiferromagnet(Lattice.chain(size));
const turn = (angle) => ({ re: Math.cos(angle), im: Math.sin(angle) });
const repulsion = (lattice) => sum(lattice.bonds().map(({ i, j }) => n(i).mul(n(j))));
const allPairs = (size) => sum(range(size).flatMap((j) => range(j).map((i) => exchange(half, i, j))));

/** Spinless fermions on a torus of 3×3, with a third of a flux quantum through each square. */
function hofstadter() {
  const site = (x, y) => (x % 3) + 3 * (y % 3);
  const hops = range(9).flatMap((i) => {
    const [x, y] = [i % 3, Math.floor(i / 3)];
    return [
      cDag(site(x + 1, y)).mul(c(i)),
      cDag(site(x, y + 1))
        .mul(c(i))
        .mul(turn((2 * Math.PI * x) / 3)),
    ];
  });
  return sum(hops)
    .add(hc)
    .add(repulsion(Lattice.square(3, 3)).mul(0.7));
}

function shuffledHubbard() {
  const names = [5, 2, 7, 0, 3, 6, 1, 4];
  const hops = range(4).flatMap((i) =>
    [0, 4].map((s) => cDag(names[i + s]).mul(c(names[((i + 1) % 4) + s]))),
  );
  return sum(hops)
    .add(hc)
    .add(sum(range(4).map((i) => n(names[i]).mul(n(names[i + 4])))));
}

const twisted = Lattice.chain(5, { boundary: { twist: 0.4 } });

test.each([
  ['a ring', () => ring(7), 14, true],
  ['a ring of spins 3/2', () => antiferromagnet(Lattice.chain(5), { spin: 1.5 }), 10, true],
  ['a ring in a field', () => ring(7).add(fs.totalSz(7, 'spins')), 14, false],
  ['a ring with one bond changed by 1e-12', () => ring(8).add(exchange(half, 0, 1).mul(1e-12)), 2, true],
  [
    'a ring with one bond changed by rounding',
    () =>
      ring(8)
        .mul(0.1 + 0.2)
        .add(exchange(half, 0, 1).mul(0.3 - (0.1 + 0.2))),
    16,
    true,
  ],
  ['a ring with a field of 1e-12 on one site', () => ring(8).add(Sz(0).mul(1e-12)), 2, false],
  ['a ring of 100', () => ring(100), 200, true],
  ['the torus of 4×4, which is a hypercube', () => antiferromagnet(Lattice.square(4, 4)), 384, true],
  ['an icosahedron', () => antiferromagnet(molecule(ICOSAHEDRON)), 120, true],
  [
    'a staggered field, with flips',
    () => ring(6).add(sum(range(6).map((i) => Sz(i).mul((-1) ** i)))),
    12,
    false,
  ],
  [
    'an Ising ring with one bond reversed',
    () =>
      sum(
        range(6).map((i) =>
          Sz(i)
            .mul(Sz((i + 1) % 6))
            .mul(i ? 1 : -1)
            .add(Sx(i)),
        ),
      ),
    2,
    false,
  ],
  ['a Hubbard ring, with the exchange of spins', () => hubbard(Lattice.chain(5), 4), 20, true],
  ['a Hubbard ring with shuffled labels', shuffledHubbard, 16, true],
  [
    'a ring with a flux, which no reflection keeps',
    () => fs.tightBinding(twisted.hoppings(1)).add(repulsion(twisted)),
    5,
    false,
  ],
  ['magnetic translations and rotations', hofstadter, 36, false],
  ['a number', () => new fs.Expression(2), 1, false],
])('%s', async (_, build, permutationCount, hasSpinRotation) => {
  expect(await findSymmetries(build())).toMatchObject({
    permutationCount,
    hasSpinRotation,
    isComplete: true,
  });
});

test('generators are entries for sector, whose eigenvalues share out the spectrum', async () => {
  const H = hubbard(Lattice.chain(4), 4).sub(fs.totalN(4, 'electrons').mul(2));
  const { generators } = await findSymmetries(H);
  expect(generators.some(({ particleHole, phase }) => particleHole && phase)).toBe(true);
  const exact = denseEnergies(H);
  for (const generator of generators) {
    const energies = range(8).flatMap((k) => {
      try {
        const basis = sector(H, { symmetries: [{ ...generator, eigenvalue: turn((Math.PI * k) / 4) }] });
        return [...fs.eigenstatesSync(H, { basis, count: basis.dim, vectors: false }).energies];
      } catch (error) {
        expect(error.message).toMatch(/No character/);
        return [];
      }
    });
    expect(distance(Float64Array.from(energies).sort(), exact)).toBeLessThan(1e-10);
  }
});

test('the character table of the tetrahedron', async () => {
  const { classes, irreps } = (await findSymmetries(allPairs(4))).characterTable;
  expect(classes.map(({ size, order }) => [size, order])).toEqual([
    [1, 1],
    [3, 2],
    [6, 2],
    [8, 3],
    [6, 4],
  ]);
  expect(irreps.map(({ name, characters }) => [name, ...characters.map(({ re }) => re)])).toEqual([
    ['1a', 1, 1, 1, 1, 1],
    ['1b', 1, 1, -1, 1, -1],
    ['2a', 2, 2, 0, -1, 0],
    ['3a', 3, -1, 1, 0, -1],
    ['3b', 3, -1, -1, 0, 1],
  ]);
});

test('a huge group gives a subgroup, and says so', async () => {
  const found = await expectWarning(
    () => findSymmetries(allPairs(16)),
    'UNRESOLVED',
    /subgroup of \d+ elements/,
  );
  expect(found).toMatchObject({ permutationCount: 20922789888000, isComplete: false });
  const symmetries = found.generators.map((generator) => ({ ...generator, eigenvalue: 1 }));
  expect(sector(allPairs(16), { symmetries }).dim).toBeLessThan(2 ** 16 / 30);
});

test('searches run side by side, and stop when asked', async () => {
  const counts = await Promise.all(range(8).map((k) => findSymmetries(ring(5 + k))));
  expect(counts.map(({ permutationCount }) => permutationCount)).toEqual(range(8).map((k) => 10 + 2 * k));
  await expect(findSymmetries(ring(6), { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  await expect(findSymmetries('H')).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

test('magnetic translations make every level threefold', () => {
  const fix = [{ operator: fs.totalN(9, 'fermions'), value: 2 }];
  const levels = fs.energyLevelsSync(hofstadter(), { fix });
  expect(
    distance(
      levels.flatMap(({ energy, degeneracy }) => new Array(degeneracy).fill(energy)),
      denseEnergies(hofstadter(), { fix }),
    ),
  ).toBeLessThan(1e-10);
  expect(levels.flatMap(({ multiplets }) => multiplets).every(({ degeneracy }) => degeneracy % 3 === 0)).toBe(
    true,
  );
  expectError(() => fs.energyLevelsSync(hofstadter(), { fix, totalSpin: 0 }), 'NOT_CONSERVED', /totalSpin/);
});
