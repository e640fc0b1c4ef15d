const fs = require('fockspace');
const { expectClose, failure } = require('../support/matchers');
const { distance, inner } = require('../support/reference');
const systems = require('../support/systems');
const { expectNoWarning, expectWarning } = require('../support/warnings');

const { c, cDag, groundState, groundStateSync, hc, LOperator, n, sector, sum, Sx, Sz } = fs;
const { fixElectrons, hubbardRing, range, spinRingAtRest } = systems;

function expectEigenvector(H, { energy, vector, basis, residual }) {
  expect(inner(vector, vector).re).toBeCloseTo(1, 13);
  expect(distance(new LOperator(H, basis).apply(vector), vector, { re: energy, im: 0 })).toBeLessThanOrEqual(
    residual + 1e-14,
  );
  expect(residual).toBeLessThan(3e-10 * Math.abs(energy));
}

test.each(['auto', 'lanczos', 'arpack'])('the 16-site Heisenberg ring by %s', async (method) => {
  const { H, basis } = spinRingAtRest(16);
  const result = await groundState(H, { basis, method });
  expect(result.energy).toBeCloseTo(-7.1422963606168, 11);
  expectEigenvector(H, result);
});

test('free electrons with flux, on scrambled sites', async () => {
  const site = (i) => (3 * i) % 8;
  const H = sum(
    range(8).flatMap((i) =>
      ['up', 'dn'].map((s) =>
        cDag(site(i), s)
          .mul(c(site(i + 1), s))
          .mul(systems.phase(0.1)),
      ),
    ),
  ).add(hc);
  const orbitals = range(8)
    .map((k) => 2 * Math.cos((Math.PI * k) / 4 + 0.1))
    .sort((x, y) => x - y);
  const filled = (count) => orbitals.slice(0, count).reduce((total, x) => total + x);
  const result = await groundState(H, { basis: sector(H, { fix: fixElectrons(8, 4, 3) }) });
  expect(result.energy).toBeCloseTo(filled(4) + filled(3), 11);
  expectEigenvector(H, result);
});

test('a bare energy is as good as one with its vector', async () => {
  const { H, basis } = spinRingAtRest(20);
  const [bare, full] = [await groundState(H, { basis, vector: false }), await groundState(H, { basis })];
  expect(bare).not.toHaveProperty('vector');
  expect(Math.abs(bare.energy / full.energy - 1)).toBeLessThan(1e-10);
  expect(full.energy).toBeCloseTo(-8.9043865298764, 11);
});

test('resolves two levels that are 1e-7 apart', () => {
  const sites = 12;
  const field = 0.3;
  const H = sum(
    range(sites).map((i) =>
      Sz(i)
        .mul(Sz((i + 1) % sites))
        .mul(-4)
        .sub(Sx(i).mul(2 * field)),
    ),
  );
  const exact = -range(sites).reduce(
    (total, k) => total + Math.sqrt(1 + field ** 2 - 2 * field * Math.cos((Math.PI * (2 * k + 1)) / sites)),
    0,
  );
  expect(groundStateSync(H, { vector: false }).energy).toBeCloseTo(exact, 10);
});

test.each([1e-23, 1, 1e30])('the unit of energy, %p, changes nothing', (unit) => {
  const { H, basis } = spinRingAtRest(12);
  for (const method of ['lanczos', 'arpack', 'dense']) {
    const { energies } = fs.eigenstatesSync(H.mul(unit), { basis, method, count: 2, vectors: false });
    expectClose(
      energies.map((energy) => energy / unit),
      [-5.387390917445, -5.031543403742],
      1e-11,
    );
  }
  expect(groundStateSync(H.mul(unit), { basis }).energy / unit).toBeCloseTo(-5.387390917445, 11);
});

test('a large constant, a zero energy and a stiff spectrum', () => {
  const { H, basis } = spinRingAtRest(12);
  expect(groundStateSync(H.add(1e6), { basis }).energy - 1e6).toBeCloseTo(-5.387390917445, 8);
  expect(groundStateSync(H.neg().add(3), { basis }).energy).toBeCloseTo(0, 13);
  const stiff = hubbardRing(6, 1e4);
  const options = { basis: sector(stiff, { fix: fixElectrons(6, 3, 3) }) };
  expect(groundStateSync(stiff, options).energy).toBeCloseTo(
    groundStateSync(stiff, { ...options, method: 'dense' }).energy,
    10,
  );
});

test('the same input gives the same digits, whatever runs between and on how many threads', async () => {
  const { H, basis } = spinRingAtRest(18);
  const first = groundStateSync(H, { basis });
  for (let k = 0; k < 10; k++) {
    await groundState(hubbardRing(4), { seed: k, method: k % 2 ? 'arpack' : 'lanczos' });
    const again = await groundState(H, { basis, threads: 1 + (k % 2) });
    expect(again.energy).toBe(first.energy);
    expectClose(again.vector, first.vector, 0);
  }
});

