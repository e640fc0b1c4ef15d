const fc = require('fast-check');
const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { occupationsOf, randomVector } = require('../support/reference');
const systems = require('../support/systems');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { a, aDag, c, cDag, hc, HilbertSpace, LOperator, n, sector, sum, Sx, Sz } = fs;
const { range } = systems;

const particles = (modes) => sum(range(modes).map((i) => n(i)));
const withParticles = (modes, value) =>
  sector(particles(modes), { fix: [{ operator: particles(modes), value }] });

test('holds exactly the states that meet its conditions', () => {
  const counts = [n(0), n(1), n(2), aDag(0).mul(a(0)), Sz(0), fs.spin(1).Sz(0)];
  const offsets = [0, 0, 0, 0, 0.5, 1];
  const space = new HilbertSpace(sum(counts), { bosonDim: 3 });
  const weights = fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 6, maxLength: 6 });
  const conditions = fc.record({
    weights,
    value: fc.integer({ min: -4, max: 4 }).map((x) => x / 2),
    modulo: fc.constantFrom(undefined, 2, 3),
  });
  const formOf = (w) => sum(counts.map((count, k) => count.mul(w[k])));
  const valueOf = (w, state) =>
    occupationsOf(state, space).reduce((total, x, k) => total + w[k] * (x - offsets[k]), 0);
  const property = fc.property(
    fc.array(conditions, { maxLength: 2 }),
    fc.array(fc.tuple(weights, weights), { maxLength: 2 }),
    (fixed, forbidden) => {
      const basis = sector(space, {
        fix: fixed.map(({ weights: w, value, modulo }) => ({ operator: formOf(w), value, modulo })),
        forbid: forbidden.map(([v, w]) => formOf(v).mul(formOf(w))),
      });
      const expected = [...space].filter(
        (state) =>
          fixed.every(
            ({ weights: w, value, modulo }) => (valueOf(w, state) - value) % (modulo ?? Infinity) === 0,
          ) && forbidden.every(([v, w]) => valueOf(v, state) * valueOf(w, state) === 0),
      );
      expect([...basis.states().sort()]).toEqual(expected);
      for (const state of space) {
        const position = basis.indexOf(state);
        expect(position < 0 ? expected.includes(state) : basis.state(position) !== state).toBe(false);
      }
    },
  );
  fc.assert(property, { seed: 3, numRuns: 150 });
});

test('equal sectors have the same order and phases, whatever they were built from', () => {
  const [up, dn] = ['up', 'dn'].map((s) => systems.electrons(5, s));
  const first = sector(systems.hubbardRing(5), { fix: systems.fixElectrons(5, 3, 2) });
  const second = sector(up.add(dn), {
    fix: [
      { operator: up.sub(dn).mul(0.5), value: 0.5 },
      { operator: up.add(dn), value: 5 },
    ],
  });
  const vector = randomVector(first.dim, true);
  expectClose(second.project(first.expand(vector)), vector, 0);
});

test.each([31, 32, 33, 53, 54, 63, 64])('one particle on %i modes', (modes) => {
  const basis = withParticles(modes, 1);
  expect(basis.dim).toBe(modes);
  for (let i = 0; i < modes; i++) expect(basis.state(basis.indexOf(1n << BigInt(i)))).toBe(1n << BigInt(i));
});

test('three fermions on 63 modes fill the lowest orbitals', () => {
  const ring = sum(systems.ringBonds(63).map(([i, j]) => cDag(i).mul(c(j)).neg())).add(hc);
  expect(fs.groundStateSync(ring, { basis: withParticles(63, 3) }).energy).toBeCloseTo(
    -2 - 4 * Math.cos((2 * Math.PI) / 63),
    11,
  );
});

test('a huge sector is counted without being listed, and refused when solved', async () => {
  const basis = withParticles(36, 18);
  expect(basis.dim).toBe(9075135300);
  expect(basis.indexOf(basis.state(9075135299))).toBe(9075135299);
  await expect(fs.groundState(particles(36), { basis, memoryLimit: 64e9 })).rejects.toEqual(
    failure('OUT_OF_MEMORY', /218 GB/),
  );
  expect(withParticles(63, 31).dim).toBeCloseTo(Number(916312070471295267n), -4);
});

test('the space also holds the modes named in fix', () => {
  expect(sector(n(0), { fix: [{ operator: particles(3), value: 1 }] }).dim).toBe(3);
});

test('an unreachable value gives an empty basis, which solvers refuse', () => {
  const basis = sector(systems.heisenbergRing(3), { fix: systems.fixSz(3, 0) });
  expect(basis.dim).toBe(0);
  expect(() => fs.groundStateSync(systems.heisenbergRing(3), { basis })).toThrow(failure('EMPTY_SECTOR'));
});

