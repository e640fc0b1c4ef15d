const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { applyToAmplitudes, distance } = require('../support/reference');
const { fixElectrons, hubbardRing, range } = require('../support/systems');
const { bothBases } = require('./padded');

const { a, aDag, c, cDag, ComplexArray, expi, hc, Lattice, n, sector, sum, Sx, Sz, totalN } = fs;

const parts = (values) => values.flatMap(({ re, im }) => [re, im]);
const z = { re: 0.7, im: 0.4 };
const ringOf = (size, t = -1) =>
  sum(
    range(size).map((i) =>
      cDag(i)
        .mul(c((i + 1) % size))
        .mul(t),
    ),
  ).add(hc);
const holding = (size, value) => [{ operator: totalN(size, 'fermions'), value }];
const shift = (size, k) => ({
  map: ([i, ...rest]) => [(i + 1) % size, ...rest],
  eigenvalue: expi((2 * Math.PI * k) / size),
});

describe('a Hubbard ring with phonons and a spin, among idle modes', () => {
  const phonons = sum([0, 2].map((i) => aDag(i).mul(a(i))));
  const H = hubbardRing(4)
    .add(phonons)
    .add(
      sum(
        [0, 2].map((i) =>
          n(i, 'up')
            .mul(aDag(i).add(a(i)))
            .mul(0.5 + i / 7),
        ),
      ),
    )
    .add(Sx(1).mul(n(1, 'dn').add(0.3)))
    .add(Sz(1).mul(0.4));
  const conditions = (up) => ({
    fix: fixElectrons(4, up, 1),
    limit: [{ operator: phonons, max: 2 }],
  });
  const bases = bothBases(H, conditions(2));
  const grounds = bases.map((basis) => fs.groundStateSync(H, { basis }));
  const starts = bases.map((basis) =>
    basis.productState(
      ([i, label]) => ['0 up', '3 up', '1 dn'].includes(`${i} ${label}`) || /idle .[37]/.test(label),
    ),
  );
  const observables = [n(0, 'up'), cDag(0, 'up').mul(c(3, 'up')), a(2), Sx(1), cDag(0, 'dn')];
  const electrons = range(4).map((i) => c(i, 'up'));
  const region = [[3, 'up'], [0, 'dn'], [2], [1, 'up']];

  test.each(
    Object.entries({
      'each method': (basis) =>
        ['lanczos', 'arpack', 'dense'].flatMap((method) => [
          ...fs.eigenstatesSync(H, { basis, count: 4, method }).energies,
        ]),
      'interior states': (basis) => [...fs.eigenstatesSync(H, { basis, count: 3, near: 2 }).energies],
      'expectation values': (_, ground) => parts(fs.expectationValuesSync(observables, ground)),
      correlations: (_, ground) => [
        ...fs.correlationMatrixSync(
          electrons.map((x) => x.conj()),
          electrons,
          ground,
        ).data,
      ],
      "a Green's function": (_, ground) =>
        parts([fs.greensFunctionSync(H, c(0, 'up'), cDag(3, 'up'), ground, { frequencies: [z] }).at(z)]),
      'a resolvent': (basis, _, start) =>
        parts([fs.resolventSync(H, start, { basis, frequencies: [z] }).at(z)]),
      'a driven evolution': (basis, _, start) => {
        const drives = [{ operator: Sx(1), coupling: Math.cos }];
        return parts(fs.trajectorySync(H, start, [1], { basis, observables, drives })[0].averages);
      },
      'thermal averages': (basis) => {
        const other = bothBases(H, conditions(1))[Number(basis === bases[1])];
        const [point] = fs.thermalAveragesSync(H, [0.7], { basis: [basis, other], observables });
        return [point.freeEnergy, ...parts(point.averages)];
      },
      'thermal states': (basis) =>
        fs.thermalStatesSync(H, 0.05, { basis }).states.map(({ weight }) => weight),
      entanglement: (basis, { vector }) =>
        [...require('fockspace/subsystem').entanglementSpectrum(vector, basis, region)].slice(0, 8),
      'a reduced density matrix': (basis, { vector }) =>
        [true, false].flatMap((phases) => [
          ...require('fockspace/subsystem').reducedDensityMatrix(vector, basis, region, { phases }).data,
        ]),
    }),
  )('%s', (_, measure) => {
    const [narrow, wide] = bases.map((basis, k) => measure(basis, grounds[k], starts[k]));
    expect(narrow.some((x) => Math.abs(x) > 1e-3)).toBe(true);
    expectClose(wide, narrow, 1e-8);
  });

  test('matrix elements between two sectors', () => {
    const others = bothBases(H, conditions(3)).map((basis) => fs.groundStateSync(H, { basis }));
    const operators = [cDag(0, 'up'), cDag(3, 'up').mul(a(2)), cDag(1, 'up').mul(Sz(1))];
    const [narrow, wide] = others.map((bra, k) =>
      fs.matrixElementsSync(operators, bra, grounds[k]).map(fs.complexAbs),
    );
    expectClose(wide, narrow, 1e-8);
  });

  test('bases that overlap are found out', () => {
    const [, looser] = bothBases(H, {
      fix: fixElectrons(4, 2, 1),
      limit: [{ operator: phonons, min: 2, max: 2 }],
    });
    expect(() => fs.thermalAveragesSync(H, [1], { basis: [bases[1], looser] })).toThrow(
      failure('INVALID_ARGUMENT', /orthogonal|overlap/),
    );
  });
});

