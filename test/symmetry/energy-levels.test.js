const fs = require('fockspace');
const { expectError } = require('../support/errors');
const { symmetricModels } = require('../support/symmetric-models');
const { expectWarning } = require('../support/warnings');
const {
  antiferromagnet,
  denseEnergies,
  exchange,
  expectSpectrum,
  hubbard,
  ICOSAHEDRON,
  molecule,
  range,
} = require('./models');

const { energyLevelsSync, expectationValuesSync, Lattice, spin, sum, Sx, Sy, Sz, totalN, totalSz } = fs;
const labelsOf = (levels) => levels.map(({ label, degeneracy }) => `${label} ×${degeneracy}`);
const ring = (size, options) => antiferromagnet(Lattice.chain(size), options);

test.each(Object.entries(symmetricModels(fs)).filter(([name]) => !/nearly|tiny/.test(name)))(
  '%s has its dense spectrum',
  (name, H) => {
    const options = name.startsWith('Holstein') ? { bosonDim: 4 } : {};
    expectSpectrum(H, energyLevelsSync(H, options), denseEnergies(H, options));
  },
);

test('a ring is recognized, and an accidental degeneracy is reported', () => {
  const levels = energyLevelsSync(ring(4));
  expect(labelsOf(levels)).toEqual([
    "S=0 Γ.A' ×1",
    "S=1 X.A' ×3",
    "S=0 X.A'' + S=1 k(1/4).A ×7",
    "S=2 Γ.A' ×5",
  ]);
  expect(levels.map(({ totalSpin, isAccidental }) => [totalSpin, isAccidental])).toEqual([
    [0, false],
    [1, false],
    [undefined, true],
    [2, false],
  ]);
  expect(levels[1].momentum).toEqual([Math.PI]);
});

test('each state has the momentum of its label', () => {
  const lattice = Lattice.square([
    [3, 1],
    [-1, 3],
  ]);
  const steps = lattice.translations().map(({ map }) => range(10).map((i) => map([i])[0]));
  for (const { vector, basis, momentum } of energyLevelsSync(antiferromagnet(lattice), {
    lattice,
    count: 12,
  }).flatMap((level) => level.multiplets)) {
    const plain = fs.ComplexArray.from(basis.expand(vector));
    const largest = range(1024).reduce((x, y) =>
      Math.hypot(plain.get(y).re, plain.get(y).im) > Math.hypot(plain.get(x).re, plain.get(x).im) ? y : x,
    );
    steps.forEach((image, axis) => {
      // U ψ = exp(−ik) ψ, so the amplitude of the shifted state is exp(ik) times as large.
      const [before, after] = [
        largest,
        image.reduce((bits, to, i) => bits | (((largest >> i) & 1) << to), 0),
      ].map((k) => plain.get(k));
      expect(
        Math.cos(Math.atan2(after.im, after.re) - Math.atan2(before.im, before.re) - momentum[axis]),
      ).toBeCloseTo(1, 9);
    });
  }
});

test('the hidden symmetry of the 4×4 torus joins two momenta, which is no accident', () => {
  const lattice = Lattice.square(4, 4);
  const levels = energyLevelsSync(antiferromagnet(lattice), { lattice, count: 6, vectors: false });
  expect(levels[0].energy).toBeCloseTo(-11.228483208, 8);
  expect(labelsOf(levels).slice(0, 3)).toEqual(['S=0 Γ.A1 ×1', 'S=1 M.A1 ×3', 'S=2 Γ.A1 ×5']);
  expect(levels[5]).toMatchObject({ irrep: "X.A1+k(1/4,1/4).A'", degeneracy: 18, isAccidental: false });
  expect(levels[0].multiplets[0].vector).toBeUndefined();
});

test('Lanczos finds the lowest levels of blocks that are too large for the dense method', () => {
  const H = antiferromagnet(Lattice.chain(13, { boundary: 'open' }));
  const { energies } = fs.eigenstatesSync(H, { count: 30, vectors: false });
  expectSpectrum(H, energyLevelsSync(H, { count: 7 }), energies, false);
});

test('degeneracy counts the states that fix allows', () => {
  const H = hubbard(Lattice.chain(4), 3);
  const [N, ups] = [totalN(4, 'electrons'), sum(range(4).map((i) => fs.n(i, 'up')))];
  for (const fix of [
    [{ operator: N, value: 4 }],
    [
      { operator: N, value: 3 },
      { operator: totalSz(4, 'electrons'), value: -0.5 },
    ],
    [{ operator: ups, value: 1 }],
    [{ operator: N, value: 1, modulo: 2 }],
  ]) {
    expectSpectrum(H, energyLevelsSync(H, { fix }), denseEnergies(H, { fix }));
  }
  const apart = ring(3).add(exchange(spin(0.5), 3, 4).mul(0.7));
  const fix = [{ operator: Sz(3).add(Sz(4)), value: 0 }];
  expectSpectrum(apart, energyLevelsSync(apart, { fix }), denseEnergies(apart, { fix }));
});