describe('bosons', () => {
  const H = systems.boseRing(3);
  const holding = (value) => sector(H, { fix: [{ operator: systems.bosons(3), value }] });

  test('are not truncated when their number is fixed', () => {
    expect([0, 1, 7].map((value) => holding(value).dim)).toEqual([1, 3, 36]);
  });

  test('may be many in few modes', () => {
    const hop = aDag(0).mul(a(1)).add(hc);
    const withBosons = (value) => sector(hop, { fix: [{ operator: systems.bosons(2), value }] });
    expect(withBosons(1e5).dim).toBe(1e5 + 1);
    expect(fs.groundStateSync(hop, { basis: withBosons(2000) }).energy).toBeCloseTo(-2000, 8);
  });

  test('need bosonDim otherwise', () => {
    expect(() => sector(H)).toThrow(failure('INVALID_ARGUMENT', /boson\(0\).*bosonDim/));
    expect(() => fs.groundStateSync(H)).toThrow(failure('INVALID_ARGUMENT', /bosonDim/));
    expect(sector(H, { bosonDim: 3 }).dim).toBe(27);
  });

  test('can be added to a sector whose states need more bits', () => {
    const [from, to] = [holding(3), holding(4)];
    const source = new Float64Array(from.dim);
    source[from.indexOf(3)] = 1;
    const result = new LOperator(aDag(0), from, { to }).apply(source);
    expectClose(
      result,
      range(to.dim).map((i) => (to.state(i) === 4n ? 2 : 0)),
      0,
    );
  });

  test('do not hide a broken charge behind the implied dimension', () => {
    const basis = sector(aDag(0), { fix: [{ operator: systems.bosons(1), value: 3 }] });
    expect(() => new LOperator(aDag(0), basis)).toThrow(failure('NOT_CONSERVED', /aDag\(0\)/));
  });
});

describe('forbid', () => {
  const blockade = (sites) => systems.ringBonds(sites).map(([i, j]) => Sz(i).add(0.5).mul(Sz(j).add(0.5)));

  test('counts a blockaded ring of 50 spins by the Lucas number', () => {
    expect(sector(systems.totalSz(50), { forbid: blockade(50) }).dim).toBe(28143753123);
  });

  test('projects the operator', () => {
    const sites = 16;
    const down = (i) => fs.constant(0.5).sub(Sz((i + sites) % sites));
    const pxp = sum(
      range(sites).map((i) =>
        down(i - 1)
          .mul(Sx(i))
          .mul(down(i + 1)),
      ),
    );
    const drive = sum(range(sites).map((i) => Sx(i)));
    const { energy } = fs.groundStateSync(drive, { basis: sector(drive, { forbid: blockade(sites) }) });
    expect(energy).toBeCloseTo(fs.groundStateSync(pxp).energy, 10);
  });

  test('electrons without double occupancy on an open chain move like spinless ones', () => {
    for (const label of [(i, s) => [i, s], (i, s) => [s, i]]) {
      const sites = range(9);
      const H = sum(
        sites
          .slice(1)
          .flatMap((i) => ['up', 'dn'].map((s) => cDag(...label(i, s)).mul(c(...label(i - 1, s))))),
      ).add(hc);
      const fix = ['up', 'dn'].map((s) => ({ operator: sum(sites.map((i) => n(...label(i, s)))), value: 3 }));
      const basis = sector(H, {
        fix,
        forbid: [sum(sites.map((i) => n(...label(i, 'up')).mul(n(...label(i, 'dn')))))],
      });
      const exact = range(6).reduce((total, k) => total - 2 * Math.cos(((k + 1) * Math.PI) / 10), 0);
      expect(basis.dim).toBe(1680);
      expect(fs.groundStateSync(H, { basis }).energy).toBeCloseTo(exact, 10);
    }
  });
});

test.each([
  [
    'a product in fix',
    { fix: [{ operator: n(0).mul(n(1)), value: 0 }] },
    'INVALID_ARGUMENT',
    /belong in forbid/,
  ],
  [
    'irrational ratios',
    { fix: [{ operator: n(0).add(n(1).mul(Math.SQRT2)), value: 1 }] },
    'INVALID_ARGUMENT',
    /whole multiples/,
  ],
  ['a NaN value', { fix: [{ operator: n(0), value: NaN }] }, 'NOT_FINITE', /fix\[0\]\.value/],
  ['a hop in forbid', { forbid: [cDag(0).mul(c(1))] }, 'INVALID_ARGUMENT', /forbid\[0\] must be diagonal/],
  ['an unrelated option, without a guess', { spin: 1 }, 'UNKNOWN_OPTION', /of sector\. It takes fix/],
  ['a misspelt option', { symmetry: [] }, 'UNKNOWN_OPTION', /Did you mean 'symmetries'/],
])('refuses %s', (_, options, code, message) => {
  expect(() => sector(particles(2), options)).toThrow(failure(code, message));
});

test('a fix on spins of another size is refused, unless the expression or a space has both', () => {
  const [one, fix] = [fs.spin(1).Sz(0), [{ operator: Sz(0), value: 0.5 }]];
  expect(() => sector(one, { fix })).toThrow(failure('INVALID_ARGUMENT', /spin-1\/2\(0\).*spin-1\(0\)/));
  expect(sector(one.mul(Sz(0)), { fix }).dim).toBe(3);
  expect(sector(new HilbertSpace(one.mul(Sz(0))), { fix }).dim).toBe(3);
});

test('a fix on none of the modes of the expression gives a warning', async () => {
  const fix = [{ operator: particles(2), value: 1 }];
  expect(await expectNoWarning(() => sector(n(0), { fix }).dim)).toBe(2);
  expect(await expectWarning(() => sector(Sz(0), { fix }).dim, 'NO_EFFECT', /constrains no mode/)).toBe(4);
});

test('a disposed basis builds its tables again', () => {
  const basis = withParticles(6, 3);
  const states = basis.states();
  basis[Symbol.dispose]();
  expect(basis.states()).toEqual(states);
});
