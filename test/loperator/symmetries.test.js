const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { applyNaively, distance, inner, randomVector } = require('../support/reference');
const systems = require('../support/systems');

const { c, cDag, hc, LOperator, n, sector, sum, Sz } = fs;
const { fixElectrons, fixSz, heisenbergRing, hubbardRing, phase, range, translation } = systems;

const momenta = (sites) => range(sites).map((k) => [translation(sites, k)]);
const reflection = (sites, eigenvalue) => ({ map: ([i, ...rest]) => [sites - 1 - i, ...rest], eigenvalue });
const exchangeSpins = (eigenvalue) => ({
  map: (indices) => indices.map((index) => ({ up: 'dn', dn: 'up' })[index] ?? index),
  eigenvalue,
});
const withSigns = (sectors, make) =>
  sectors.flatMap((symmetries) => [1, -1].map((sign) => [...symmetries, make(sign)]));
const flip = (eigenvalue) => ({ flip: true, eigenvalue });

const pairingRing = sum(
  systems.ringBonds(7).map(([i, j]) =>
    cDag(i)
      .mul(c(j))
      .add(c(i).mul(c(j)).mul(0.6)),
  ),
).add(hc);
const electronSpin = (i) => n(i, 'up').sub(n(i, 'dn')).mul(0.5);
const kondoRing = hubbardRing(3).add(
  sum(
    range(3).map((i) =>
      cDag(i, 'up')
        .mul(c(i, 'dn'))
        .mul(fs.Sm(i))
        .mul(0.5)
        .add(hc)
        .add(electronSpin(i).mul(Sz(i))),
    ),
  ),
);
const doubles = range(6).map((i) => n(i, 'up').mul(n(i, 'dn')));

const systemsAndSectors = [
  ['spin 1/2 with momentum and flip', heisenbergRing(10), { fix: fixSz(10) }, withSigns(momenta(10), flip)],
  [
    'spin 1 with momentum and flip',
    heisenbergRing(6, 1),
    { fix: fixSz(6, 0, 1) },
    withSigns(momenta(6), flip),
  ],
  ['spin 3/2 with reflection', heisenbergRing(4, 1.5), {}, withSigns([[]], (sign) => reflection(4, sign))],
  [
    'bosons with momentum',
    systems.boseRing(6),
    { fix: [{ operator: systems.bosons(6), value: 4 }] },
    momenta(6),
  ],
  [
    'electrons with flux and momentum',
    hubbardRing(6, 4, phase(0.4)),
    { fix: fixElectrons(6, 2, 3) },
    momenta(6),
  ],
  [
    'electrons with momentum and spin exchange',
    hubbardRing(6),
    { fix: fixElectrons(6, 2, 2) },
    withSigns(momenta(6), exchangeSpins),
  ],
  [
    'electrons with reflection',
    hubbardRing(5),
    { fix: fixElectrons(5, 3, 2) },
    withSigns([[]], (sign) => reflection(5, sign)),
  ],
  ['paired fermions with momentum', pairingRing, {}, momenta(7)],
  [
    'electrons without double occupancy',
    hubbardRing(6),
    { fix: fixElectrons(6, 2, 2), forbid: doubles },
    momenta(6),
  ],
  [
    'a Kondo ring with a joint flip',
    kondoRing,
    {},
    withSigns(momenta(3), (sign) => ({ ...exchangeSpins(sign), flip: true })),
  ],
];

describe.each(systemsAndSectors)('%s', (_, H, conditions, sectors) => {
  const bases = sectors.map((symmetries) => sector(H, { ...conditions, symmetries }));

  test('all sectors together give the full spectrum', () => {
    const together = bases.flatMap((basis) => systems.allLevels(H, basis)).sort((x, y) => x - y);
    expectClose(together, systems.allLevels(H, sector(H, conditions)), 1e-11);
  });

  test('the bases are orthonormal, and H acts in them as on plain vectors', () => {
    for (const basis of bases.slice(0, 4)) {
      const vector = randomVector(basis.dim, false);
      const plain = basis.expand(vector);
      expectClose(basis.project(plain), vector, 1e-14);
      expect(inner(plain, plain).re).toBeCloseTo(inner(vector, vector).re, 11);
      expectClose(
        new LOperator(H, basis).apply(vector),
        basis.project(applyNaively(H, basis.space, plain)),
        1e-12,
      );
    }
  });
});

test('the eigenvalue is that of U with U c†(i) U† = c†(map(i))', () => {
  const N = sum(range(5).map((i) => n(i)));
  const basis = sector(N, { fix: [{ operator: N, value: 1 }], symmetries: [translation(5, 1)] });
  const plain = basis.expand(Float64Array.of(1));
  const shift = sum(systems.ringBonds(5).map(([i, j]) => cDag(j).mul(c(i))));
  expect(distance(applyNaively(shift, basis.space, plain), plain, phase((2 * Math.PI) / 5))).toBeLessThan(
    1e-15,
  );
});