test('particles and holes are exchanged at half filling, whatever the chemical potential', () => {
  const lattice = Lattice.chain(6);
  const H = fs
    .tightBinding(lattice.hoppings(-1))
    .add(sum(lattice.bonds().map(({ i, j }) => fs.n(i).mul(fs.n(j)).mul(1.3))));
  const fix = [{ operator: totalN(6, 'fermions'), value: 3 }];
  const levels = energyLevelsSync(H, { fix });
  expectSpectrum(H, levels, denseEnergies(H, { fix }));
  expect(levels[0].isAccidental).toBe(false);
});

test('Kramers doublets are no accident', () => {
  const H = sum(
    range(3).flatMap((i) =>
      [Sx, Sy, Sz].flatMap((A, x) =>
        [Sx, Sy, Sz].map((B, y) =>
          A(i)
            .mul(B((i + 1) % 3))
            .mul(Math.sin(1 + 9 * i + 3 * x + y * y)),
        ),
      ),
    ),
  );
  expect(energyLevelsSync(H).map(({ degeneracy, isAccidental }) => [degeneracy, isAccidental])).toEqual(
    range(4).map(() => [2, false]),
  );
});

test('a field splits the multiplets, which keep their spin', () => {
  const H = ring(4).sub(totalSz(4, 'spins').mul(0.13));
  const levels = energyLevelsSync(H);
  expectSpectrum(H, levels, denseEnergies(H));
  expect(labelsOf(levels.slice(0, 3))).toEqual(["Sz=0 S=0 Γ.A' ×1", "Sz=1 S=1 X.A' ×1", "Sz=0 S=1 X.A' ×1"]);
  const quintet = energyLevelsSync(H, { totalSpin: 2 });
  expect(quintet.map(({ energy }) => energy)).toEqual(
    [2, 1, 0, -1, -2].map((m) => expect.closeTo(1 - 0.13 * m, 10)),
  );
  expect(expectationValuesSync([H], quintet[3].multiplets[0])[0].re).toBeCloseTo(1.13, 10);
});

test('levels that differ by 1e-9 stay apart, with their labels', () => {
  const H = ring(4).add(fs.totalS2(4, 'spins').mul(1e-9));
  expect(labelsOf(energyLevelsSync(H)).slice(2, 4)).toEqual(["S=0 X.A'' ×1", 'S=1 k(1/4).A ×6']);
});

test('too many charges stay free', () => {
  const H = sum(range(11).map((i) => Sz(i).mul(Sz((i + 1) % 11))));
  const walls = [10, 8, 6];
  expect(energyLevelsSync(H, { count: 3 }).map(({ energy, degeneracy }) => [energy, degeneracy])).toEqual(
    [22, 330, 924].map((count, k) => [expect.closeTo((11 - 2 * walls[k]) / 4, 10), count]),
  );
});

test('two particles on more than 63 modes', () => {
  const lattice = Lattice.chain(70);
  const fix = [{ operator: totalSz(70, 'spins'), value: 33 }];
  const [ferromagnet, magnon] = energyLevelsSync(antiferromagnet(lattice).neg(), { fix, count: 2 });
  expect(ferromagnet).toMatchObject({ energy: expect.closeTo(-17.5, 9), totalSpin: 35, degeneracy: 1 });
  expect(magnon).toMatchObject({
    energy: expect.closeTo(-16.5 - Math.cos(Math.PI / 35), 9),
    label: 'S=34 k(1/70).A',
    degeneracy: 2,
  });
});

