// Symmetries with phases, and the exchange of particles and holes.
const fc = require('fast-check');
const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { applyNaively, distance, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const { a, aDag, c, cDag, hc, LOperator, n, sector, sum, Sm, Sp, Sx, Sy, Sz } = fs;
const { allLevels, fixElectrons, hubbardRing, phase, range, ringBonds, translation } = systems;

const TURN = 2 * Math.PI;
const fixN = (modes, value) => [{ operator: sum(range(modes).map((i) => n(i))), value }];
const withEach = (sectors, symmetry, eigenvalues) =>
  sectors.flatMap((symmetries) =>
    eigenvalues.map((eigenvalue) => [...symmetries, { ...symmetry, eigenvalue }]),
  );
/** The n-th roots of exp(i angle). */
const roots = (count, angle = 0) => range(count).map((k) => phase((angle + TURN * k) / count));

/** The whole flux passes through the last bond. */
function fluxRing(sites, flux, create = cDag, annihilate = c) {
  const number = (i) => create(i).mul(annihilate(i));
  const hopping = ringBonds(sites).map(([i, j]) =>
    create(j)
      .mul(annihilate(i))
      .mul(j === 0 ? phase(flux) : 1),
  );
  return sum(hopping)
    .add(hc)
    .add(sum(ringBonds(sites).map(([i, j]) => number(i).mul(number(j)))));
}
const twistedShift = (sites, flux) => ({
  map: ([i]) => [(i + 1) % sites],
  phase: ([i]) => (i === sites - 1 ? phase(flux) : 1),
});

/** A third of a flux quantum through each plaquette of a 3×3 torus, in the Landau gauge. */
const site = (x, y) => (x % 3) + 3 * (y % 3);
const hofstadter = sum(
  range(9).flatMap((i) => {
    const [x, y] = [i % 3, Math.floor(i / 3)];
    return [
      cDag(site(x + 1, y)).mul(c(i)),
      cDag(site(x, y + 1))
        .mul(c(i))
        .mul(phase((TURN * x) / 3)),
      n(i).mul(n(site(x + 1, y)).add(n(site(x, y + 1)))),
    ];
  }),
).add(hc);
const magneticX = {
  map: ([i]) => [site((i % 3) + 1, Math.floor(i / 3))],
  phase: ([i]) => phase((TURN * Math.floor(i / 3)) / 3),
};
const shiftY = { map: ([i]) => [(i + 3) % 9] };

/** Sx Sx and Sy Sy in turn: a shift needs a quarter turn of the spins. */
const kitaevChain = sum(ringBonds(6).map(([i, j]) => (i % 2 ? Sy(i).mul(Sy(j)) : Sx(i).mul(Sx(j))))).add(
  sum(range(6).map((i) => Sz(i).mul(0.3))),
);
const screw = { map: ([i]) => [(i + 1) % 6], phase: () => ({ re: 0, im: 1 }) };

const particleHole = { particleHole: true, phase: ([i]) => (-1) ** i };
const spinless = fluxRing(6, 0);
const spinOne = systems.heisenbergRing(4, 1);

const cases = [
  [
    'fermions around a flux',
    fluxRing(6, 0.7),
    { fix: fixN(6, 3) },
    withEach([[]], twistedShift(6, 0.7), roots(6, 2.1)),
  ],
  [
    'antiperiodic fermions',
    fluxRing(6, Math.PI),
    { fix: fixN(6, 2) },
    withEach([[]], twistedShift(6, Math.PI), roots(6)),
  ],
  [
    'bosons around a flux',
    fluxRing(4, 0.7, aDag, a),
    { fix: [{ operator: systems.bosons(4), value: 5 }] },
    withEach([[]], twistedShift(4, 0.7), roots(4, 3.5)),
  ],
  [
    'magnetic translations',
    hofstadter,
    { fix: fixN(9, 3) },
    withEach(withEach([[]], magneticX, roots(3)), shiftY, roots(3)),
  ],
  ['a screw of spins', kitaevChain, {}, withEach([[]], screw, roots(12))],
  [
    'a half turn of spins 1 about y',
    spinOne,
    { fix: systems.fixSz(4, 0, 1) },
    withEach([[]], { flip: true, phase: () => -1 }, [1, -1]),
  ],
  ['a parity', fluxRing(4, 0), {}, withEach([[]], { phase: () => -1 }, [1, -1])],
  [
    'particles and holes, whose square is −1',
    spinless,
    { fix: fixN(6, 3) },
    withEach([[]], particleHole, [1, -1, ...roots(2, Math.PI)]),
  ],
  [
    'the Hubbard model at half filling',
    hubbardRing(4),
    { fix: fixElectrons(4, 2, 2) },
    withEach(
      range(4).map((k) => [translation(4, k)]),
      particleHole,
      roots(4),
    ),
  ],
  [
    'holes of one spin',
    hubbardRing(4, 0).add(sum(ringBonds(4).map(([i, j]) => n(i, 'dn').mul(n(j, 'dn'))))),
    { fix: fixElectrons(4, 1, 2) },
    withEach(
      [[]],
      { particleHole: ([, s]) => s === 'dn', phase: ([i, s]) => (s === 'dn' ? (-1) ** i : 1) },
      roots(4),
    ),
  ],
];

/** Of the candidates for the eigenvalues, those that the group allows. */
function basesOf(H, conditions, sectors) {
  return sectors.flatMap((symmetries) => {
    try {
      return [sector(H, { ...conditions, symmetries })];
    } catch (error) {
      if (!/No character/.test(error.message)) throw error;
      return [];
    }
  });
}

describe.each(cases)('%s', (_, H, conditions, sectors) => {
  const bases = basesOf(H, conditions, sectors).filter((basis) => basis.dim > 0);

  test('the sectors split the spectrum', () => {
    expect(bases.length).toBeGreaterThan(1);
    const together = bases.flatMap((basis) => allLevels(H, basis)).sort((x, y) => x - y);
    expectClose(together, allLevels(H, sector(H, conditions)), 1e-11);
  });

  test('H acts in them as on plain vectors, and does not leave them', () => {
    for (const basis of bases.slice(0, 3)) {
      const vector = randomVector(basis.dim, true);
      expectClose(basis.project(basis.expand(vector)), vector, 1e-14);
      const image = basis.expand(new LOperator(H, basis).apply(vector));
      expect(distance(image, applyNaively(H, basis.space, basis.expand(vector)))).toBeLessThan(1e-12);
    }
  });
});

test('the eigenvalue is that of U with U c†(i) U† = phase(i) c†(map(i))', () => {
  fc.assert(
    fc.property(fc.double({ min: -3, max: 3, noNaN: true }), fc.nat(4), (flux, k) => {
      const eigenvalue = roots(5, flux)[k];
      const H = fluxRing(5, flux);
      const basis = sector(H, { fix: fixN(5, 1), symmetries: [{ ...twistedShift(5, flux), eigenvalue }] });
      const plain = basis.expand(Float64Array.of(1));
      const shift = sum(
        ringBonds(5).map(([i, j]) =>
          cDag(j)
            .mul(c(i))
            .mul(j === 0 ? phase(flux) : 1),
        ),
      );
      expect(distance(applyNaively(shift, basis.space, plain), plain, eigenvalue)).toBeLessThan(1e-13);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test('the exchange of particles and holes takes the empty state to the full one', () => {
  // U = (c†0 + c0)(c†1 + c1) has U c† U† = −c, and U|0⟩ = c†0 c†1 |0⟩. Its square is −1.
  const U = cDag(0)
    .add(c(0))
    .mul(cDag(1).add(c(1)));
  for (const eigenvalue of roots(2, Math.PI)) {
    const basis = sector(U, { symmetries: [{ particleHole: true, phase: () => -1, eigenvalue }] });
    const plain = basis.expand(randomVector(2, true));
    expect(distance(applyNaively(U, basis.space, plain), plain, eigenvalue)).toBeLessThan(1e-14);
  }
});

test('signs keep a problem real, also if they were computed', () => {
  const symmetries = [{ ...twistedShift(6, Math.PI), eigenvalue: -1 }];
  expect(sector(fluxRing(6, 0), { fix: fixN(6, 2), symmetries }).isComplex).toBe(false);
});

test('a correlator finds the twisted momenta of the sector that it reaches', async () => {
  const H = fluxRing(6, 0.7);
  const fix = fixN(6, 3);
  const plain = await fs.groundState(H, { basis: sector(H, { fix }) });
  const states = await Promise.all(
    basesOf(H, { fix }, cases[0][3]).map((basis) => fs.groundState(H, { basis })),
  );
  const symmetric = states.find(({ energy }) => Math.abs(energy - plain.energy) < 1e-9);
  const momentsIn = async (state) => {
    const { energies, weights } = await fs.dynamicalCorrelator(H, cDag(0), c(0), state);
    return range(4).map((power) => energies.reduce((total, e, k) => total + weights[k] * e ** power, 0));
  };
  expectClose(await momentsIn(symmetric), await momentsIn(plain), 1e-5);
});

describe('refuses', () => {
  const one = (symmetry) => [{ ...symmetry, eigenvalue: 1 }];

  test.each([
    [
      'an angle for a phase',
      spinless,
      { symmetries: one({ phase: () => 0.3 }) },
      'INVALID_ARGUMENT',
      /modulus 1.*not the angle/,
    ],
    [
      'holes away from half filling',
      spinless,
      { fix: fixN(6, 2), symmetries: one(particleHole) },
      'INVALID_SYMMETRY',
      /half filling/,
    ],
    [
      'holes without fermions',
      Sp(0).mul(Sm(1)),
      { symmetries: one(particleHole) },
      'INVALID_SYMMETRY',
      /no fermions/,
    ],
    [
      'a twist without a fixed number',
      spinless,
      { symmetries: one(twistedShift(6, 0.7)) },
      'LIMIT_EXCEEDED',
      /into fix/,
    ],
    [
      'magnetic translations that do not commute',
      hofstadter,
      { fix: fixN(9, 2), symmetries: [...one(magneticX), ...one(shiftY)] },
      'INVALID_SYMMETRY',
      /No character/,
    ],
  ])('%s', (_, H, options, code, message) => {
    expect(() => sector(H, options)).toThrow(failure(code, message));
  });

  test('an operator that the exchange of particles and holes changes within the sector', () => {
    const H = hubbardRing(4).add(n(0, 'up').mul(1e-6));
    const basis = sector(H, { fix: fixElectrons(4, 2, 2), symmetries: one(particleHole) });
    expect(() => new LOperator(H, basis)).toThrow(failure('NOT_CONSERVED', /symmetries\[0\]/));
  });
});