test('real characters give real vectors, also from a rounded phase', () => {
  const H = heisenbergRing(6);
  const solve = (k) =>
    fs.groundStateSync(H, { basis: sector(H, { fix: fixSz(6), symmetries: [translation(6, k)] }) });
  expect([0, 3, 1].map((k) => 'data' in solve(k).vector)).toEqual([false, false, true]);
});

test('the 4×4 Heisenberg model in its full space group', () => {
  const site = (x, y) => (x % 4) + 4 * (y % 4);
  const acting = (move) => ({ map: ([i]) => [site(...move(i % 4, i >> 2))], eigenvalue: 1 });
  const bond = (i, j) => sum([fs.Sx, fs.Sy, Sz].map((S) => S(i).mul(S(j))));
  const H = sum(
    range(16).flatMap((i) => [bond(i, site((i % 4) + 1, i >> 2)), bond(i, site(i % 4, (i >> 2) + 1))]),
  );
  const symmetries = [
    acting((x, y) => [x + 1, y]),
    acting((x, y) => [4 - y, x]),
    acting((x, y) => [y, x]),
    flip(1),
  ];
  const basis = sector(H, { fix: fixSz(16), symmetries });
  expect(basis.dim).toBe(107);
  expect(fs.groundStateSync(H, { basis }).energy).toBeCloseTo(-11.2284832, 7);
});

describe('an operator between symmetric sectors', () => {
  const H = heisenbergRing(4);
  const at = (k) => sector(H, { fix: fixSz(4), symmetries: [translation(4, k)] });
  const wave = (k) =>
    sum(
      range(4).map((j) =>
        Sz(j)
          .mul(phase((Math.PI * k * j) / 2))
          .mul(0.5),
      ),
    );

  test('removes a fermion with its sign and momentum', () => {
    const ring = hubbardRing(5);
    const from = sector(ring, { fix: fixElectrons(5, 2, 2), symmetries: [translation(5, 1)] });
    const removal = sum(range(5).map((j) => c(j, 'up').mul(phase((4 * Math.PI * j) / 5))));
    const vector = randomVector(from.dim, true);
    const expected = applyNaively(removal, from.space, from.expand(vector));
    for (const symmetries of [[translation(5, -1)], []]) {
      const to = sector(ring, { fix: fixElectrons(5, 1, 2), symmetries });
      expectClose(to.expand(new LOperator(removal, from, { to }).apply(vector)), expected, 1e-13);
    }
  });

  test('must lead to the momentum of the target', () => {
    expect(() => new LOperator(wave(1), at(0), { to: at(1) })).toThrow(
      failure('NOT_CONSERVED', /symmetries\[0\]/),
    );
    expect(() => new LOperator(H, sector(H, { fix: fixSz(4) }), { to: at(0) })).toThrow(
      failure('INVALID_SYMMETRY', /source basis lacks/),
    );
  });
});

describe('refuses', () => {
  const H = heisenbergRing(4);

  test.each([
    [
      'an eigenvalue that is no root of unity',
      { symmetries: [{ ...translation(4, 0), eigenvalue: phase(1) }] },
      /No character/,
    ],
    ['a momentum beside a reflection', { symmetries: [translation(4, 1), reflection(4, 1)] }, /No character/],
    ['a flip at Sz = 1', { fix: fixSz(4, 1), symmetries: [flip(1)] }, /out of the sector.*symmetries\[0\]/],
    [
      'a forbid that breaks the symmetry',
      { forbid: [Sz(0).add(0.5)], symmetries: [translation(4, 0)] },
      /out of the sector/,
    ],
    [
      'a map that leaves the space',
      { symmetries: [{ map: ([i]) => [i + 1], eigenvalue: 1 }] },
      /spin-1\/2\(3\).*\(4\)/,
    ],
    ['a map that merges modes', { symmetries: [{ map: () => [0], eigenvalue: 1 }] }, /one to one/],
    ['a symmetry that does nothing', { symmetries: [{ eigenvalue: 1 }] }, /needs a map/],
  ])('%s', (_, options, message) => {
    expect(() => sector(H, options)).toThrow(failure('INVALID_SYMMETRY', message));
  });

  test('a flip without spins', () => {
    expect(() => sector(hubbardRing(2), { symmetries: [flip(1)] })).toThrow(
      failure('INVALID_SYMMETRY', /exchange their labels/),
    );
  });

  test('a group beyond the limit', () => {
    const swap = { map: ([i]) => [i < 2 ? 1 - i : i], eigenvalue: 1 };
    expect(() => sector(systems.totalSz(12), { symmetries: [translation(12, 0), swap] })).toThrow(
      failure('LIMIT_EXCEEDED', /subgroup/),
    );
  });
});