describe('targets', () => {
  const lattice = molecule(ICOSAHEDRON);
  const H = antiferromagnet(lattice);
  const all = energyLevelsSync(H, { lattice, vectors: false }).flatMap(({ multiplets }) => multiplets);

  test.each([[{ irrep: 'T2u' }], [{ irrep: 'Gg', totalSpin: 0 }], [{ totalSpin: 3 }]])(
    '%j gives its part of the whole spectrum',
    (target) => {
      const wanted = all.filter((multiplet) =>
        Object.entries(target).every(([key, value]) => multiplet[key] === value),
      );
      const levels = energyLevelsSync(H, { lattice, count: 3, ...target });
      expect(levels.map(({ energy, label }) => [energy, label])).toEqual(
        wanted.slice(0, 3).map(({ energy, label }) => [expect.closeTo(energy, 9), label]),
      );
      for (const {
        multiplets: [state],
        energy,
        totalSpin,
      } of levels) {
        const values = expectationValuesSync([H, fs.totalS2(12, 'spins')], state).map(({ re }) => re);
        expect(values).toEqual([energy, totalSpin * (totalSpin + 1)].map((x) => expect.closeTo(x, 9)));
      }
    },
  );

  test('that do not exist are refused', () => {
    expectError(() => energyLevelsSync(H, { lattice, irrep: 'E2' }), 'INVALID_SYMMETRY', /Ag, Au, T1g/);
    expectError(() => energyLevelsSync(H, { totalSpin: 0.5 }), 'EMPTY_SECTOR', /totalSpin/);
    expectError(() => energyLevelsSync(H, { totalSpin: 0.3 }), 'INVALID_ARGUMENT', /totalSpin/);
    expectError(() => energyLevelsSync(H, { lattice: 12 }), 'INVALID_ARGUMENT', /Lattice/);
  });
});

test('a Hamiltonian with less symmetry than its lattice gets the names of what is left', async () => {
  const lattice = Lattice.chain(8);
  const dimerized = fs.heisenberg(lattice.couplings(({ i }) => (i % 2 ? -1 : -0.4)));
  expect(
    new Set(
      energyLevelsSync(dimerized, { lattice }).flatMap(({ multiplets }) =>
        multiplets.map(({ irrep }) => irrep),
      ),
    ),
  ).toEqual(new Set(["Γ.A'", "Γ.A''", 'k(1/8).A', "k(1/4).A'", "k(1/4).A''"]));
  await expectWarning(
    () => energyLevelsSync(dimerized.add(Sz(0)).add(Sx(1)), { lattice, count: 1 }),
    'NO_EFFECT',
  );
});

test('a subgroup of a huge group still gives every degeneracy', async () => {
  const levels = await expectWarning(
    () => energyLevelsSync(fs.totalS2(8, 'spins')),
    'UNRESOLVED',
    /subgroup/,
  );
  expect(levels.map(({ totalSpin, degeneracy }) => [totalSpin, degeneracy])).toEqual(
    [14, 84, 100, 49, 9].map((count, S) => [S, count]),
  );
});

test('bad Hamiltonians are refused as by the other solvers', async () => {
  expectError(() => energyLevelsSync(fs.Sp(0)), 'NOT_HERMITIAN', /conjugate/);
  expectError(
    () => energyLevelsSync(Sx(0).add(Sx(1)), { fix: [{ operator: totalSz(2, 'spins'), value: 0 }] }),
    'NOT_CONSERVED',
    /fix/,
  );
  expectError(
    () => energyLevelsSync(ring(4), { fix: [{ operator: totalSz(4, 'spins'), value: 3 }] }),
    'EMPTY_SECTOR',
    /fix/,
  );
  expectError(() => energyLevelsSync(ring(24)), 'OUT_OF_MEMORY', /every multiplet needs/);
  await expect(fs.energyLevels(ring(8), { signal: AbortSignal.abort('enough') })).rejects.toBe('enough');
  expect(labelsOf(energyLevelsSync(new fs.Expression(2)))).toEqual(['1a ×1']);
});

test("the modes of a user's algebra are permuted", async () => {
  /** |to⟩⟨from| on a site of three states. */
  class Jump extends fs.Generator {
    algebraId = 0;

    localMatrix() {
      const [site, to, from] = this.indices;
      return {
        site: [site],
        matrix: range(3).map((row) => range(3).map((column) => Number(row === to && column === from))),
      };
    }

    swapWith(other) {
      if (other.indices.at(0) === this.indices.at(0)) throw new Error('Not needed here.');
      return 1;
    }
  }
  const jump = (...indices) => new fs.Expression(1, new Jump(indices));
  const swaps = range(4).flatMap((i) =>
    range(9).map((k) => jump(i, k % 3, (k / 3) | 0).mul(jump((i + 1) % 4, (k / 3) | 0, k % 3))),
  );
  const H = sum([...swaps, ...range(4).map((i) => jump(i, 1, 1).mul(0.37))]);
  expect(await fs.findSymmetries(H)).toMatchObject({ permutationCount: 8, hasSpinRotation: false });
  expectSpectrum(H, energyLevelsSync(H), denseEnergies(H));
});