describe('symmetries', () => {
  const exchange = (eigenvalue) => ({ map: ([i, s]) => [i, s === 'up' ? 'dn' : 'up'], eigenvalue });
  const mirror = (eigenvalue) => ({ map: ([i, s]) => [(4 - i) % 4, s], eigenvalue });
  const holes = (eigenvalue) => ({ particleHole: true, phase: ([i]) => (-1) ** i, eigenvalue });
  const H = hubbardRing(4);

  test.each([
    [2, 2, [shift(4, 1)]],
    [3, 1, [shift(4, 3)]],
    [3, 3, [shift(4, 2), mirror(-1), exchange(-1)]],
    [3, 3, [shift(4, 0), mirror(1), exchange(-1)]],
    [2, 2, [holes(1), exchange(-1)]],
    [
      3,
      2,
      [
        {
          ...shift(4, 0),
          phase: ([, s]) => expi(s === 'up' ? 0.3 : 0.1),
          eigenvalue: expi(1.1 + Math.PI / 2),
        },
      ],
    ],
    [2, 2, [holes(-1), shift(4, 2)]],
    [3, 1, [{ ...holes(1), map: exchange().map }]],
  ])('of a Hubbard ring with %i + %i electrons, case %#', (up, dn, symmetries) => {
    const [narrow, wide] = bothBases(H, { fix: fixElectrons(4, up, dn), symmetries });
    expect(wide.dim).toBe(narrow.dim);
    const [expected, found] = [narrow, wide].map((basis) =>
      fs.eigenstatesSync(H, { basis, count: narrow.dim }),
    );
    expectClose(found.energies, expected.energies, 1e-10);
    const { vector, energy } = found.states[0];
    const amplitudes = wide.amplitudes(vector);
    const image = applyToAmplitudes(H, wide.space, amplitudes);
    const applied = ComplexArray.from(amplitudes.states.map((state) => image.get(state) ?? 0));
    expect(distance(applied, amplitudes.values, { re: energy, im: 0 })).toBeLessThan(1e-10);
    expect(distance(wide.fromAmplitudes(amplitudes), vector)).toBeLessThan(1e-12);
  });

  test.each([3, 67])('each level of %i free fermions on 70 sites has its momentum', (count) => {
    const few = Math.min(count, 70 - count);
    const band = (k) => -2 * Math.cos((2 * Math.PI * k) / 70);
    const triples = range(70).flatMap((p) => range(p).flatMap((q) => range(q).map((r) => [p, q, r])));
    const momentumOf = (ks) =>
      (count === few ? ks[0] + ks[1] + ks[2] : 35 + 210 - ks[0] - ks[1] - ks[2]) % 70;
    const energies = triples
      .filter((ks) => momentumOf(ks) === 9)
      .map((ks) => (count === few ? 1 : -1) * (band(ks[0]) + band(ks[1]) + band(ks[2])));
    const basis = sector(ringOf(70), { fix: holding(70, count), symmetries: [shift(70, 9)] });
    expect(basis.dim).toBe(energies.length);
    const found = fs.eigenstatesSync(ringOf(70), { basis, count: 4, vectors: false }).energies;
    expectClose(found, energies.sort((x, y) => x - y).slice(0, 4), 1e-9);
  });

  test("a local Green's function goes through all momenta", () => {
    const ring = ringOf(66);
    const ground = fs.groundStateSync(ring, {
      basis: sector(ring, { fix: holding(66, 1), symmetries: [shift(66, 0)] }),
    });
    const poles = range(66).map((k) => 2 * Math.cos((2 * Math.PI * k) / 66));
    const exact = new fs.Poles(
      poles.map((x) => -x),
      poles.map(() => 1 / 66),
    );
    expectClose(
      parts([fs.greensFunctionSync(ring, c(5), cDag(5), ground).at(z)]),
      parts([exact.at(z)]),
      1e-9,
    );
  });

  test('a limit must have them too', () => {
    for (const size of [6, 70]) {
      const options = {
        fix: holding(size, 2),
        limit: [{ operator: n(0).add(n(1)), max: 1 }],
        symmetries: [shift(size, 0)],
      };
      expect(() => sector(ringOf(size), options)).toThrow(failure('INVALID_SYMMETRY', /limit/));
    }
  });
});