describe('is an error, never a number:', () => {
  const { H, basis } = spinRingAtRest(12);

  test.each(['dense', 'lanczos', 'arpack'])('a non-Hermitian operator by %s', async (method) => {
    const skewed = H.add(fs.Sp(2).mul(fs.Sm(7)).mul(1e-9));
    await expect(groundState(skewed, { basis, method })).rejects.toEqual(
      failure('NOT_HERMITIAN', /Sp\(2\).*Sm\(7\)/),
    );
    await expect(groundState(n(0).mul({ re: 1, im: 1 }), { method })).rejects.toEqual(
      failure('NOT_HERMITIAN'),
    );
  });

  test('a NaN or an overflow', () => {
    expect(() => groundStateSync(H.mul(NaN))).toThrow(failure('NOT_FINITE'));
    expect(() => groundStateSync(H.mul(1e200), { basis })).toThrow(
      failure('LIMIT_EXCEEDED', /unit of energy/),
    );
  });

  test('a failure to converge', async () => {
    await expect(groundState(H, { basis, maxIterations: 5 })).rejects.toEqual(
      failure('NOT_CONVERGED', /within 5 iterations.*maxIterations/),
    );
  });

  test('a Hamiltonian that leaves the basis', async () => {
    await expect(groundState(H.add(Sx(3)), { basis })).rejects.toEqual(
      failure('NOT_CONSERVED', /S[pm]\(3\)/),
    );
  });

  test.each([
    [{ vectors: false }, 'UNKNOWN_OPTION', /Did you mean 'vector'/],
    [{ tolerance: 0 }, 'INVALID_ARGUMENT', /tolerance/],
    [{ threads: 0.5 }, 'INVALID_ARGUMENT', /positive integer for threads but received 0.5/],
    [{ basis: {} }, 'INVALID_ARGUMENT', /a Basis/],
    [{ signal: true }, 'INVALID_ARGUMENT', /AbortSignal/],
    [{ method: 'qr' }, 'INVALID_ARGUMENT', /'lanczos'/],
  ])('the options %j', async (options, code, message) => {
    await expect(groundState(H, options)).rejects.toEqual(failure(code, message));
  });
});

test('rounding noise and spin identities do not count as non-Hermitian', () => {
  const noisy = cDag(0)
    .mul(c(1))
    .mul(0.1 + 0.2)
    .add(cDag(1).mul(c(0)).mul(0.3))
    .add(cDag(0).mul(c(2)).mul(1e-17));
  expect(groundStateSync(noisy).energy).toBeCloseTo(-0.3, 14);
  const S = fs.spin(1);
  const zero = S.Sp(0).mul(S.Sz(0)).mul(S.Sz(0).add(1));
  expect(groundStateSync(S.Sz(0).add(zero)).energy).toBe(-1);
});

test('bosonDim warns where there are no bosons', async () => {
  await expectWarning(() => groundStateSync(Sx(0), { bosonDim: 3 }), 'NO_EFFECT', /no bosons/);
  const drives = [{ operator: Sx(0), coupling: Math.cos }];
  const start = Float64Array.of(1, 0, 0, 0);
  await expectNoWarning(() => fs.evolveSync(fs.aDag(0).mul(fs.a(0)), start, 1, { bosonDim: 2, drives }));
});

describe('memory', () => {
  const H = systems.heisenbergRing(20);
  const symmetric = () => sector(H, { fix: systems.fixSz(20), symmetries: [systems.translation(20, 0)] });

  test('is told before starting', () => {
    const { bytes, ...plan } = fs.estimateSolve(H, { vector: false });
    expect(plan).toEqual({ dim: 184756, method: 'lanczos' });
    expect(bytes - 2 * 8 * 184756).toBeGreaterThan(0);
    expect(bytes - 2 * 8 * 184756).toBeLessThan(1e6);
    expect(fs.estimateSolve(H, { vectors: false }).bytes).toBe(bytes);
    expect(fs.estimateSolve(H, { basis: symmetric() }).dim / symmetric().dim).toBeCloseTo(1, 2);
    expect(fs.estimateSolve(H, { count: 10 }).bytes).toBeGreaterThan(20 * 8 * 184756);
  });

  test('beyond memoryLimit is refused with the size that it needs', async () => {
    await expect(groundState(H, { memoryLimit: 4e6 })).rejects.toEqual(
      failure('OUT_OF_MEMORY', /184756 states needs 5\.\d+ MB.*4 MB/),
    );
  });

  test('too small for the tables of the symmetric kernel still gives the energy', () => {
    const basis = symmetric();
    const limited = groundStateSync(H, { basis, memoryLimit: 8e5 });
    expect(limited.energy).toBeCloseTo(groundStateSync(H, { basis }).energy, 9);
  });

  test('too small for the stored matrix changes no digit', () => {
    // The translations of an odd ring respect no cut.
    const odd = systems.heisenbergRing(19);
    const basis = fs.sector(odd, { fix: systems.fixSz(19, 0.5), symmetries: [systems.translation(19, 0)] });
    const stored = groundStateSync(odd, { basis });
    const limited = groundStateSync(odd, { basis, memoryLimit: 8e5 });
    expect(limited.energy).toBe(stored.energy);
  });
});