test.each([[[]], [[shift(70, 0)]]])(
  'the correlations of a Fermi sea with one hole, case %#',
  (symmetries) => {
    const ground = fs.groundStateSync(ringOf(70), {
      basis: sector(ringOf(70), { fix: holding(70, 69), symmetries }),
    });
    const operators = range(70)
      .slice(1)
      .flatMap((j) => [n(0).mul(n(j)), cDag(0).mul(c(j))]);
    const exact = range(70)
      .slice(1)
      .flatMap((j) => [68 / 70, 0, -((-1) ** j) / 70, 0]);
    expectClose(parts(fs.expectationValuesSync(operators, ground)), exact, 1e-8);
    const [later] = fs.trajectorySync(ringOf(70), ground.vector, [1], {
      basis: ground.basis,
      observables: operators,
    });
    expectClose(parts(later.averages), exact, 1e-8);
  },
);

test('a sector that forbid leaves too large is refused by its count', () => {
  const forbid = range(70).map((i) => n(i).mul(n((i + 1) % 70)));
  expect(() => sector(ringOf(70), { forbid }).dim).toThrow(
    failure('OUT_OF_MEMORY', /forbid allows needs [\d.]+ PB/),
  );
});

test('a particle and a hole on 1000 modes', () => {
  const H = ringOf(1000, expi(0.3));
  const band = range(1000).map((k) => 2 * Math.cos((2 * Math.PI * k) / 1000 + 0.3));
  for (const count of [1, 999]) {
    const basis = sector(H, { fix: holding(1000, count) });
    const start = basis.productState(([i]) => (i === 500) === (count === 1));
    const amplitude = fs.innerProduct(start, fs.evolveSync(H, start, 2, { basis }));
    const exact = fs.complexSum(
      ...band.map((energy) => fs.complexProduct(expi((count === 1 ? -2 : 2) * energy), 1 / 1000)),
    );
    expectClose(parts([amplitude]), parts([exact]), 1e-9);
  }
});

test('a boson that is added may take the space past 63 bits', () => {
  // 32 modes of two bits would be too many, and so are 31 of three.
  const ring = Lattice.chain(31);
  const H = fs.tightBinding(ring.hoppings(-1), { statistics: 'boson' }).add(aDag(4).mul(a(4)).mul(-0.5));
  const fix = [{ operator: totalN(ring, 'bosons'), value: 3 }];
  const ground = fs.groundStateSync(H, { basis: sector(H, { fix }) });
  const single = fs.groundStateSync(H, { basis: sector(H, { fix: [{ ...fix[0], value: 1 }] }) });
  expect(ground.basis.space.totalNBits).toBe(62);
  const [three, one] = [ground, single].map((state) =>
    fs.greensFunctionSync(H, a(4), aDag(7), state, { frequencies: [z] }).at(z),
  );
  expectClose(parts([three]), parts([one]), 1e-7);
});

test('a correlator keeps the limit that sized its bosons', () => {
  const number = aDag(0).mul(a(0));
  const basis = sector(number, { limit: [{ operator: number, max: 3 }] });
  const weightOn = (count) =>
    fs
      .dynamicalCorrelatorSync(number, a(0), aDag(0), {
        vector: basis.productState([count]),
        basis,
        energy: count,
      })
      .moment(0).re;
  expectClose([weightOn(2), weightOn(3)], [3, 0], 1e-12);
});

test('work on all sectors of a wide space is refused at once, and says what to pass', () => {
  const H = ringOf(200);
  for (const work of [
    () => fs.groundStateSync(H),
    () => fs.thermalAveragesSync(H, [1]),
    () => fs.thermalStatesSync(H, 1),
  ])
    expect(work).toThrow(failure('LIMIT_EXCEEDED', /200 modes.*basis/));
  const half = sector(ringOf(100), { fix: holding(100, 50) });
  expect(half.dim / 1.00891344545564e29).toBeCloseTo(1, 12);
  expect(() => fs.groundStateSync(ringOf(100), { basis: half })).toThrow(failure('OUT_OF_MEMORY'));
});

test('one magnon on 66 spins needs no basis', () => {
  const H = fs.heisenberg(Lattice.chain(66).couplings(1));
  const magnon = -66 / 4 + 1 - Math.cos((2 * Math.PI) / 66);
  expectClose(fs.eigenstatesSync(H, { count: 2, totalSpin: 32 }).energies, [magnon, magnon], 1e-9);
  const levels = fs.energyLevelsSync(H, {
    count: 2,
    fix: [{ operator: fs.totalSz(66, 'spins'), value: 32 }],
  });
  expect(levels[1]).toMatchObject({ energy: expect.closeTo(magnon, 9), degeneracy: 2, totalSpin: 32 });
});

test('the one-body density matrix, in a sector and in a Fock space', () => {
  const { fockSpace, numberConservation } = require('fockspace/subsystem');
  const H = ringOf(66)
    .add(n(3).mul(0.7))
    .add(n(64).mul(n(2)).mul(-3));
  const listed = fockSpace(
    range(66).map((k) => (7 * k) % 66),
    { symmetry: numberConservation({ sectors: [2] }) },
  ).basis;
  const pairs = [
    [0, 65],
    [64, 2],
    [30, 30],
  ];
  const check = async (basis) => {
    const ground = fs.groundStateSync(H, { basis });
    const matrix = await fs.oneBodyDensityMatrix(ground);
    const expected = fs.expectationValuesSync(
      pairs.map(([i, j]) => cDag(j).mul(c(i))),
      ground,
    );
    expectClose(parts(pairs.map(([i, j]) => matrix.get(i, j))), parts(expected), 1e-10);
  };
  return Promise.all(
    [sector(H, { fix: holding(66, 2) }), sector(H, { fix: holding(66, 64) }), listed].map(check),
  );
});
